// The steady solver's blending may leave a ripple in a bow shock. It is too slight to show in the pressure, but its
// vorticity piles up at the nose, and changes the heat there by tens of per cent. This says whether that has happened.
#include "crkfr/boundaries/no_slip.h"
#include "crkfr/boundaries/state.h"
#include "crkfr/observers/observer.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// Of a supersonic stream's flux of momentum, a nose has 0.8 to 0.92 as its pressure, and a ramp far less.
constexpr double least_pitot_share = 0.75;
/// Where the pressure is within the first share of the nose's, the true heat varies by 1% on a round nose, and by a few
/// on a flat one.
constexpr double near_nose = 0.01, most_spread = 0.1;
/// Of ρv³. A wall that is as hot as the gas takes up only noise.
constexpr double least_heat = 2e-4;

class NoseHeat final : public Observer {
 public:
  NoseHeat(Parameters &, Case &input) {
    Problem &problem = input.problem;
    const Variables &variables = problem.physics->variables;
    if (problem.scheme.method != Method::steady || !variables.first_of(Field::velocity) ||
        !problem.physics->energy_index())
      return;
    for (int b = 0; b < static_cast<int>(problem.boundaries.size()); ++b)
      if (dynamic_cast<const NoSlip *>(problem.boundaries[b].get())) walls.push_back(b);
    problem.watched_boundaries.insert(problem.watched_boundaries.end(), walls.begin(), walls.end());
  }

  bool is_due(const Run &run) const override {
    return !walls.empty() && run.occasion.moment == Occasion::last && run.ending->status == "steady";
  }

  void look(Run &run) override {
    const std::vector<SurfaceNode> nodes = on_boundaries(run.solver.report(run.time()).surface, walls);
    double pitot = 0, most = -HUGE_VAL, least = HUGE_VAL;
    for (const SurfaceNode &node : nodes) pitot = std::max(pitot, node.pressure);
    pitot = mpi::max(pitot);
    for (const SurfaceNode &node : nodes)
      if (node.pressure > (1 - near_nose) * pitot) {
        most = std::max(most, node.heat);
        least = std::min(least, node.heat);
      }
    most = mpi::max(most);
    least = -mpi::max(-least);
    const Stream stream = supersonic_stream(run);
    if (stream.momentum == 0 || pitot < least_pitot_share * stream.momentum ||
        most - least <= most_spread * std::max({most, -least, least_heat * stream.power}))
      return;
    run.ending = {"unresolved",
                  Failure(ExitCode::inadmissible,
                          fmt::format("A steady solution was found and is written, but the heat at its nose is wrong: "
                                      "it varies from {:.3g} to {:.3g} where the pressure is flat. The bow shock has a "
                                      "ripple on this mesh. March in time, without Time/Steady, which captures shocks "
                                      "better. Or use more cells.",
                                      least, most))};
  }

 private:
  /// The largest p + ρv² and ρv³ that a boundary gives beyond about Mach 1.2.
  struct Stream {
    double momentum, power;
  };

  static Stream supersonic_stream(Run &run) {
    const Discretisation &space = run.space();
    const Variables::Placed &velocity = *space.physics.variables.first_of(Field::velocity);
    NodeArray gas(space.element.n_face_nodes, space.n_variables);
    Simd momentum(0.), power(0.);
    for (BoundaryPatch &patch : run.solver.stepper().sweep.patches) {
      if (!dynamic_cast<const GivenState *>(&patch.condition)) continue;
      const ConstNodes given = patch.given(0);
      space.physics.to_primitive(given, gas);
      for (int k = 0; k < patch.n_nodes; ++k) {
        Simd ram(0.), square(0.);
        for (int v = velocity.first; v < velocity.first + velocity.n_components; ++v) {
          ram += given[k][v] * gas[k][v];
          square += gas[k][v] * gas[k][v];
        }
        const Simd p = gas[k][*space.physics.energy_index()];
        momentum = max(momentum, select(ram > 2. * p, ram + p, Simd(0.)));
        power = max(power, ram * sqrt(square));
      }
    }
    return {mpi::max(largest(momentum)), mpi::max(largest(power))};
  }

  std::vector<int> walls;
};

const ObserverRegistration<NoseHeat> registration("nose heat", observer_rank::ending + 50);

}  // namespace
}  // namespace crkfr
