// Refuses a start with a tracer, a species or a phase out of its bounds, and ends a run that takes one out.
#include "crkfr/discretisation/bounds.h"
#include "crkfr/observers/observer.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// A stiff reaction may overshoot by a little as it burns out.
constexpr double harmless_share = 0.01;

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
            ? "In the steady state, " + breach +
                  ". A source or an inlet may be the cause, or cells that are far too large." + advice()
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
