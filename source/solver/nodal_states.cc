#include "crkfr/solver/nodal_states.h"

#include "crkfr/adaptation/transfer.h"
#include "crkfr/limiters/limiter.h"
#include "crkfr/subcells/given_fields.h"
#include "crkfr/support/failure.h"

namespace crkfr {
namespace {

using PointsOf = const std::vector<Coordinates> &(Geometry::*)(const CellKey &);

/// With `in_ancestors`, each cell takes the values at its ancestor's nodes.
BatchArray evaluate(const Discretisation &space, PointFunction &function, PointsOf points_of,
                    bool in_ancestors = false) {
  BatchArray u = space.new_state();
  std::vector<double> primitives(space.state_size());
  for_each_lane(space, [&](int batch, int l, const CellKey &cell) {
    double *values = primitives.data();
    for (const Coordinates &point :
         (space.geometry.*points_of)(in_ancestors ? cell.ancestor(space.mesh.coarse.base_level) : cell)) {
      function.evaluate(point, 0, nullptr, values);
      values += space.n_variables;
    }
    u.write_cell({batch, l}, primitives.data());
    if (l == lanes - 1) space.physics.to_conserved(u[batch], u[batch]);
  });
  return u;
}

void check(const PointFunction &function) {
  if (const std::string fault = mpi::first_nonempty(function.fault); !fault.empty()) throw bad_input(fault);
}

}  // namespace

BatchArray state_at_nodes(const Discretisation &space, PointFunction &primitives) {
  BatchArray u = evaluate(space, primitives, &Geometry::inner_points);
  check(primitives);
  return u;
}

BatchArray state_across_faces(const Discretisation &space, PointFunction &primitives, const BatchArray &inside) {
  BatchArray across = evaluate(space, primitives, &Geometry::outer_points);
  // Outside the domain a formula need not be valid.
  primitives.fault.clear();
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    const Nodes values = across[batch];
    const Mask valid = space.physics.admissible(values);
    for_each_entry(values,
                   [&](int node, int v) { values[node][v] = select(valid, values[node][v], inside[batch][node][v]); });
  }
  return across;
}

void keep_departure(const Discretisation &space, const BatchArray &moved, BatchArray &u) {
  NodeArray mended = space.new_batch();
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    const Nodes own = u[batch];
    for_each_entry(
        own, [&](int i, int v) { mended[i][v] = own[i][v] + (space.equilibrium[batch][i][v] - moved[batch][i][v]); });
    space.physics.settle(mended);
    const Mask admissible = space.physics.admissible(mended);
    for_each_entry(own, [&](int i, int v) { own[i][v] = select(admissible, mended[i][v], own[i][v]); });
  }
}

void set_given_fields(const Discretisation &space, double time, Level level, BatchArray &u) {
  if (!space.problem.given) return;
  BatchArray fields = given_at_nodes(space, *space.problem.given, time);
  const bool has_one_mean = GivenFields::have_one_mean(space);
  if (has_one_mean) GivenFields(space).shift_to_means(fields);
  check(*space.problem.given);
  const Variables &variables = space.physics.variables;
  SimdArray weights(space.element.n_nodes);
  Limiters limiters(space.physics);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    const Nodes own = u[batch];
    NodeArray kept = at_same_level(space.physics, own, fields[batch]);
    space.mean_weights(batch, weights);
    for (int v = 0; v < variables.n_conserved() && level == Level::but_for_totals && !has_one_mean; ++v) {
      Simd gain(0.);
      for (int i = 0; i < own.n_nodes(); ++i) gain += weights[i] * (kept[i][v] - own[i][v]);
      for (int i = 0; i < own.n_nodes(); ++i) kept[i][v] -= gain;
    }
    const Mask is_wet = is_under_water(space.physics, kept);
    if (level != Level::ignored)
      for_each_entry(own, [&](int i, int v) { own[i][v] = select(is_wet, kept[i][v], own[i][v]); });
    copy(fields[batch], own.columns(variables.n_conserved(), variables.n_given()));
    if (level == Level::but_for_totals && !all(is_wet))
      limiters.apply({own, weights, !is_wet, {}, space.batches.radii(batch)});
  }
}

void disturb(const Discretisation &space, PointFunction &function, BatchArray &u) {
  const BatchArray points = node_points(space);
  NodeArray change = space.new_batch();
  function.state_is_sound = true;
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.physics.to_primitive(u[batch], u[batch]);
    for (int node = 0; node < space.element.n_nodes; ++node)
      function.evaluate(points[batch][node], 0, u[batch][node], change[node]);
    accumulate(u[batch], Simd(1.), change);
    space.physics.to_conserved(u[batch], u[batch]);
  }
  check(function);
}

BatchArray equilibrium_at_ancestors(const Discretisation &space) {
  return evaluate(space, *space.problem.equilibrium, &Geometry::inner_points, true);
}

BatchArray equilibrium_at_nodes(const Discretisation &space) {
  const BatchArray of_ancestors = equilibrium_at_ancestors(space);
  check(*space.problem.equilibrium);
  bool admissible = true;
  for (int batch = 0; batch < space.batches.size(); ++batch)
    admissible = admissible && all(space.physics.admissible(of_ancestors[batch]));
  if (mpi::any(!admissible)) throw bad_input("The Equilibrium is not an admissible state.");

  CellValues ancestors;
  for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell) {
    const CellKey key = space.mesh.cell(cell).ancestor(space.mesh.coarse.base_level);
    if (!ancestors.keys.empty() && ancestors.keys.back() == key) continue;
    ancestors.keys.push_back(key);
    ancestors.values.resize(ancestors.values.size() + space.state_size());
    of_ancestors.read_cell(space.batches.place(cell), &ancestors.values[ancestors.values.size() - space.state_size()]);
  }
  return transfer(ancestors, space);
}

}  // namespace crkfr
