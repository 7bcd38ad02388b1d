#include "crkfr/steady/jacobian.h"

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

}  // namespace

Jacobian::Jacobian(Residual &given) : residual(given), space(residual.space) {
  colour_cells();
  const Connectivity &links = space.mesh.connectivity();
  std::vector<int> numbers(links.n_own);
  std::iota(numbers.begin(), numbers.end(), static_cast<int>(mpi::sum_before(links.n_own)));
  links.share(numbers);
  const int top = colours.empty() ? 0 : *std::max_element(colours.begin(), colours.end());
  first_columns.assign(static_cast<int>(mpi::max(top)) + 1, std::vector<int>(links.n_own, -1));
  for (int cell = 0; cell < links.n_own; ++cell)
    for_cell_and_neighbours(links, cell,
                            [&](int near) { first_columns[colours[near]][cell] = numbers[near] * residual.per_cell; });
}

/// Each cell takes the first colour that is free, and the ranks take turns.
void Jacobian::colour_cells() {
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

void Jacobian::assemble(bool is_central) {
  rows.columns.resize(residual.size);
  rows.values.resize(residual.size);
  for (int i = 0; i < residual.size; ++i) {
    rows.columns[i].clear();
    rows.values[i].clear();
  }
  residual.trial.u = residual.state().u;
  const double step = is_central ? central_step : difference_step;
  BatchArray behind = residual.base_rates;
  for (int colour = 0; colour < static_cast<int>(first_columns.size()); ++colour)
    for (int unknown = 0; unknown < residual.per_cell; ++unknown) {
      if (is_central) behind = shifted_rates(colour, unknown, -step);
      add_column(colour, unknown, shifted_rates(colour, unknown, step), behind, is_central ? 2 * step : step);
    }
}

/// The trial is the state before and after.
const BatchArray &Jacobian::shifted_rates(int colour, int unknown, double step) {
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

void Jacobian::add_column(int colour, int unknown, const BatchArray &ahead, const BatchArray &behind, double distance) {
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

}  // namespace crkfr
