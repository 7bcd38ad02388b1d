// On dry land no wave limits the step, which would then pass over a shower or a flood that is still to come.
#include "crkfr/observers/observer.h"

namespace crkfr {
namespace {

constexpr double fewest_steps = 1000;

class DrySpells final : public Observer {
 public:
  DrySpells(Parameters &, Case &) {}

  void plan(Run &run, Horizon &horizon) override {
    const auto &formulas = run.input.problem.formulas;
    if (run.space().physics.has_dry_land &&
        std::any_of(formulas.begin(), formulas.end(), [](const auto &formula) { return formula->uses_time; }))
      horizon.land_at(run.time() + run.end_time / fewest_steps);
  }
  bool is_due(const Run &) const override { return false; }
};

const ObserverRegistration<DrySpells> registration("dry spells", observer_rank::changing);

}  // namespace
}  // namespace crkfr
