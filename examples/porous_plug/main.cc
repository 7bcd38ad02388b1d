// The Euler equations in 2D. The files beside this one add a source and an observer, which register themselves.
#include <crkfr/crkfr.h>
#include <crkfr/equations/euler.h>

int main(int argc, char **argv) { return crkfr::run(argc, argv, {crkfr::entry_for<crkfr::Euler<2>>()}); }
