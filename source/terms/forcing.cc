// The user's source, as formulas.
#include "crkfr/terms/gradient_source.h"

namespace crkfr {
namespace {

/// Formulas are slow, so it evaluates as few as it can.
class Forcing final : public NodalSource {
 public:
  Forcing(const Discretisation &discretisation, PointFunction &formulas)
      : NodalSource(discretisation), function(formulas), primitives(space.new_batch()) {
    for (int v = 0; v < function.n_values; ++v)
      if (!function.always_zero(v)) forced.push_back(v);
    for (int v = space.physics.variables.n_named(); v < space.n_variables; ++v) forced.push_back(v);
    const auto is_fuel = [&](int v) { return space.physics.variables.is_composition(v); };
    is_burning = function.uses_state && space.physics.fluid && !function.always_zero(space.physics.fluid->energy) &&
                 std::any_of(forced.begin(), forced.end(), is_fuel);
    if (function.uses_place && !function.uses_time && !function.uses_state) {
      steady = given_at_nodes(space, function);
      return;
    }
    points = node_points(space);
    if (function.n_place_parts > 0)
      place_parts = BatchArray(space.batches.size(), space.element.n_nodes, function.n_place_parts);
    for (int batch = 0; batch < space.batches.size() && !place_parts.empty(); ++batch)
      if (!function.find_place_parts(points[batch], place_parts[batch])) place_parts = {};
  }

  bool burns() const override { return is_burning; }
  bool uses_state() const override { return function.uses_state; }

  bool needs_state() const override { return space.physics.variables.n_working() > 0; }

  ConstNodes data_on(int batch) const override {
    if (!steady.empty()) return steady[batch];
    if (!place_parts.empty()) return place_parts[batch];
    return function.uses_place ? points[batch] : ConstNodes();
  }

  /// Most sources act on few of the variables.
  void add(const Stage &stage, Nodes average) override {
    const ConstNodes values = on_stage(stage);
    const Nodes rate = stage.rate;
    const Simd weight(stage.weight);
    for (const int v : forced) {
      CRKFR_UNROLL_BY_4 for (int node = 0; node < rate.n_nodes(); ++node) {
        const Simd value = values[node][v];
        rate[node][v] += value;
        if (!average.empty()) average[node][v] += weight * value;
      }
    }
  }

  ConstNodes on_batch(int batch, double time, ConstNodes u) override {
    const ConstNodes values = steady.empty() ? formulas_on(batch, time, u) : steady[batch];
    if (space.physics.variables.n_working() == 0) return values;
    if (!steady.empty()) copy(values, latest);
    space.physics.complete_source(u, latest);
    return latest;
  }

  void at_subcells(const SubcellPlaces &places, double time, ConstNodes u, Nodes values) override {
    fill(values, Simd(0.));
    if (function.uses_state) space.physics.to_primitive(u, primitives.view().nodes(0, 1));
    function.evaluate_nodes({places.point, 1, 3}, time, primitives, values, {});
    if (is_burning && places.reacting) multiply(values, *places.reacting);
    space.physics.complete_source(u, values);
  }

  void try_on(const BatchArray &u, double time) override {
    function.state_is_sound = true;
    for (int batch = 0; batch < space.batches.size(); ++batch) on_batch(batch, time, u[batch]);
    function.state_is_sound = false;
  }

 private:
  void evaluate(int batch, int node, double time, const Simd *u, Simd *values) override {
    if (!steady.empty()) return copy(steady[batch].nodes(node, 1), {values, 1, space.n_variables});
    if (function.uses_state) space.physics.to_primitive({u, 1, space.n_variables}, primitives.view().nodes(0, 1));
    formulas_at(batch, node, time, {values, 1, space.n_variables});
  }

  ConstNodes on_stage(const Stage &stage) {
    if (!needs_state() && !function.uses_state && !function.uses_place) return uniform_values(stage.time);
    if (needs_state() || !function.uses_state) return on_batch(stage.batch, stage.time, stage.state);
    space.kernels.stages->primitives_of_stage(primitives);
    formulas_at(stage.batch, 0, stage.time, latest);
    return latest;
  }

  /// At the nodes from `first` on, whose `primitives` are set if the formulas use them.
  void formulas_at(int batch, int first, double time, Nodes values) {
    const int count = values.n_nodes();
    const ConstNodes parts = place_parts.empty() ? Nodes() : place_parts[batch].nodes(first, count);
    function.evaluate_nodes(points[batch].nodes(first, count), time, primitives, values, parts);
  }

  /// All nodes share one row. Every batch has the same times, so the latest few are kept.
  ConstNodes uniform_values(double time) {
    auto place = std::find(uniform_times.begin(), uniform_times.end(), time) - uniform_times.begin();
    if (place == max_stages) {
      place = n_uniform++ % max_stages;
      uniform_times[place] = time;
      function.evaluate(points[0][0], time, nullptr, uniform[static_cast<int>(place)]);
    }
    return {uniform[static_cast<int>(place)], space.element.n_nodes, space.n_variables, 0};
  }

  ConstNodes formulas_on(int batch, double time, ConstNodes u) {
    // Two stages of rk4 share their time.
    if (!function.uses_state && latest_batch_and_time == std::pair(batch, time)) return latest;
    if (function.uses_state) space.physics.to_primitive(u, primitives);
    formulas_at(batch, 0, time, latest);
    latest_batch_and_time = {batch, time};
    return latest;
  }

  PointFunction &function;
  /// All values if they depend on the place alone, and else the places, with the formulas' parts that do.
  BatchArray steady, points, place_parts;
  NodeArray primitives;
  std::pair<int, double> latest_batch_and_time = {-1, 0};
  /// The variables whose source is not always 0.
  std::vector<int> forced;
  bool is_burning = false;
  NodeArray uniform = NodeArray(max_stages, space.n_variables);
  std::vector<double> uniform_times = std::vector<double>(max_stages, NAN);
  long n_uniform = 0;
};

class ForcingTerm final : public Term {
 public:
  ForcingTerm(Sections &sections, const Physics &) {
    Keys &keys = sections.open("Source");
    formulas = keys.rates(
        "The sources of the conserved variables, in x, y, z, t, the primitive variables, their derivatives such as "
        "dx_rho, and a gas's T.");
    is_stiff = keys.flag({"Stiff", "false", "Whether an IMEX tableau treats these formulas implicitly."});
    if (is_stiff && formulas && formulas->uses_gradients)
      throw keys.error("a source with derivatives ties a node to others, so it cannot be implicit at each by itself.");
    if (!formulas) keys.has_no_effect("without a formula in this section");
    if (formulas) formulas->is_hot = formulas->uses_state || (formulas->uses_place && formulas->uses_time);
  }

  void join(Terms &terms) override {
    if (formulas && formulas->uses_gradients) return join_gradient_source(terms, *formulas);
    if (formulas) terms.add_source(std::make_unique<Forcing>(terms.space, *formulas), is_stiff);
  }
  std::string stiff_key() const override { return formulas && is_stiff ? "Source/Stiff" : ""; }

 private:
  std::shared_ptr<PointFunction> formulas;
  bool is_stiff;
};

const TermRegistration<ForcingTerm> registration("source");

}  // namespace
}  // namespace crkfr
