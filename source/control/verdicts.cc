#include "crkfr/control/verdicts.h"

#include <fmt/format.h>
#include <numeric>

namespace crkfr {
namespace {

/// The largest kΔt at which the explicit tableau still damps u′ = −ku.
double stability_limit(const Tableau &tableau) {
  for (int hundredths = 1;; ++hundredths) {
    const double z = 0.01 * hundredths;
    std::vector<double> stages = {1};
    for (const std::vector<double> &row : tableau.a)
      stages.push_back(1 - z * std::inner_product(row.begin(), row.end(), stages.begin(), 0.));
    if (std::abs(stages.back()) >= 1) return z;
  }
}

}  // namespace

void FollowedSources::check_stiffness(const Terms &terms, const BatchArray &u, const Step &step) {
  // An unstable source speeds the flow up until the step has shrunk to the limit itself, and there it stays.
  constexpr double margin = 0.95;
  const Tableau &tableau = *terms.space.settings.tableau;
  const double limit = margin * stability_limit(tableau);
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
