#include "crkfr/sources/forcing.h"

namespace crkfr {

Forcing::Forcing(const Discretisation &discretisation)
    : space(discretisation),
      function(*space.problem.forcing),
      points(space.batches.size(), 3 * space.element.n_nodes),
      latest(space.state_size()),
      primitives(space.n_variables) {
  for_each_lane(space, [&](int batch, int l, const CellKey &cell) {
    const std::vector<Coordinates> &nodes = space.geometry.inner_points(cell);
    for (int i = 0; i < points.batch_size(); ++i) lane(points[batch][i], l) = nodes[i / 3][i % 3];
  });
  if (function.uses_time || function.uses_state || !function.uses_place) return;
  BatchArray values = space.new_state();
  for (int batch = 0; batch < space.batches.size(); ++batch)
    std::copy_n(on_batch(batch, 0, latest.data()), space.state_size(), values[batch]);
  steady = std::move(values);
}

void Forcing::at_node(int batch, int node, double time, const Simd *u, Simd *values) {
  if (function.uses_state) space.physics.to_primitive(u, 1, primitives.data());
  function.evaluate(points[batch] + 3 * node, time, primitives.data(), values);
}

const Simd *Forcing::on_batch(int batch, double time, const Simd *u) {
  if (!steady.empty()) return steady[batch];
  // Two stages of rk4 share their time.
  if (!function.uses_state && latest_batch_and_time == std::pair(batch, time)) return latest.data();
  const int n = space.n_variables, n_distinct = function.uses_place || function.uses_state ? space.element.n_nodes : 1;
  for (int node = 0; node < n_distinct; ++node) at_node(batch, node, time, u + node * n, &latest[node * n]);
  for (int i = n_distinct * n; i < space.state_size(); ++i) latest[i] = latest[i - n];
  latest_batch_and_time = {batch, time};
  return latest.data();
}

}  // namespace crkfr
