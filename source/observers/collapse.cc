// Ends a run whose step has collapsed, and says where. It would otherwise crawl for ever, or reach `Maximum steps` with
// a solution that has gone wrong.
#include "crkfr/observers/observer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace crkfr {
namespace {

/// The step has collapsed if its mean over a stretch of steps is so much shorter than in the best stretch, no longer
/// than in the last one, and too short to reach the end. A blast that is set off late passes, since its step recovers.
constexpr double deepest_fall = 1e-4, most_steps_left = 1e6;
constexpr long stretch = 100;

/// The node that sets the step. Collective.
std::string describe_fastest_node(const Discretisation &space, const BatchArray &u) {
  const Variables &variables = space.physics.variables;
  NodeArray gradient(1, 3), speed(1, 1), primitives(1, space.n_variables);
  double most = -1;
  std::string text;
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node) {
      const ConstNodes state = u[batch].nodes(node, 1);
      Simd frequency(0.);
      for (int d = 0; d < space.element.dim; ++d) {
        const auto of_direction = space.batches.reference_gradient(batch, node, d);
        for (int i = 0; i < 3; ++i) gradient[0][i] = of_direction[i];
        space.physics.speed(state, gradient, speed);
        frequency += *speed[0];
      }
      if (!(largest(frequency) > most)) continue;
      most = largest(frequency);
      int l = 0;
      while (lane(frequency, l) != most) ++l;
      space.physics.to_primitive(state, primitives);
      std::vector<std::string> values(variables.n_named());
      for (int v = 0; v < variables.n_named(); ++v)
        values[v] = fmt::format("{} = {:.3g}", variables.primitive_names[v], lane(primitives[0][v], l));
      const Coordinates point = space.geometry.points(space.mesh.cell(space.batches.cell(batch, l)))[node];
      text = fmt::format("at {}, where {}", to_text(point, space.element.dim), fmt::join(values, ", "));
    }
  return mpi::first_nonempty(most == mpi::max(most) ? text : "");
}

class Collapse final : public Observer {
 public:
  Collapse(Parameters &, Case &) {}

  void remember(Memory &memory) override {
    memory.keep("longest", longest);
    memory.keep("sum", sum);
    memory.keep("last_mean", last_mean);
    memory.keep("count", count);
  }

  bool is_due(const Run &run) const override { return Observer::is_due(run) && !run.seeks_steady_state(); }

  void look(Run &run) override {
    sum += std::ldexp(run.last_step.dt, -run.last_step.depth);
    if (++count < stretch) return;
    const double mean = std::exchange(sum, 0) / static_cast<double>(std::exchange(count, 0));
    const bool recovers = mean > std::exchange(last_mean, mean);
    // Refining may shorten it by this much.
    longest = std::max(longest, std::ldexp(mean, -run.input.adaptation.levels));
    if (recovers || mean > deepest_fall * longest || run.end_time - run.time() < most_steps_left * mean) return;
    const Physics &physics = run.space().physics;
    throw Failure(
        ExitCode::inadmissible,
        fmt::format("At t = {:.8g} the step has collapsed to {:.3g}, and the end is {:.2g} steps away. The "
                    "waves are fastest {}. If that state is real, set Time/End to a time that it can reach.{}",
                    run.time(), mean, (run.end_time - run.time()) / mean,
                    describe_fastest_node(run.space(), run.solution().u),
                    physics.has_bottom && !physics.has_dry_land
                        ? " Water that runs dry needs the built-in system 'shallow water'."
                        : ""));
  }

 private:
  double longest = 0, sum = 0, last_mean = 0;
  long count = 0;
};

const ObserverRegistration<Collapse> registration("collapse", observer_rank::ending + 50);

}  // namespace
}  // namespace crkfr
