// Refuses a start with a tracer, a species or a phase out of its bounds, and ends a run that takes one out.
#include "crkfr/discretisation/bounds.h"
#include "crkfr/observers/observer.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// A stiff reaction may overshoot by a little as it burns out.
constexpr double harmless_share = 0.01;

/// Collective.
std::string describe_breach(const Discretisation &space, const BatchArray &u, double share) {
  NodeArray primitives = space.new_batch();
  std::string text;
  for (int batch = 0; batch < space.batches.size() && text.empty(); ++batch) {
    space.physics.to_primitive(u[batch], primitives);
    if (const auto breach = find_out_of_bounds(space.physics.variables, primitives, share)) {
      const CellKey &cell = space.mesh.cell(space.batches.cell(batch, breach->lane));
      text = breach->text + ", at " + to_text(space.geometry.points(cell)[breach->node], space.element.dim);
    }
  }
  return mpi::first_nonempty(text);
}

class Bounds final : public Observer {
 public:
  Bounds(Parameters &parameters, Case &input)
      : has_tracers(!input.problem.physics->variables.tracers().empty() &&
                    parameters.file.find("Equations", "Tracers") != nullptr) {}

  void check(Run &run) override {
    if (run.space().physics.n_stocks == 0 || run.progress.steps > 0) return;
    if (const std::string breach = describe_breach(run.space(), run.solution().u, slack_of_input); !breach.empty())
      throw bad_input("In the initial condition, " + breach + "." + advice());
  }

  bool is_due(const Run &run) const override {
    if (run.space().physics.n_stocks == 0) return false;
    if (!run.seeks_steady_state()) return run.occasion.is_row;
    return run.occasion.moment == Occasion::last && !run.ending->failure;
  }

  /// The scheme would no longer carry such a variable as it should.
  void look(Run &run) override {
    const std::string breach = describe_breach(run.space(), run.solution().u, harmless_share);
    if (breach.empty()) return;
    throw Failure(
        ExitCode::inadmissible,
        run.seeks_steady_state()
            ? "The steady solver keeps no bounds, and " + breach +
                  ". March in time, without Time/Steady, or use smaller cells there." + advice()
            : fmt::format("At t = {:.6g}, {}. The fluxes keep the bounds, but a source or an inlet may not.{}",
                          run.time(), breach, advice()));
  }

 private:
  std::string advice() const { return has_tracers ? " Equations/Tracer bounds may be wider, or none." : ""; }

  bool has_tracers;
};

const ObserverRegistration<Bounds> registration("bounds");

}  // namespace
}  // namespace crkfr
