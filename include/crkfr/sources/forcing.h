// The user's source at the nodes. Formulas are slow, so it evaluates as few as it can.
#pragma once

#include "crkfr/discretisation/stage_term.h"

namespace crkfr {

class Forcing {
 public:
  explicit Forcing(const Discretisation &discretisation);

  /// The source on a whole batch, valid until the next call.
  ConstNodes on_batch(int batch, double time, ConstNodes u);
  void at_node(int batch, int node, double time, const Simd *u, Simd *values);
  /// Evaluates it on a solution, so that its faults show.
  void try_on(const BatchArray &u, double time);

 private:
  const Discretisation &space;
  PointFunction &function;
  BatchArray points;
  /// All values, if they depend on the place alone.
  BatchArray steady;
  NodeArray latest, primitives;
  std::pair<int, double> latest_batch_and_time = {-1, 0};
};

/// The user's source as an explicit term.
class ForcingTerm final : public StageTerm {
 public:
  explicit ForcingTerm(Forcing &user_source) : forcing(user_source) {}

  bool needs_state(int) const override { return true; }
  bool has_unblended_part() const override { return true; }
  void add(const Stage &stage, Prediction &result) override;

 private:
  Forcing &forcing;
};

}  // namespace crkfr
