// Tells the force that holds a bulk velocity how each step has gone, and keeps what it has learnt.
#include "crkfr/observers/observer.h"
#include "crkfr/terms/bulk_force.h"

namespace crkfr {
namespace {

class BulkVelocity final : public Observer {
 public:
  BulkVelocity(Parameters &, Case &input) : force(BulkForce::of(input.problem)) {}

  void remember(Memory &memory) override {
    for (int d = 0; d < 3 && force; ++d) memory.keep(std::string("drag_") + "xyz"[d], force -> drag[d]);
  }

  void check(Run &run) override {
    if (force) catch_up(run);
  }

  bool is_due(const Run &run) const override { return force && Observer::is_due(run); }

  void look(Run &run) override {
    force->review(run.solution().survey, run.last_step.dt);
    catch_up(run);
  }

 private:
  void catch_up(Run &run) const {
    Stepper &stepper = run.solver.stepper();
    if (force->catch_up(run.space(), stepper.current)) stepper.sweep.survey(stepper.current, run.time());
  }

  BulkForce *force;
};

const ObserverRegistration<BulkVelocity> registration("bulk velocity", observer_rank::changing - 20);

}  // namespace
}  // namespace crkfr
