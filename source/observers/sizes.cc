// Tells a system that asks for them the largest sizes that its conserved variables have at the start.
#include "crkfr/observers/observer.h"

namespace crkfr {
namespace {

class Sizes final : public Observer {
 public:
  Sizes(Parameters &, Case &input) : physics(*input.problem.physics), sizes(physics.variables.n_conserved(), -1) {}

  void remember(Memory &memory) override {
    for (std::size_t v = 0; v < sizes.size() && physics.set_sizes; ++v) memory.keep(std::to_string(v), sizes[v]);
  }

  void check(Run &run) override {
    if (!physics.set_sizes) return;
    if (sizes[0] < 0)
      std::copy_n(largest_magnitudes(run.space(), run.solution().u).begin(), sizes.size(), sizes.begin());
    physics.set_sizes(sizes);
    Stepper &stepper = run.solver.stepper();
    stepper.sweep.survey(stepper.current, run.time());
  }

 private:
  Physics &physics;
  /// Negative until they are known.
  std::vector<double> sizes;
};

const ObserverRegistration<Sizes> registration("sizes", observer_rank::changing - 10);

}  // namespace
}  // namespace crkfr
