#include "crkfr/steady/implicit_steps.h"

#include "crkfr/support/machine.h"

namespace crkfr {
namespace {

/// Complete factors take a time that grows with the cube of the unknowns on a cut through the mesh.
constexpr double largest_cut = 5000;

Krylov::Factors affordable_factors(const Residual &residual) {
  const Element &element = residual.space.element;
  const auto n_cells = static_cast<double>(residual.space.mesh.n_cells());
  const double per_face = 2. * element.n_face_nodes * residual.n_variables;
  const double cut = per_face * std::pow(n_cells, 1 - 1. / element.dim),
               entries = 3 * cut * cut * std::log2(2 * n_cells);
  const bool fits = sizeof(double) * entries < 0.25 * memory_per_rank() * mpi::size();
  return fits && cut < largest_cut ? Krylov::Factors::complete : Krylov::Factors::by_cell;
}

}  // namespace

ImplicitSteps::ImplicitSteps(Residual &given)
    : factors(affordable_factors(given)),
      diagonal(given.size),
      residual(given),
      jacobian(residual),
      krylov({residual.space.mesh.n_own_cells(), residual.per_cell, residual.n_variables}, factors) {}

void ImplicitSteps::use_own_times(double count) { std::fill(diagonal.begin(), diagonal.end(), 1 / count); }

void ImplicitSteps::use_time(double dt) {
  residual.for_each_unknown(
      [&](int i, int batch, int l, int, int) { diagonal[i] = 1 / (dt * lane(residual.paces[batch], l)); });
}

bool ImplicitSteps::renew() {
  jacobian.assemble(is_precise);
  return krylov.factorise(jacobian.rows, diagonal);
}

Krylov::Outcome ImplicitSteps::solve(const Unknowns &right_side, double tolerance, Unknowns &x) {
  if (norm(right_side) == 0) {
    x = right_side;
    return {0, 0};
  }
  if (is_precise) return krylov.solve({}, right_side, tolerance, x);
  const auto map = [&](const double *change, double *image) {
    residual.derivative(change, image);
    for (int i = 0; i < residual.size; ++i) image[i] = diagonal[i] * change[i] - image[i];
  };
  return krylov.solve(map, right_side, tolerance, x);
}

}  // namespace crkfr
