#include "crkfr/control/verdicts.h"

#include "crkfr/limiters/entropy_guard.h"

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

SoundFormulas::SoundFormulas(Sweep &given)
    : sweep(given), fault(sweep.surveyor.maximum_over_ranks([this](double) {
        return sweep.space.problem.fault().empty() ? 0. : 1.;
      })) {}

std::optional<Objection> SoundFormulas::judge(const Solution &from, Solution &to, Step &step) {
  if (to.survey[fault] > 0) sweep.check_formulas(from.u, step.time);
  return std::nullopt;
}

FollowedSources::FollowedSources(Sweep &given)
    : sweep(given),
      divergence(given.surveyor.maximum_over_ranks([this](double) { return sweep.converged ? 0. : 1.; })) {}

std::optional<Objection> FollowedSources::judge(const Solution &, Solution &to, Step &) {
  if (to.survey[divergence] == 0) return std::nullopt;
  return Objection{Objection::shorter_step, "Newton's method for the stiff source does not converge"};
}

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

std::optional<Objection> Admissibility::judge(const Solution &, Solution &to, Step &) {
  if (to.survey.admissible) return std::nullopt;
  return Objection{sweep.space.settings.positivity ? Objection::shorter_step : Objection::none,
                   sweep.defects.describe()};
}

EntropyGuard::EntropyGuard(Sweep &given)
    : sweep(given),
      entropy(sweep.surveyor.sum_over_cells([](const CellSpeeds &cells) { return cells.entropy; })),
      scale(sweep.surveyor.sum_over_cells([](const CellSpeeds &cells) { return cells.entropy_scale; })),
      inflow(sweep.surveyor.sum_over_ranks([this](double) { return sum_of_lanes(sweep.entropy_inflow); })) {}

std::optional<Objection> EntropyGuard::judge(const Solution &from, Solution &to, Step &step) {
  const EntropyBudget budget = {from.survey[entropy], to.survey[entropy], to.survey[inflow], to.survey[scale]};
  const std::optional<double> theta = relaxation_factor(sweep.space, from.u, to.u, budget);
  if (!theta) return Objection{Objection::more_blending, "the entropy guard finds no step that creates no entropy"};
  if (*theta == 1) return std::nullopt;
  step.theta = *theta;
  step.dt *= *theta;
  step.end = step.time + step.dt;
  relax(sweep.space, from.u, *theta, to.u);
  sweep.survey(to, step.end);
  return std::nullopt;
}

}  // namespace crkfr
