// Waves size a step for themselves alone. Where they are slow, or absent as on dry land, it would pass over a shower or
// a swing of a formula in t, or take a whole reaction in one stride.
#include "crkfr/control/time_probe.h"
#include "crkfr/observers/observer.h"

namespace crkfr {
namespace {

/// As shares of the run: the shortest pulse that is sure to be seen, and the shortest step that is asked for.
constexpr double shortest_pulse = 1. / (1 << 16), shortest_request = 1. / (1 << 20);
/// Of a system of formulas with a source.
constexpr double fewest_steps = 200;
constexpr int most_candidates = 256;

class SlowWaves final : public Observer {
 public:
  SlowWaves(Parameters &parameters, Case &) : has_formulas(parameters.formula_system != nullptr) {}

  void open(Run &run) override {
    for (const std::shared_ptr<PointFunction> &formula : run.input.problem.formulas)
      if (formula->uses_time && std::isfinite(run.end_time))
        probes.emplace_back(*formula, candidates(run, *formula), 3 + 4 * run.space().n_variables, run.end_time);
  }

  void plan(Run &run, Horizon &horizon) override {
    if (run.seeks_steady_state() || (probes.empty() && !has_formulas)) return;
    Stepper &stepper = run.solver.stepper();
    const double usual = std::min(stepper.shortest_step().dt, run.end_time - run.time());
    const bool reacts = has_formulas && (run.space().physics.has_source || !stepper.sweep.terms.sources.empty());
    double dt = reacts ? std::min(usual, run.end_time / fewest_steps) : usual;
    const auto is_followed = [&](TimeProbe &probe) {
      return probe.is_followed(run.time(), dt, 2 + static_cast<int>(dt / (shortest_pulse * run.end_time)));
    };
    while (dt > shortest_request * run.end_time && !std::all_of(probes.begin(), probes.end(), is_followed)) dt /= 2;
    if (dt < usual && run.time() + dt < horizon.until) horizon.land_at(run.time() + dt);
  }

  bool is_due(const Run &) const override { return false; }

 private:
  /// Nodes all over where a formula acts. Their gradients count as 0.
  static std::vector<SimdArray> candidates(Run &run, const PointFunction &formula) {
    const Discretisation &space = run.space();
    std::vector<SimdArray> all;
    const auto add = [&](const Simd *point) -> SimdArray & {
      SimdArray &site = all.emplace_back(3 + 4 * space.n_variables, Simd(0.));
      std::copy_n(point, 3, site.begin());
      return site;
    };
    for (const BoundaryPatch &patch : run.solver.stepper().sweep.patches)
      if (patch.condition.formulas.get() == &formula) add(patch.points[patch.n_nodes / 2]);
    if (acts_on_boundary(space.problem, formula)) return all;
    const BatchArray points = node_points(space);
    const long n_nodes = static_cast<long>(space.batches.size()) * space.element.n_nodes;
    for (long i = 0; i < n_nodes; i += n_nodes / most_candidates | 1) {
      const auto batch = static_cast<int>(i / space.element.n_nodes),
                 node = static_cast<int>(i % space.element.n_nodes);
      space.physics.to_primitive(run.solution().u[batch].nodes(node, 1),
                                 {&add(points[batch][node])[3], 1, space.n_variables});
    }
    return all;
  }

  bool has_formulas;
  std::vector<TimeProbe> probes;
};

// After all that may bring the horizon nearer.
const ObserverRegistration<SlowWaves> registration("slow waves", observer_rank::saving + 15);

}  // namespace
}  // namespace crkfr
