// Newton's method for a steady state, which implicit steps in a false time bring within its reach. A step is one
// iteration, and counts as 1 in t.
#pragma once

#include "crkfr/control/step_control.h"
#include "crkfr/steady/stability.h"
#include "crkfr/steady/totals.h"

namespace crkfr {

class Steady final : public StepMethod {
 public:
  explicit Steady(Sweep &given) : sweep(given), residual(sweep) {}

  void take(const Step &step, const Solution &from, Solution &to) override;
  std::optional<double> own_residual(const Solution &solution) override;

  // These are about the solution whose residual was asked for last.
  double scaled_residual() const { return residual.scaled_size(); }
  /// See `FixedTotals`.
  const std::string &drifting_total();
  /// See `find_growth`.
  Growth growth();

  /// Whether the false step has grown so long that it no longer slows the search.
  bool is_newtons() const { return reach > 1e6; }

 private:
  void begin();
  bool try_newton(BatchArray &u);
  bool try_smoothing(double most_growth, BatchArray &u);
  double fastest_pace() const;
  void set_step();
  bool solve(Unknowns &change);
  double safe_share(const Unknowns &change);
  double unbalanced_share(const Unknowns &change, double share);
  void hold_blending(const Solution &from, Solution &to);

  Sweep &sweep;
  Residual residual;
  std::optional<ImplicitSteps> steps;
  /// If there are any, all cells take the same step, since that alone keeps them.
  std::optional<FixedTotals> totals;
  /// The false step, in the times that the fastest wave takes to cross a cell.
  double reach = 50;
  bool wants_factors = true, holds_blending = false;
  int n_iterations = 0;
};

class OneIteration final : public StepLimit {
 public:
  void apply(const Solution &, const Horizon &, Step &step) override { step.dt = 1; }
};

}  // namespace crkfr
