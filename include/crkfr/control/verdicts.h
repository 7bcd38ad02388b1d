// The reasons for which any method's step is rejected.
#pragma once

#include "crkfr/control/step_control.h"
#include "crkfr/sweep/sweep.h"

namespace crkfr {

/// A formula that has given an invalid value is the input's fault, and ends the run.
class SoundFormulas final : public Verdict {
 public:
  explicit SoundFormulas(Sweep &given)
      : sweep(given), fault(sweep.surveyor.maximum_over_ranks([this](double) {
          return sweep.space.problem.fault().empty() ? 0. : 1.;
        })) {}

  std::optional<Objection> judge(const Solution &from, Solution &to, Step &step) override {
    if (to.survey[fault] > 0) sweep.check_formulas(from.u, step.time);
    return std::nullopt;
  }
  void seek_cause(const Solution &from, const Step &step) override { sweep.check_formulas(from.u, step.time); }

 private:
  Sweep &sweep;
  Reading fault;
};

/// An implicit source must have been solved for, and an explicit one must be slow enough.
class FollowedSources final : public Verdict {
 public:
  explicit FollowedSources(Sweep &given)
      : sweep(given),
        divergence(given.surveyor.maximum_over_ranks([this](double) { return sweep.converged ? 0. : 1.; })) {}

  std::optional<Objection> judge(const Solution &, Solution &to, Step &) override {
    if (to.survey[divergence] == 0) return std::nullopt;
    return Objection{Objection::shorter_step, sweep.terms.has_implicit_part()
                                                  ? "Newton's method for the stiff source does not converge"
                                                  : "the source changes too fast for the step"};
  }
  void seek_cause(const Solution &from, const Step &step) override { check_stiffness(sweep.terms, from.u, step); }

  /// Throws if a source is too stiff for the explicit tableau in this step.
  static void check_stiffness(const Terms &terms, const BatchArray &u, const Step &step);

 private:
  const Sweep &sweep;
  Reading divergence;
};

/// Densities and pressures must be positive.
class Admissibility final : public Verdict {
 public:
  explicit Admissibility(const Sweep &given) : sweep(given) {}

  std::optional<Objection> judge(const Solution &, Solution &to, Step &) override {
    if (to.survey.admissible) return std::nullopt;
    return Objection{sweep.space.settings.positivity ? Objection::shorter_step : Objection::none,
                     sweep.defects.describe()};
  }

 private:
  const Sweep &sweep;
};

/// Dry land, or a scalar at rest, has no waves by which to size a step. Those that arise within one must not outrun it.
class FollowedWaves final : public Verdict {
 public:
  explicit FollowedWaves(const Sweep &given) : sweep(given) {}

  std::optional<Objection> judge(const Solution &, Solution &to, Step &step) override {
    const double frequency = to.survey.frequency + sweep.diffusion.frequency(to.survey);
    if (step.dt * frequency < std::ldexp(2 * sweep.space.settings.cells_per_step(), step.depth)) return std::nullopt;
    return Objection{Objection::shorter_step, "the waves have outrun the step"};
  }

 private:
  const Sweep &sweep;
};

/// Keeps as much of a step as creates no entropy.
class EntropyGuard final : public Verdict {
 public:
  explicit EntropyGuard(Sweep &given);
  std::optional<Objection> judge(const Solution &from, Solution &to, Step &step) override;

 private:
  std::optional<double> relaxation_factor(const Solution &from, const Solution &to) const;

  Sweep &sweep;
  /// H, a size against which its rounding is measured, and the G that has come in.
  Reading entropy, scale, inflow;
};

}  // namespace crkfr
