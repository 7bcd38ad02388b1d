#include "crkfr/terms/forcing.h"

namespace crkfr {

Forcing::Forcing(const Discretisation &discretisation)
    : space(discretisation),
      function(*space.problem.forcing),
      points(node_points(space)),
      latest(space.new_batch()),
      primitives(1, space.n_variables) {
  if (function.uses_time || function.uses_state || !function.uses_place) return;
  BatchArray values = space.new_state();
  for (int batch = 0; batch < space.batches.size(); ++batch) copy(formulas_on(batch, 0, latest), values[batch]);
  steady = std::move(values);
}

void Forcing::at_node(int batch, int node, double time, const Simd *u, Simd *values) {
  formulas_at(batch, node, time, u, values);
  space.physics.complete_source({u, 1, space.n_variables}, {values, 1, space.n_variables});
}

ConstNodes Forcing::on_batch(int batch, double time, ConstNodes u) {
  const ConstNodes values = formulas_on(batch, time, u);
  if (space.physics.variables.n_working() == 0) return values;
  if (!steady.empty()) copy(values, latest);
  space.physics.complete_source(u, latest);
  return latest;
}

void Forcing::formulas_at(int batch, int node, double time, const Simd *u, Simd *values) {
  if (function.uses_state) space.physics.to_primitive({u, 1, space.n_variables}, primitives);
  function.evaluate(points[batch][node], time, primitives[0], values);
}

ConstNodes Forcing::formulas_on(int batch, double time, ConstNodes u) {
  if (!steady.empty()) return steady[batch];
  // Two stages of rk4 share their time.
  if (!function.uses_state && latest_batch_and_time == std::pair(batch, time)) return latest;
  const int n = space.n_variables, n_distinct = function.uses_place || function.uses_state ? u.n_nodes() : 1;
  for (int node = 0; node < n_distinct; ++node) formulas_at(batch, node, time, u[node], latest[node]);
  Simd *values = latest[0];
  for (int i = n_distinct * n; i < u.size(); ++i) values[i] = values[i - n];
  latest_batch_and_time = {batch, time};
  return latest;
}

void Forcing::try_on(const BatchArray &u, double time) {
  function.state_is_sound = true;
  for (int batch = 0; batch < space.batches.size(); ++batch) on_batch(batch, time, u[batch]);
  function.state_is_sound = false;
}

}  // namespace crkfr
