#include <crkfr/crkfr.h>

#include "shallow_water.h"

int main(int argc, char **argv) { return crkfr::run(argc, argv, {crkfr::entry_for<ShallowWater>()}); }
