#include "crkfr/terms/source.h"

namespace crkfr {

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
