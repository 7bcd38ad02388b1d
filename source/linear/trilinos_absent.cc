// Takes the place of trilinos_library.cc and mumps_library.cc in a build that lacks one of the two.
#include "crkfr/linear/factors.h"

namespace crkfr {

struct Krylov::Parts {};

Krylov::Krylov(int, int) {}
Krylov::~Krylov() = default;
Krylov::Outcome Krylov::solve(const LinearMap &, const LinearMap &, const Unknowns &, Goal, Unknowns &) {
  return {0, parts ? 0. : 1.};
}

std::unique_ptr<Factors> complete_factors(const CellGraph &, CellShape, bool) { return nullptr; }

const char *obstacle_to_krylov() {
  return "it needs MUMPS and a deal.II with Trilinos, and this crkfr was built without.";
}

}  // namespace crkfr
