#include "crkfr/steady/preconditioner.h"

#include "crkfr/support/machine.h"

namespace crkfr {
namespace {

Matrix coarse_basis(const Element &element, int degree) {
  Matrix basis(element.n_nodes, power(degree + 1, element.dim));
  for (int node = 0; node < basis.rows; ++node)
    for (int corner = 0; corner < basis.columns; ++corner) {
      basis(node, corner) = 1;
      for (int d = 0; d < element.dim && degree > 0; ++d) {
        const double place = element.line.points[element.index_along(node, d)];
        basis(node, corner) *= (corner >> d & 1) != 0 ? place : 1 - place;
      }
    }
  return basis;
}

std::vector<float> weights_in_cells(const Discretisation &space) {
  std::vector<float> all;
  SimdArray weights(space.element.n_nodes);
  for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell) {
    const auto [batch, l] = space.batches.place(cell);
    space.mean_weights(batch, weights);
    for (const Simd &weight : weights) all.push_back(static_cast<float>(lane(weight, l)));
  }
  return all;
}

}  // namespace

/// A node couples to the planes through it, and across a face to its lines.
double SystemSize::bytes_per_cell() const {
  const int n = degree + 1, n_nodes = power(n, dim), per_cell = n_nodes * n_variables;
  const double per_pair = sizeof(float) * n_variables * (n_variables + 1.);
  const double own = per_pair * n_nodes * (n_nodes - (dim == 3 ? power(degree, dim) : 0)),
               across = per_pair * 2 * dim * power(n, dim - 1) * ((dim + 1) * degree + 1),
               coarse = degree > 1 ? per_pair * power(4, dim) * (2 * dim + 1) : 0;
  return std::max(own, 2. * per_cell * per_cell) + across + coarse + complete_bytes(0) / n_cells +
         sizeof(double) * per_cell * (2. * iterations_between_restarts() + 16);
}

int SystemSize::iterations_between_restarts() const { return dim == 2 ? 60 : 20; }

/// By nested dissection, with the matrix.
double SystemSize::complete_bytes(int of_degree) const {
  const double per_cell = n_variables * power(of_degree + 1, dim),
               per_face = of_degree == 0 ? per_cell : 2 * per_cell / (of_degree + 1);
  const double cut = per_face * std::pow(n_cells, 1 - 1. / dim);
  return sizeof(double) *
         ((dim == 2 ? 3 * std::log2(2 * n_cells) : 12) * cut * cut + 8 * n_cells * per_cell * per_cell);
}

SystemSize size_of(const Residual &residual) {
  const Element &element = residual.space.element;
  return {element.dim, element.degree, residual.n_variables, static_cast<double>(residual.space.mesh.n_cells())};
}

Preconditioner::Preconditioner(const Residual &residual, const CellGraph &graph, Kind of_kind)
    : kind(of_kind), weights(weights_in_cells(residual.space)), left(residual.size), correction(residual.size) {
  const Element &element = residual.space.element;
  const CellShape shape = {element.n_nodes, residual.n_variables};
  if (kind != Kind::by_levels) {
    levels.push_back(complete_factors(graph, shape, kind == Kind::precise));
    return;
  }
  levels.push_back(coarse_factors(graph, shape, {coarse_basis(element, 0), weights},
                                  complete_factors(graph, {1, shape.per_node}, false)));
  if (element.degree > 1)
    levels.push_back(coarse_factors(graph, shape, {coarse_basis(element, 1), weights},
                                    incomplete_factors(graph, {1 << element.dim, shape.per_node})));
  levels.push_back(incomplete_factors(graph, shape));
  n_coarse = static_cast<int>(levels.size()) - 1;
}

bool Preconditioner::renew(Jacobian &jacobian, const Unknowns &diagonal) {
  for (const auto &level : levels) level->clear();
  release_free_memory();
  jacobian.assemble(diagonal, kind == Kind::precise, [&](const BlockColumn &column) {
    for (const auto &level : levels) level->add(column);
  });
  const bool has_worked =
      std::all_of(levels.begin(), levels.end(), [](const auto &level) { return !mpi::any(!level->factorise()); });
  release_free_memory();
  heed_signals();
  return has_worked;
}

/// A coarse space that cannot resolve the flow, as in a turbulent layer, may do more harm than good.
void Preconditioner::choose_levels(const LinearMap &matrix, const Unknowns &typical) {
  if (levels.size() == 1 || norm(typical) == 0) return;
  std::vector<double> errors;
  Unknowns image(typical.size()), found(typical.size());
  for (n_coarse = 0; n_coarse < static_cast<int>(levels.size()); ++n_coarse) {
    Unknowns error = typical;
    for (int round = 0; round < 2; ++round) {
      matrix(error.data(), image.data());
      apply(matrix, image.data(), found.data());
      std::transform(error.begin(), error.end(), found.begin(), error.begin(), std::minus<>());
    }
    errors.push_back(std::isnan(norm(error)) ? HUGE_VAL : norm(error));
  }
  n_coarse = static_cast<int>(std::min_element(errors.begin(), errors.end()) - errors.begin());
}

void Preconditioner::apply(const LinearMap &matrix, const double *right_side, double *x) {
  const auto level = [&](int turn) -> Factors & { return turn < n_coarse ? *levels[turn] : *levels.back(); };
  level(0).solve(right_side, x);
  for (int turn = 1; turn <= n_coarse; ++turn) {
    matrix(x, left.data());
    std::transform(left.begin(), left.end(), right_side, left.begin(),
                   [](double image, double given) { return given - image; });
    level(turn).solve(left.data(), correction.data());
    std::transform(correction.begin(), correction.end(), x, x, std::plus<>());
  }
}

}  // namespace crkfr
