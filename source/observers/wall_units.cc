// A Reynolds-averaged flow needs nodes in the viscous layer of its walls. This says whether it has them.
#include "crkfr/boundaries/no_slip.h"
#include "crkfr/observers/observer.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// From here on a flat plate's friction is off by some per cent.
constexpr double most_y_plus = 6;
/// Of the walls' friction. Any edge has a large y⁺.
constexpr double most_coarse_share = 0.2;

class WallUnits final : public Observer {
 public:
  WallUnits(Parameters &, Case &input) {
    Problem &problem = input.problem;
    for (int b = 0; b < static_cast<int>(problem.boundaries.size()) && problem.physics->viscosity; ++b)
      if (dynamic_cast<const NoSlip *>(problem.boundaries[b].get())) walls.push_back(b);
    problem.watched_boundaries.insert(problem.watched_boundaries.end(), walls.begin(), walls.end());
  }

  bool is_due(const Run &run) const override {
    return !walls.empty() && run.occasion.moment == Occasion::last && run.ending->status != "failed";
  }

  void look(Run &run) override {
    double most = 0;
    std::vector<double> frictions = {0, 0};
    for (const SurfaceNode &node : on_boundaries(run.solver.report(run.time()).surface, walls)) {
      most = std::max(most, node.y_plus());
      frictions[node.y_plus() > most_y_plus ? 1 : 0] += node.area * node.friction();
    }
    frictions = mpi::sum(frictions);
    const std::string finding = fmt::format("The first node off the walls is at y+ = {:.3g} at most.", mpi::max(most));
    run.console.line(finding);
    const double share = frictions[1] / (frictions[0] + frictions[1]);
    if (share > most_coarse_share && !run.ending->failure && run.ending->status != "maximum steps")
      run.ending = {
          "unresolved",
          Failure(ExitCode::inadmissible,
                  fmt::format("{} It is beyond {:g} for {:.0f}% of their friction, which is therefore wrong. "
                              "The results are written. Make the cells at the walls thinner, for a y+ of about 2.",
                              finding, most_y_plus, 100 * share))};
  }

 private:
  std::vector<int> walls;
};

const ObserverRegistration<WallUnits> registration("wall units", observer_rank::ending + 50);

}  // namespace
}  // namespace crkfr
