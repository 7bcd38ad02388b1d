#include "crkfr/steady/jacobian.h"

#include "crkfr/steady/colouring.h"

namespace crkfr {
namespace {

constexpr double central_step = 1e-5;
/// A smaller difference of the scaled residual is its rounding.
constexpr double least_difference = 1e-14;

void add_to_entry(BlockColumn &column, int per_node, double addend) {
  const int node = column.index / per_node;
  const auto place = std::find(column.nodes.begin(), column.nodes.end(), node) - column.nodes.begin();
  if (place == static_cast<long>(column.nodes.size())) column.nodes.push_back(node);
  column.values.resize(column.nodes.size() * per_node, 0.);
  column.values[place * per_node + column.index % per_node] += addend;
}

}  // namespace

Jacobian::Jacobian(Residual &given)
    : graph(graph_of(given.space.mesh.connectivity())),
      residual(given),
      space(residual.space),
      colours(colour_cells(space.mesh.connectivity(), graph)),
      n_colours(1 +
                static_cast<int>(mpi::max(colours.empty() ? 0 : *std::max_element(colours.begin(), colours.end())))),
      at_node(residual.n_variables) {}

void Jacobian::assemble(const Unknowns &diagonal, bool is_central, const Receiver &receive) {
  residual.trial.u = residual.state().u;
  const double step = is_central ? central_step : difference_step;
  BatchArray behind = residual.rates_nearby();
  for (int colour = 0; colour < n_colours; ++colour)
    for (int unknown = 0; unknown < residual.per_cell; ++unknown) {
      if (unknown % residual.n_variables == 0) heed_signals();
      if (is_central) behind = shifted_rates({colour, unknown}, -step);
      const Difference difference = {shifted_rates({colour, unknown}, step), behind, is_central ? 2 * step : step};
      for (int batch = 0; batch < space.batches.size(); ++batch) {
        find_columns(batch, difference);
        hand_over(batch, {colour, unknown}, diagonal, receive);
      }
    }
}

/// The trial is the state before and after.
const BatchArray &Jacobian::shifted_rates(Shift shift, double step) {
  const int node = shift.unknown / residual.n_variables, v = shift.unknown % residual.n_variables;
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    const Nodes u = residual.trial.u[batch].nodes(node, 1);
    for (int l = 0; l < lanes; ++l)
      if (colours[space.batches.cell(batch, l)] == shift.colour)
        lane(u[0][v], l) += static_cast<Real>(step * residual.sizes[v]);
    space.physics.complete(u);
  }
  const BatchArray &rates = residual.rates_nearby();
  for (int batch = 0; batch < space.batches.size(); ++batch)
    std::copy_n(residual.state().u[batch][node], space.n_variables, residual.trial.u[batch][node]);
  return rates;
}

CRKFR_KERNEL void Jacobian::find_columns(int batch, const Difference &difference) {
  for (BlockColumn &column : columns) {
    column.nodes.clear();
    column.values.clear();
  }
  const Simd factor = space.batches.presence(batch) / (difference.distance * residual.paces[batch]),
             least(least_difference / difference.distance);
  const ConstNodes ahead = difference.ahead[batch], behind = difference.behind[batch];
  const int count = residual.n_variables;
  for (int node = 0; node < space.element.n_nodes; ++node) {
    Mask is_negligible = all_lanes();
    for (int v = 0; v < count; ++v) {
      at_node[v] = (factor * residual.inverse_sizes[v]) * (behind[node][v] - ahead[node][v]);
      is_negligible = is_negligible & (abs(at_node[v]) <= least);
    }
    if (all(is_negligible)) continue;
    for_each_bit(bits_of(!is_negligible), [&](int l) {
      columns[l].nodes.push_back(node);
      for (int v = 0; v < count; ++v) columns[l].values.push_back(lane(at_node[v], l));
    });
  }
}

void Jacobian::hand_over(int batch, Shift shift, const Unknowns &diagonal, const Receiver &receive) {
  for (int l = 0; l < lanes; ++l) {
    BlockColumn &column = columns[l];
    column.cell = space.batches.cell(batch, l);
    column.index = shift.unknown;
    const std::vector<int> &near = graph.neighbours[column.cell];
    const auto source = std::find_if(near.begin(), near.end(), [&](int cell) { return colours[cell] == shift.colour; });
    if (source == near.end() || lane(space.batches.presence(batch), l) == 0) continue;
    column.neighbour = static_cast<int>(source - near.begin());
    if (column.neighbour == 0)
      add_to_entry(column, residual.n_variables, diagonal[column.cell * residual.per_cell + column.index]);
    receive(column);
  }
}

}  // namespace crkfr
