// Takes the place of trilinos_library.cc in a build whose deal.II has no Trilinos.
#include "crkfr/steady/krylov.h"

namespace crkfr {

struct Krylov::Parts {};

Krylov::Krylov(const Shape &, Factors) {}
Krylov::~Krylov() = default;
bool Krylov::factorise(const SparseRows &, const Unknowns &) { return parts != nullptr; }
Krylov::Outcome Krylov::solve(const Map &, const Unknowns &, double, Unknowns &) { return {0, parts ? 0. : 1.}; }

const char *obstacle_to_krylov() { return "it needs a deal.II with Trilinos, and this crkfr was built without."; }

}  // namespace crkfr
