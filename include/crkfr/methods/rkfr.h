// RKFR, the usual method of lines: one sweep for each stage.
#pragma once

#include "crkfr/methods/compact.h"

namespace crkfr {

class Rkfr final : public StepMethod {
 public:
  explicit Rkfr(Sweep &given);
  void take(const Step &step, const Solution &from, Solution &to) override;

 private:
  Sweep &sweep;
  Solution stage;
  /// uⁿ + Δt Σ b_j rate_j over the stages so far.
  BatchArray sum;
};

}  // namespace crkfr
