#include "crkfr/steady/implicit_steps.h"

#include "crkfr/support/machine.h"

namespace crkfr {
namespace {

/// Complete factors of up to the first size are the fastest. Beyond the second they would take many minutes.
constexpr double cheap_bytes = 3e7, tedious_bytes = 1e10;
/// ν̃ grows exponentially and forms fronts, so it takes shorter steps than the flow.
constexpr double caution_for_model = 10;
constexpr int most_iterations = 160, most_iterations_of_complete_factors = 40;

}  // namespace

ImplicitSteps::ImplicitSteps(Residual &given)
    : diagonal(given.size),
      latest(given.size),
      residual(given),
      jacobian(residual),
      krylov(residual.size, size_of(residual).iterations_between_restarts()) {
  use(size_of(residual).complete_bytes(residual.space.element.degree) < cheap_bytes ? Kind::complete : Kind::by_levels);
}

void ImplicitSteps::use(Kind wanted) {
  if (!preconditioner || kind() != wanted) preconditioner.emplace(residual, jacobian.graph, wanted);
}

bool ImplicitSteps::strengthen(Kind wanted) {
  const double bytes = size_of(residual).complete_bytes(residual.space.element.degree);
  if (kind() < wanted && bytes < std::min(tedious_bytes, 0.4 * memory_per_rank() * mpi::size())) use(wanted);
  return kind() >= wanted;
}

void ImplicitSteps::use_own_times(double count, const LocalReaches &limits) {
  const std::optional<int> modelled = residual.space.physics.variables.modelled_viscosity;
  residual.for_each_unknown([&](int i, int, int, int, int v) {
    diagonal[i] = (v == modelled ? caution_for_model : 1) / limits.of(i / residual.per_cell, count);
  });
}

void ImplicitSteps::use_time(double dt) {
  residual.for_each_unknown(
      [&](int i, int batch, int l, int, int) { diagonal[i] = 1 / (dt * lane(residual.paces[batch], l)); });
}

bool ImplicitSteps::renew() {
  fresh_iterations = wasted_iterations = 0;
  return preconditioner->renew(jacobian, diagonal);
}

/// In iterations, each of which costs about ten sweeps.
int ImplicitSteps::price_of_factors() const {
  return kind() == Kind::by_levels ? std::max(20, jacobian.n_sweeps() / 10) : 20;
}

Krylov::Outcome ImplicitSteps::solve(const Unknowns &right_side, double tolerance, Unknowns &x) {
  x = right_side;
  if (norm(right_side) == 0) return {0, 0};
  if (is_precise()) {
    preconditioner->apply({}, right_side.data(), x.data());
    return {1, std::isfinite(norm(x)) ? 0. : 1.};
  }
  const LinearMap matrix = [&](const double *change, double *image) {
    residual.derivative(change, image);
    for (int i = 0; i < residual.size; ++i) image[i] = diagonal[i] * change[i] - image[i];
  };
  const LinearMap inverse = [&](const double *values, double *image) {
    heed_signals();
    preconditioner->apply(matrix, values, image);
  };
  int most = kind() == Kind::by_levels ? most_iterations : most_iterations_of_complete_factors;
  if (fresh_iterations == 0) preconditioner->choose_levels(matrix, latest);
  if (fresh_iterations > 0) most = std::min(most, 2 * fresh_iterations + price_of_factors());
  const Krylov::Outcome outcome = krylov.solve(matrix, inverse, right_side, {tolerance, most}, x);
  if (fresh_iterations == 0) fresh_iterations = outcome.iterations;
  wasted_iterations += std::max(outcome.iterations - fresh_iterations, 0);
  if (outcome.reduction < 1) latest = x;
  return outcome;
}

}  // namespace crkfr
