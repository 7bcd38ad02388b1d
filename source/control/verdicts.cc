#include "crkfr/control/verdicts.h"

#include "crkfr/terms/source_watch.h"

#include <fmt/format.h>

namespace crkfr {

void FollowedSources::check_stiffness(const Terms &terms, const BatchArray &u, const Step &step) {
  const Tableau &tableau = *terms.space.settings.tableau;
  const double limit = most_stiffness(tableau);
  const double stiffness = terms.fastest_explicit_rate(u, step.time, limit / step.dt) * step.dt;
  if (!(stiffness > limit)) return;
  const std::string finding = fmt::format("the source is stiff: it acts {:.3g} times faster than a step", stiffness);
  if (tableau.is_imex())
    give_up(step.time,
            fmt::format("{}. To have {} treat it implicitly, set Source/Stiff = true", finding, tableau.name));
  give_up(
      step.time,
      fmt::format("{}, which {} cannot follow. Use an IMEX tableau: set Scheme/Tableau = imex2 or imex3{}", finding,
                  tableau.name, terms.maybe_stiff.empty() ? "" : ", and Source/Stiff = true for formulas in Source"));
}

}  // namespace crkfr
