#include "crkfr/terms/sponge.h"

#include "crkfr/support/failure.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// Notes a negative value as the formula's fault.
BatchArray strength_at(const Discretisation &space, const BatchArray &points) {
  PointFunction &formula = *space.problem.sponge.strength;
  BatchArray strengths(space.batches.size(), space.element.n_nodes, 1);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node) {
      Simd &sigma = *strengths[batch][node];
      formula.evaluate(points[batch][node], 0, nullptr, &sigma);
      for (int l = 0; l < lanes && formula.fault.empty(); ++l)
        if (lane(sigma, l) < -by_precision(1e-10, 1e-5))
          formula.fault =
              fmt::format("Sponge/Strength is {:.6g} at the point {}, but it must not be negative.", lane(sigma, l),
                          to_text(point_in_lane(points[batch][node], l), space.element.dim));
      sigma = select(sigma > Simd(0.), sigma, Simd(0.));
    }
  return strengths;
}

}  // namespace

Sponge::Sponge(const Discretisation &discretisation)
    : space(discretisation),
      formulas(*space.problem.sponge.state),
      slots(space.batches.size(), -1),
      latest(space.new_batch()) {
  const int n_nodes = space.element.n_nodes;
  const BatchArray all_points = node_points(space), all_strengths = strength_at(space, all_points);
  int n_slots = 0;

  for (int batch = 0; batch < space.batches.size(); ++batch) {
    Simd most(0.);
    for (int node = 0; node < n_nodes; ++node) most = max(most, *all_strengths[batch][node]);
    if (largest(most) > 0) slots[batch] = n_slots++;
    frequencies.push_back(2 * space.element.line.weights[0] * most);
    frequency = std::max(frequency, largest(frequencies.back()));
  }
  frequency = mpi::max(frequency);

  strengths = BatchArray(n_slots, n_nodes, 1);
  points = BatchArray(n_slots, n_nodes, 3);
  states = BatchArray(n_slots, n_nodes, space.n_variables);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    if (!acts_on(batch)) continue;
    copy(all_strengths[batch], strengths[slots[batch]]);
    copy(all_points[batch], points[slots[batch]]);
    evaluate_state(slots[batch], 0, states[slots[batch]]);
  }
  if (!formulas.uses_time) points = {};
}

void Sponge::evaluate_state(int slot, double time, Nodes state) {
  for (int node = 0; node < state.n_nodes(); ++node) formulas.evaluate(points[slot][node], time, nullptr, state[node]);
  space.physics.to_conserved(state, state);
  if (formulas.fault.empty() && !all(space.physics.admissible(state)))
    formulas.fault = "The sponge's state is not admissible near " +
                     to_text(point_in_lane(points[slot][0], 0), space.element.dim) + ".";
}

template <class Action>
void Sponge::for_each_value(int batch, double time, ConstNodes u, const Action &action) {
  const Nodes state = states[slots[batch]];
  if (formulas.uses_time) evaluate_state(slots[batch], time, state);
  const Simd *sigma = strengths[slots[batch]].data(), *target = state.data(), *own = u.data();
  for (int node = 0, i = 0, n_nodes = u.n_nodes(), width = u.width(); node < n_nodes; ++node) {
    const Simd strength = sigma[node];
    for (const int end = i + width; i < end; ++i) action(i, strength * (target[i] - own[i]));
  }
}

ConstNodes Sponge::on_batch(int batch, double time, ConstNodes u) {
  for_each_value(batch, time, u, [source = latest[0]](int i, const Simd &value) { source[i] = value; });
  return latest;
}

/// In one pass, since the passes cost more than the arithmetic.
void Sponge::add(const Stage &stage, Nodes average) {
  if (average.empty()) return Source::add(stage, average);
  for_each_value(
      stage.batch, stage.time, stage.state,
      [rate = stage.rate.data(), sum = average.data(), weight = Simd(stage.weight)](int i, const Simd &value) {
        rate[i] += value;
        sum[i] += weight * value;
      });
}

}  // namespace crkfr
