// Newton's method for a steady state, which implicit steps in a false time bring within its reach. A step is one
// iteration, and counts as 1 in t.
#pragma once

#include "crkfr/control/step_control.h"
#include "crkfr/steady/convergence.h"
#include "crkfr/steady/search_blending.h"
#include "crkfr/steady/stability.h"
#include "crkfr/steady/totals.h"

namespace crkfr {

class Steady final : public StepMethod {
 public:
  explicit Steady(Sweep &given) : sweep(given), residual(sweep), limits(residual) {}

  void take(const Step &step, const Solution &from, Solution &to) override;
  std::optional<double> own_residual(const Solution &solution) override;

  // These are about the solution whose residual was asked for last.
  double scaled_residual() const { return residual.scaled_size(); }
  /// See `FixedTotals`.
  const std::string &drifting_total();
  /// See `find_growth`.
  Growth growth();
  /// Whether the latest correction shows it to be steady, within this share of each variable's variation or as nearly
  /// as rounding allows.
  bool has_converged(double tolerance);

  /// Whether some total is the same in every state.
  bool keeps_totals();
  /// Whether it is as near its own steady state as that is to the next degree's.
  bool is_roughly_steady() const;

  /// Begins anew, for a state that a lower degree has found.
  void start_nearby();
  const Correction &latest_correction() const { return correction; }

  Residual &equations() { return residual; }

  /// Then a step only brings tracers and species within their bounds.
  bool only_confines = false;

 private:
  void begin();
  void iterate(const Solution &from, Solution &to);
  bool try_leap(const Solution &from, Solution &to);
  bool try_newton(BatchArray &u);
  bool try_smoothing(int n_steps, double most_growth, BatchArray &u);
  double fastest_pace() const;
  bool solve(Unknowns &change);
  double safe_share(const Unknowns &change);
  Unknowns unbalanced(const Unknowns &change, double share);
  double unbalanced_share(const Unknowns &change, double share);
  double rebalance(Unknowns &change);
  double held_share(const Unknowns &change) const;
  void note_correction(Unknowns change, bool is_whole);

  Sweep &sweep;
  Residual residual;
  LocalReaches limits;
  std::optional<ImplicitSteps> steps;
  /// If there are any, all cells take the same step, since that alone keeps them.
  std::optional<FixedTotals> totals;
  /// The false step, in the times that the fastest wave takes to cross a cell.
  double reach = 50, reach_of_factors = 0;
  Correction correction;
  SearchBlending blending;
  /// The residual that an iteration is to remove, and what the one before has changed.
  Unknowns imbalance, last_change;
  bool wants_factors = true, is_slow = false, has_leapt = false;
  int n_iterations = 0, n_failed_solves = 0;
};

class OneIteration final : public StepLimit {
 public:
  void apply(const Solution &, const Horizon &, Step &step) override { step.dt = 1; }
};

}  // namespace crkfr
