// The one loop that proposes a step, tries it, judges it and repeats it. All functions are collective.
#pragma once

#include "crkfr/control/step.h"
#include "crkfr/discretisation/solution.h"

namespace crkfr {

/// Turns sweeps into a step.
class StepMethod {
 public:
  virtual ~StepMethod() = default;
  /// `to` gets the new solution and its survey. `from` survives, in case the step is rejected.
  virtual void take(const Step &step, const Solution &from, Solution &to) = 0;
  /// The most that `Step::depth` may be.
  virtual int max_depth() const { return 0; }
  /// The history's residual, if the method's steps do not tell it. This also finds the loads on boundaries.
  virtual std::optional<double> own_residual(const Solution & /*solution*/) { return std::nullopt; }
};

class StepLimit {
 public:
  virtual ~StepLimit() = default;
  /// Lowers the step's dt or its depth, if it must.
  virtual void apply(const Solution &start, const Horizon &horizon, Step &step) = 0;
};

struct Objection {
  enum Remedy { shorter_step, more_blending, none };
  Remedy remedy;
  /// Continues "In the step from t = 1, ".
  std::string reason;
};

class Verdict {
 public:
  virtual ~Verdict() = default;
  /// Those before it in the list have found nothing. The last may also shorten the step that it accepts.
  virtual std::optional<Objection> judge(const Solution &from, Solution &to, Step &step) = 0;
  /// After a step's first rejection, by any verdict. Throws if it knows a cause that no repetition cures.
  virtual void seek_cause(const Solution & /*from*/, const Step & /*step*/) {}
};

class StepControl {
 public:
  /// The longest step that all limits allow.
  Step propose(const Solution &start, const Horizon &horizon, int depth, double least_blending = 0) const;
  /// Returns the step that has made `to`. If none succeeds it throws a Failure.
  Step advance(const Solution &from, Solution &to, const Horizon &horizon);

  std::unique_ptr<StepMethod> method;
  /// Each in the order in which they are asked.
  std::vector<std::unique_ptr<StepLimit>> limits;
  std::vector<std::unique_ptr<Verdict>> verdicts;
  long n_rejected = 0;

 private:
  std::optional<Objection> judge(const Solution &from, Solution &to, Step &step);
  Step retreat(Step step, const Objection &objection, int repetitions, const Solution &from, const Horizon &horizon);
};

/// Ends the run in the step from `time`.
[[noreturn]] void give_up(double time, const std::string &reason);

}  // namespace crkfr
