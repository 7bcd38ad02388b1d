#include "crkfr/terms/terms.h"

#include "crkfr/limiters/entropy_inflow.h"
#include "crkfr/sweep/equilibrium.h"
#include "crkfr/sweep/explicit_stages.h"
#include "crkfr/sweep/imex_stages.h"
#include "crkfr/terms/diffusion_term.h"
#include "crkfr/terms/own_source.h"

namespace crkfr {

Terms::Terms(const Discretisation &discretisation, Purpose purpose, std::vector<BoundaryPatch> &patches,
             DefectLog &defects)
    : space(discretisation), forcing(space.problem.forcing ? std::make_unique<Forcing>(space) : nullptr) {
  const SchemeSettings &settings = space.settings;
  const Tableau &tableau = purpose == Purpose::step ? settings.sweep_tableau() : forward_euler();
  const bool stiff_own_source = tableau.is_imex() && space.physics.has_source();
  const bool stiff_forcing = tableau.is_imex() && forcing && space.problem.forcing_is_stiff;

  if (space.kernels->diffusion()) list.push_back(std::make_unique<DiffusionTerm>(space, patches));
  if (space.physics.has_source() && !stiff_own_source) list.push_back(std::make_unique<OwnSource>(space));
  if (forcing && !stiff_forcing) add_source(*forcing);
  if (purpose == Purpose::step && space.problem.equilibrium)
    list.push_back(std::make_unique<BalanceTerm>(equilibrium_rates(space), space.batches.size()));
  if (purpose == Purpose::step && space.problem.sponge.strength)
    add_source(*(sponge = std::make_unique<Sponge>(space)));
  if (settings.entropy_guard) list.push_back(std::make_unique<BoundaryEntropy>(space));

  StageTerms observers;
  if (settings.entropy_guard && stiff_forcing) observers.push_back(std::make_unique<SourceEntropy>(space, *forcing));
  if (stiff_own_source || stiff_forcing)
    stages = std::make_unique<ImexStages>(space, stiff_forcing ? forcing.get() : nullptr, std::move(observers));
  else
    stages = std::make_unique<ExplicitStages>(space, tableau, defects);
}

void Terms::add_source(Source &source) {
  list.push_back(std::make_unique<SourceTerm>(source));
  if (space.settings.entropy_guard) list.push_back(std::make_unique<SourceEntropy>(space, source));
}

bool Terms::has_unblended_part() const {
  return stages->has_unblended_part() ||
         std::any_of(list.begin(), list.end(), [](const auto &term) { return term->has_unblended_part(); });
}

void Terms::try_formulas(const BatchArray &u, double time) {
  if (forcing) forcing->try_on(u, time);
}

double Terms::fastest_explicit_rate(int batch, double time, ConstNodes u) const {
  const bool is_imex = space.settings.tableau->is_imex();
  const bool of_own = space.physics.has_source() && !is_imex;
  const bool of_forcing = forcing && space.problem.forcing->uses_state && !(is_imex && space.problem.forcing_is_stiff);
  if (!of_own && !of_forcing) return 0;
  return NodeSource(space, of_own, of_forcing ? forcing.get() : nullptr).fastest_rate(batch, time, u);
}

}  // namespace crkfr
