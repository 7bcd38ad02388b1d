#include "crkfr/program.h"

int main(int argc, char **argv) { return crkfr::run(argc, argv, crkfr::own_systems()); }
