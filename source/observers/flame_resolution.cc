// A flame's speed comes from diffusion across a thin zone. If the cells do not resolve that, or the gas has no
// transport, the scheme's own diffusion takes its place, and the speed is that of the mesh. This ends such a run.
#include "crkfr/chemistry/reactions.h"
#include "crkfr/gases/thermodynamics.h"
#include "crkfr/observers/observer.h"
#include "crkfr/support/mpi.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

constexpr long steps_between_gauges = 100;
/// Within a cell of a flame, T varies by more than the first factor, and p by less than the second.
constexpr double least_contrast = 1.25, most_compression = 1.1;
/// The share of a flame's rise in T that falls to one subcell, on average. The speed's error goes with its cube,
/// and is 3% here, for hydrogen's mechanism as for one reaction of methane.
constexpr double most_steepness = 0.11;
/// A front counts once it has released so many times the heat that its cells hold. A spark has not.
constexpr double least_turnover = 2;

/// Sums over cells.
struct Heat {
  /// What all release, and what those in flames do.
  double released = 0, in_flames = 0;
  /// Of the cells in flames: the heat that they hold, the rise of T across a subcell, its square, and its product with
  /// the cell's width.
  double held_in_flames = 0, rise = 0, squared_rise = 0, rise_by_width = 0;
  double coldest = Range::infinity, hottest = 0;
};

/// Looks at polynomials, and at the shadows of captured cells.
class FlameGauge {
 public:
  explicit FlameGauge(const Discretisation &discretisation)
      : space(discretisation),
        physics(space.physics),
        w(space.new_batch()),
        coldest(1, space.n_variables),
        rates(coldest),
        temperatures(space.element.n_nodes, 1) {}

  /// Returns the lanes that are in a flame.
  Mask add(int batch, ConstNodes u, Heat &sums) {
    physics.to_primitive(u, w);
    const Mask is_flame = find_flames(u);
    for (int node = 0; node < u.n_nodes(); ++node) {
      const Thermal gas = physics.gas->thermal(w[node]);
      const Simd volume = space.batches.volume_weight(batch, node), in_flame = select(is_flame, volume, Simd(0.));
      const Simd release = max(physics.reactions->production(w[node], gas.temperature, rates[0]), Simd(0.));
      sums.released += sum_of_lanes(volume * release);
      sums.in_flames += sum_of_lanes(in_flame * release);
      sums.held_in_flames +=
          sum_of_lanes(in_flame * physics.gas->density(w[node]) * gas.heat_capacity * gas.temperature);
      sums.coldest = std::min(sums.coldest, smallest(select(is_flame, gas.temperature, Simd(Range::infinity))));
      sums.hottest = std::max(sums.hottest, largest(select(is_flame, gas.temperature, Simd(0.))));
      add_rise(batch, node, in_flame, sums);
    }
    return is_flame;
  }

  /// Whether the coldest gas of one of those cells would stay so by itself. If not, it needs no flame to burn.
  bool waits_for_flame(const Mask &cells, double time) {
    const Simd times = select(cells, Simd(time), Simd(0.)), before = temperature_of(coldest);
    physics.reactions->follow({&times, 1, 1}, coldest);
    return any(cells & (temperature_of(coldest) < least_contrast * before));
  }

 private:
  Simd temperature_of(ConstNodes state) {
    physics.to_primitive(state, rates);
    return physics.gas->thermal(rates[0]).temperature;
  }

  Mask find_flames(ConstNodes u) {
    const int p = physics.energy_index().value_or(0);
    Simd least(Range::infinity), most(0.), lowest = least, highest = most;
    for (int node = 0; node < u.n_nodes(); ++node) {
      const Simd own = *temperatures[node] = physics.gas->thermal(w[node]).temperature;
      for (int v = 0; v < u.width(); ++v) coldest[0][v] = select(own < least, u[node][v], coldest[0][v]);
      least = min(least, own);
      most = max(most, own);
      lowest = min(lowest, w[node][p]);
      highest = max(highest, w[node][p]);
    }
    return (most > least_contrast * least) & (highest < most_compression * lowest);
  }

  /// Along the direction in which T changes most.
  void add_rise(int batch, int node, const Simd &volume, Heat &sums) const {
    const Element &element = space.element;
    Simd most(0.), width(0.);
    for (int d = 0; d < element.dim; ++d) {
      const int i = element.index_along(node, d);
      Simd slope(0.);
      for (int j = 0; j < element.n; ++j)
        slope += element.derivative(i, j) * *temperatures[node + (j - i) * power(element.n, d)];
      const Vec<Simd, 3> gradient(space.batches.reference_gradient(batch, node, d));
      width = select(abs(slope) > most, 1. / sqrt(dot(gradient, gradient)), width);
      most = max(most, abs(slope));
    }
    const Simd rise = most / static_cast<Real>(subcells_per_direction(element.degree));
    sums.rise += sum_of_lanes(volume * rise);
    sums.squared_rise += sum_of_lanes(volume * rise * rise);
    sums.rise_by_width += sum_of_lanes(volume * rise * width);
  }

  const Discretisation &space;
  const Physics &physics;
  NodeArray w, coldest, rates, temperatures;
};

class FlameResolution final : public Observer {
 public:
  FlameResolution(Parameters &, Case &input) : is_needed(input.problem.physics->reactions != nullptr) {}

  void remember(Memory &memory) override {
    if (!is_needed) return;
    memory.keep("released", released);
    memory.keep("in_flames", in_flames);
    memory.keep("by_steepness", by_steepness);
    memory.keep("by_width", by_width);
    memory.keep("most_held", most_held);
    memory.keep("has_cold_side", has_cold_side);
    memory.keep("looked_at", looked_at);
    memory.keep("steps", steps);
  }

  bool is_due(const Run &run) const override {
    if (!is_needed || !run.solver.has_solution()) return false;
    if (run.occasion.moment == Occasion::last) return !run.ending->failure;
    return !run.seeks_steady_state() && run.progress.short_steps >= steps + steps_between_gauges;
  }

  void look(Run &run) override {
    const bool is_last = run.occasion.moment == Occasion::last;
    if (!is_last || run.seeks_steady_state()) add_heat(run);
    const bool has_moved = run.seeks_steady_state() || in_flames > least_turnover * most_held;
    const bool is_resolved = run.space().kernels.diffusion && by_steepness <= most_steepness * in_flames;
    if (is_resolved || !has_cold_side || !has_moved || !(2 * in_flames > released)) return;
    if (is_last)
      run.ending = {"unresolved", Failure(ExitCode::inadmissible, "The results are written, but " + complaint(run))};
    else if (!std::exchange(has_warned, true))
      run.console.warning(fmt::format("At t = {:.6g}, {} If that stays so, the run will end with an error.", run.time(),
                                      complaint(run)));
  }

 private:
  void add_heat(Run &run) {
    FlameGauge gauge(run.space());
    Heat now;
    for (int batch = 0; batch < run.space().batches.size(); ++batch)
      if (const Mask flames = gauge.add(batch, run.solution().u[batch], now); any(flames) && !has_cold_side)
        has_cold_side = run.seeks_steady_state() || gauge.waits_for_flame(flames, run.end_time);
    has_cold_side = mpi::any(has_cold_side);
    now.coldest = -now.coldest;
    mpi::reduce({&now.coldest, &now.hottest},
                {&now.released, &now.in_flames, &now.held_in_flames, &now.rise, &now.squared_rise, &now.rise_by_width});
    const double span = run.seeks_steady_state() ? 1 : run.time() - std::exchange(looked_at, run.time());
    steps = run.progress.short_steps;
    released += span * now.released;
    if (!(now.rise > 0)) return;
    in_flames += span * now.in_flames;
    by_steepness += span * now.in_flames * now.squared_rise / (now.rise * (now.hottest + now.coldest));
    by_width += span * now.in_flames * now.rise_by_width / now.rise;
    most_held = std::max(most_held, now.held_in_flames);
  }

  std::string complaint(const Run &run) const {
    if (!run.space().kernels.diffusion)
      return "a flame moves by the scheme's own diffusion, so its speed is that of the mesh. Set Equations/Transport = "
             "mixture averaged.";
    // A flame that is too coarse thickens, and so hides a part of what it needs.
    const double width = by_width / in_flames, ratio = by_steepness / (most_steepness * in_flames);
    return fmt::format(
        "the flame is not resolved, so its speed is wrong. Its cells are {:.2g} wide, and it needs about {:.2g} or "
        "less. Use more cells, or Adaptation/Levels.",
        width, 0.9 * width / (ratio * ratio));
  }

  bool is_needed, has_cold_side = false, has_warned = false;
  /// The heat over the time so far: all, that of flames, and that times their steepness and their cells' width.
  double released = 0, in_flames = 0, by_steepness = 0, by_width = 0;
  double most_held = 0, looked_at = 0;
  long steps = 0;
};

const ObserverRegistration<FlameResolution> registration("flame resolution", observer_rank::ending + 50);

}  // namespace
}  // namespace crkfr
