#include "crkfr/steady/implicit_steps.h"

#include "crkfr/support/machine.h"

#include <bitset>
#include <numeric>

namespace crkfr {
namespace {

/// A cell has at most 24 neighbours, and so at most 600 that are two away.
using Colours = std::bitset<640>;

constexpr double central_step = 1e-5;
/// A smaller difference of the scaled residual is its rounding.
constexpr double least_difference = 1e-14;

template <class Action>
void for_cell_and_neighbours(const Connectivity &links, int cell, const Action &action) {
  action(cell);
  for (int face = 0; face < links.n_faces; ++face)
    links.for_each_neighbour(cell, face, [&](int other, int) { action(other); });
}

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

/// The matrix of R′, by differences. R in a cell depends only on that cell and its neighbours. So one sweep can shift
/// an unknown in all cells of one colour, if no two of them share a neighbour (Curtis, Powell and Reid, 1974).
class ImplicitSteps::Jacobian {
 public:
  explicit Jacobian(Residual &given) : residual(given), space(residual.space) {
    colour_cells();
    const Connectivity &links = space.mesh.connectivity();
    std::vector<int> numbers(links.n_own);
    std::iota(numbers.begin(), numbers.end(), static_cast<int>(mpi::sum_before(links.n_own)));
    links.share(numbers);
    const int top = colours.empty() ? 0 : *std::max_element(colours.begin(), colours.end());
    first_columns.assign(static_cast<int>(mpi::max(top)) + 1, std::vector<int>(links.n_own, -1));
    for (int cell = 0; cell < links.n_own; ++cell)
      for_cell_and_neighbours(
          links, cell, [&](int near) { first_columns[colours[near]][cell] = numbers[near] * residual.per_cell; });
  }

  /// At the residual's state. Central differences cost twice as much, and have ten digits in place of seven.
  void assemble(bool is_central) {
    rows.columns.assign(residual.size, {});
    rows.values.assign(residual.size, {});
    residual.trial.u = residual.state().u;
    const double step = is_central ? central_step : difference_step;
    BatchArray behind = residual.base_rates;
    for (int colour = 0; colour < static_cast<int>(first_columns.size()); ++colour)
      for (int unknown = 0; unknown < residual.per_cell; ++unknown) {
        if (is_central) behind = shifted_rates(colour, unknown, -step);
        add_column(colour, unknown, shifted_rates(colour, unknown, step), behind, is_central ? 2 * step : step);
      }
  }

  SparseRows rows;

 private:
  /// Each cell takes the first colour that is free, and the ranks take turns.
  void colour_cells() {
    const Connectivity &links = space.mesh.connectivity();
    colours.assign(links.cells.size(), -1);
    for (int rank = 0; rank < mpi::size(); ++rank) {
      std::vector<Colours> around(links.n_own);
      for (int cell = 0; cell < links.n_own; ++cell)
        for_cell_and_neighbours(links, cell, [&](int near) {
          if (colours[near] >= 0) around[cell].set(colours[near]);
        });
      links.share(around);
      for (int cell = 0; cell < links.n_own && rank == mpi::rank(); ++cell) {
        Colours taken;
        for_cell_and_neighbours(links, cell, [&](int near) { taken |= around[near]; });
        for (colours[cell] = 0; taken[colours[cell]];) ++colours[cell];
        for_cell_and_neighbours(links, cell, [&](int near) { around[near].set(colours[cell]); });
      }
      links.share(colours);
    }
  }

  /// The trial is the state before and after.
  const BatchArray &shifted_rates(int colour, int unknown, double step) {
    const int node = unknown / residual.n_variables, v = unknown % residual.n_variables;
    for (int batch = 0; batch < space.batches.size(); ++batch) {
      const Nodes u = residual.trial.u[batch].nodes(node, 1);
      for (int l = 0; l < lanes; ++l)
        if (colours[space.batches.cell(batch, l)] == colour)
          lane(u[0][v], l) += static_cast<Real>(step * residual.sizes[v]);
      space.physics.complete(u);
    }
    const BatchArray &rates = residual.rates_of_trial();
    for (int batch = 0; batch < space.batches.size(); ++batch)
      std::copy_n(residual.state().u[batch][node], space.n_variables, residual.trial.u[batch][node]);
    return rates;
  }

  void add_column(int colour, int unknown, const BatchArray &ahead, const BatchArray &behind, double distance) {
    const double least_entry = least_difference / distance;
    std::vector<double> factors(residual.n_variables);
    for (int v = 0; v < residual.n_variables; ++v) factors[v] = 1 / (distance * residual.sizes[v]);
    for (int batch = 0; batch < space.batches.size(); ++batch) {
      const Simd per_pace = space.batches.presence(batch) / residual.paces[batch];
      for_each_entry(ahead[batch].columns(0, residual.n_variables), [&](int node, int v) {
        const Simd entry = (factors[v] * per_pace) * (ahead[batch][node][v] - behind[batch][node][v]);
        if (!any(abs(entry) > Simd(least_entry))) return;
        for (int l = 0; l < lanes; ++l) {
          const int cell = space.batches.cell(batch, l), first = first_columns[colour][cell];
          if (first < 0 || !(std::abs(lane(entry, l)) > least_entry)) continue;
          const int row = cell * residual.per_cell + node * residual.n_variables + v;
          rows.columns[row].push_back(first + unknown);
          rows.values[row].push_back(lane(entry, l));
        }
      });
    }
  }

  Residual &residual;
  const Discretisation &space;
  /// Of the own cells and the ghosts.
  std::vector<int> colours;
  /// By colour and own cell: the first column of the one cell of that colour on which it depends, or −1.
  std::vector<std::vector<int>> first_columns;
};

ImplicitSteps::ImplicitSteps(Residual &given)
    : factors(affordable_factors(given)),
      diagonal(given.size),
      residual(given),
      jacobian(std::make_unique<Jacobian>(residual)),
      krylov({residual.space.mesh.n_own_cells(), residual.per_cell, residual.n_variables}, factors) {}

ImplicitSteps::~ImplicitSteps() = default;

void ImplicitSteps::use_own_times(double count) { std::fill(diagonal.begin(), diagonal.end(), 1 / count); }

void ImplicitSteps::use_time(double dt) {
  residual.for_each_unknown(
      [&](int i, int batch, int l, int, int) { diagonal[i] = 1 / (dt * lane(residual.paces[batch], l)); });
}

bool ImplicitSteps::renew() {
  jacobian->assemble(is_precise);
  return krylov.factorise(jacobian->rows, diagonal);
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
