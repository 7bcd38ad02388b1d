// A case from a few settings, for the tests that need a mesh or a system's kernels.
#pragma once

#include "crkfr/input/catalogue.h"
#include "crkfr/solver/solver.h"

namespace crkfr {

inline void start_mpi_once() {
  static int argc = 0;
  static char **argv = nullptr;
  static const auto session = mpi::start(argc, argv);
}

/// The Euler equations on a periodic strip of length 1, unless the settings say otherwise.
struct SmallCase {
  explicit SmallCase(const std::vector<std::string> &settings)
      : parameters(file_of(settings)), input(read_checked_case(parameters, own_systems(), 0)), solver(input, costs) {
    load_code(input.problem, !input.mesh.cartesian_widths, {});
    solver.start();
  }

  static ParameterFile file_of(const std::vector<std::string> &settings) {
    start_mpi_once();
    ParameterFile file;
    for (const char *line : {"Equations/System=euler", "Mesh/Lower corner=0", "Mesh/Upper corner=1", "Mesh/Cells=8",
                             "Mesh/Periodic=x", "Initial condition/rho=1", "Initial condition/p=1", "Time/End=1"})
      file.set(line);
    for (const std::string &line : settings) file.set(line);
    return file;
  }

  Parameters parameters;
  Case input;
  SweepCosts costs;
  Solver solver;
};

}  // namespace crkfr
