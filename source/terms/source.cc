#include "crkfr/terms/source.h"

namespace crkfr {
namespace {

/// `at_node(node, state)` gives a source's values, where all lanes and `n_copies` nodes have one subcell's state.
template <class AtNode>
void at_nearest_nodes(const SubcellPlaces &places, ConstNodes u, int n_copies, Nodes values, const AtNode &at_node) {
  NodeArray state(n_copies, u.width());
  for (int l = 0; l < lanes; ++l) {
    for_each_entry(state, [&](int node, int v) { state[node][v] = Simd(lane(u[0][v], l)); });
    const Simd *found = at_node(places.nodes[l], state);
    for (int v = 0; v < u.width(); ++v) lane(values[0][v], l) = static_cast<Real>(lane(found[v], places.cell.lane));
  }
}

}  // namespace

void Source::at_subcells(const SubcellPlaces &places, double time, ConstNodes u, Nodes values) {
  at_nearest_nodes(places, u, places.n_nodes, values,
                   [&](int node, ConstNodes state) { return on_batch(places.cell.batch, time, state)[node]; });
}

void NodalSource::at_subcells(const SubcellPlaces &places, double time, ConstNodes u, Nodes values) {
  NodeArray found(1, u.width());
  at_nearest_nodes(places, u, 1, values, [&](int node, ConstNodes state) {
    at_node(places.cell.batch, node, time, state[0], found[0]);
    return found[0];
  });
}

void Source::add(const Stage &stage, Nodes average) {
  const ConstNodes values = on_batch(stage.batch, stage.time, stage.state);
  add_scaled(stage.rate, Simd(1.), values, stage.rate);
  add_scaled(average, Simd(stage.weight), values, average);
}

ConstNodes NodalSource::on_batch(int batch, double time, ConstNodes u) {
  for (int node = 0; node < u.n_nodes(); ++node) at_node(batch, node, time, u[node], latest[node]);
  return latest;
}

void NodalSource::at_node(int batch, int node, double time, const Simd *u, Simd *values) {
  std::fill_n(values, space.n_variables, Simd(0.));
  evaluate(batch, node, time, u, values);
  space.physics.complete_source({u, 1, space.n_variables}, {values, 1, space.n_variables});
}

}  // namespace crkfr
