// The reasons for which any method's step is rejected.
#pragma once

#include "crkfr/control/step_control.h"
#include "crkfr/sweep/sweep.h"

namespace crkfr {

/// A formula that has given an invalid value is the input's fault, and ends the run.
class SoundFormulas final : public Verdict {
 public:
  explicit SoundFormulas(Sweep &given);
  std::optional<Objection> judge(const Solution &from, Solution &to, Step &step) override;
  void seek_cause(const Solution &from, const Step &step) override { sweep.check_formulas(from.u, step.time); }

 private:
  Sweep &sweep;
  Reading fault;
};

/// An implicit source must have been solved for, and an explicit one must be slow enough.
class FollowedSources final : public Verdict {
 public:
  explicit FollowedSources(Sweep &given);
  std::optional<Objection> judge(const Solution &from, Solution &to, Step &step) override;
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
  std::optional<Objection> judge(const Solution &from, Solution &to, Step &step) override;

 private:
  const Sweep &sweep;
};

/// Keeps as much of a step as creates no entropy.
class EntropyGuard final : public Verdict {
 public:
  explicit EntropyGuard(Sweep &given);
  std::optional<Objection> judge(const Solution &from, Solution &to, Step &step) override;

 private:
  Sweep &sweep;
  Reading entropy, scale, inflow;
};

}  // namespace crkfr
