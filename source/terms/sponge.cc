// The source −σ(x) (u − u_b), which swallows what would otherwise reflect off a boundary.
#include "crkfr/terms/terms.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// Notes a negative value as the formula's fault.
BatchArray checked_strengths(const Discretisation &space, PointFunction &formula, const BatchArray &points) {
  BatchArray strengths = given_at_nodes(space, formula);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node) {
      Simd &sigma = *strengths[batch][node];
      for (int l = 0; l < lanes && formula.fault.empty(); ++l)
        if (lane(sigma, l) < -by_precision(1e-10, 1e-5))
          formula.fault =
              fmt::format("Sponge/Strength is {:.6g} at the point {}, but it must not be negative.", lane(sigma, l),
                          to_text(point_in_lane(points[batch][node], l), space.element.dim));
      sigma = select(sigma > Simd(0.), sigma, Simd(0.));
    }
  return strengths;
}

class Sponge final : public Source {
 public:
  Sponge(const Discretisation &discretisation, PointFunction &strength, PointFunction &state)
      : space(discretisation),
        strength_formula(strength),
        formulas(state),
        slots(space.batches.size(), -1),
        latest(space.new_batch()) {
    const int n_nodes = space.element.n_nodes;
    const BatchArray all_points = node_points(space), all_strengths = checked_strengths(space, strength, all_points);
    int n_slots = 0;
    for (int batch = 0; batch < space.batches.size(); ++batch) {
      Simd most(0.);
      for (int node = 0; node < n_nodes; ++node) most = max(most, *all_strengths[batch][node]);
      if (largest(most) > 0) slots[batch] = n_slots++;
      frequencies.push_back(2 * space.element.line.weights[0] * most);
    }
    strengths = BatchArray(n_slots, n_nodes, 1);
    points = BatchArray(n_slots, n_nodes, 3);
    states = BatchArray(n_slots, n_nodes, space.n_variables);
    for (int batch = 0; batch < space.batches.size(); ++batch) {
      if (slots[batch] < 0) continue;
      copy(all_strengths[batch], strengths[slots[batch]]);
      copy(all_points[batch], points[slots[batch]]);
      evaluate_state(slots[batch], 0, states[slots[batch]]);
    }
    if (!formulas.uses_time) points = {};
  }

  bool acts_on(int batch) const override { return slots[batch] >= 0; }
  /// So that σ Δt stays below 1.
  Simd frequency(int batch) const override { return frequencies[batch]; }

  ConstNodes on_batch(int batch, double time, ConstNodes u) override {
    for_each_value(batch, time, u, [source = latest[0]](int i, const Simd &value) { source[i] = value; });
    return latest;
  }

  void at_subcells(const SubcellPlaces &places, double time, ConstNodes u, Nodes values) override {
    Simd sigma;
    strength_formula.evaluate(places.point, 0, nullptr, &sigma);
    formulas.evaluate(places.point, time, nullptr, values[0]);
    space.physics.to_conserved(values, values);
    for (int v = 0; v < u.width(); ++v) values[0][v] = max(sigma, Simd(0.)) * (values[0][v] - u[0][v]);
  }
  bool is_balanced() const override { return false; }

  /// In one pass, since the passes cost more than the arithmetic.
  void add(const Stage &stage, Nodes average) override {
    if (average.empty()) return Source::add(stage, average);
    for_each_value(
        stage.batch, stage.time, stage.state,
        [rate = stage.rate.data(), sum = average.data(), weight = Simd(stage.weight)](int i, const Simd &value) {
          rate[i] += value;
          sum[i] += weight * value;
        });
  }

 private:
  void evaluate_state(int slot, double time, Nodes state) {
    for (int node = 0; node < state.n_nodes(); ++node)
      formulas.evaluate(points[slot][node], time, nullptr, state[node]);
    space.physics.to_conserved(state, state);
    if (formulas.fault.empty() && !all(space.physics.admissible(state)))
      formulas.fault = "The sponge's state is not admissible near " +
                       to_text(point_in_lane(points[slot][0], 0), space.element.dim) + ".";
  }

  /// Calls `action(index, value)` for each number of the source.
  template <class Action>
  void for_each_value(int batch, double time, ConstNodes u, const Action &action) {
    const Nodes state = states[slots[batch]];
    if (formulas.uses_time) evaluate_state(slots[batch], time, state);
    const Simd *sigma = strengths[slots[batch]].data(), *target = state.data(), *own = u.data();
    for (int node = 0, i = 0, n_nodes = u.n_nodes(), width = u.width(); node < n_nodes; ++node) {
      const Simd strength = sigma[node];
      for (const int end = i + width; i < end; ++i) action(i, strength * (target[i] - own[i]));
    }
  }

  const Discretisation &space;
  PointFunction &strength_formula, &formulas;
  /// Only the batches in which σ is not 0 keep anything.
  std::vector<int> slots;
  BatchArray strengths, points, states;
  SimdArray frequencies;
  NodeArray latest;
};

class SpongeTerm final : public Term {
 public:
  SpongeTerm(Sections &sections, const Physics &) {
    Keys &keys = sections.open("Sponge");
    strength =
        keys.formulas({{"Strength", "none", "The rate at which the flow relaxes to the sponge's state, in x, y, z."}});
    if (strength && strength->uses_time) throw keys.error("it cannot depend on t.");
    const char *description = "The state to relax to, in x, y, z, t. None means the initial condition's formula.";
    if (strength)
      state = keys.state(description);
    else
      keys.unused_state(description, "without Sponge/Strength");
  }

  /// It is no part of an equilibrium's balance.
  void join(Terms &terms) override {
    if (strength && terms.purpose == Terms::Purpose::step)
      terms.add_source(std::make_unique<Sponge>(terms.space, *strength, *state));
  }

 private:
  std::shared_ptr<PointFunction> strength, state;
};

const TermRegistration<SpongeTerm> registration("sponge", TermOrder::damping);

}  // namespace
}  // namespace crkfr
