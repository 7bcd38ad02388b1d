// Says when a mixture becomes hotter than its mechanism's data reach.
#include "crkfr/chemistry/species_data.h"
#include "crkfr/gases/thermodynamics.h"
#include "crkfr/observers/observer.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// Of the mass. Less of a species hardly changes the heat capacity.
constexpr double least_share_that_counts = 0.01;

std::string too_hot(const Discretisation &space, const BatchArray &u) {
  const Variables &variables = space.physics.variables;
  NodeArray w = space.new_batch();
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.physics.to_primitive(u[batch], w);
    for (int node = 0; node < space.element.n_nodes; ++node) {
      const Simd temperature = space.physics.gas->thermal(w[node]).temperature,
                 least = least_share_that_counts * space.physics.gas->density(w[node]);
      for (std::size_t k = 0; k < variables.hottest.size(); ++k)
        if (const double found = largest(select(w[node][k] > least, temperature, Simd(0.)));
            found > hot_margin * variables.hottest[k])
          return fmt::format("the gas has {:.0f} K, but the data of {} end at {:.0f} K", found,
                             in_quotes(variables.species[k]), variables.hottest[k]);
    }
  }
  return {};
}

class HotSpecies final : public Observer {
 public:
  HotSpecies(Parameters &, Case &input) : is_watching(!input.problem.physics->variables.hottest.empty()) {}

  bool is_due(const Run &run) const override {
    return is_watching && run.solver.has_solution() &&
           (run.seeks_steady_state() ? run.occasion.moment == Occasion::last : run.occasion.is_frame);
  }

  void look(Run &run) override {
    const std::string found = mpi::first_nonempty(too_hot(run.space(), run.solution().u));
    is_watching = found.empty();
    if (!is_watching)
      run.console.warning(fmt::format("At t = {:.6g}, {}. Its heat capacity is taken as constant from {} times that.",
                                      run.time(), found, hot_margin));
  }

 private:
  bool is_watching;
};

const ObserverRegistration<HotSpecies> registration("hot species");

}  // namespace
}  // namespace crkfr
