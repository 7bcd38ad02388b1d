// The source −σ(x) (u − u_b), which swallows what would otherwise reflect off a boundary.
#pragma once

#include "crkfr/terms/source.h"

namespace crkfr {

class Sponge final : public Source {
 public:
  /// Collective.
  explicit Sponge(const Discretisation &discretisation);

  bool acts_on(int batch) const override { return slots[batch] >= 0; }
  ConstNodes on_batch(int batch, double time, ConstNodes u) override;
  void add(const Stage &stage, Nodes average) override;

  /// What it adds to ω, so that σ Δt stays below 1: at most, and in each cell.
  double frequency = 0;
  SimdArray frequencies;

 private:
  /// Calls `action(index, value)` for each number of the source.
  template <class Action>
  void for_each_value(int batch, double time, ConstNodes u, const Action &action);
  void evaluate_state(int slot, double time, Nodes state);

  const Discretisation &space;
  PointFunction &formulas;
  /// Only the batches in which σ is not 0 keep anything.
  std::vector<int> slots;
  BatchArray strengths, points, states;
  NodeArray latest;
};

}  // namespace crkfr
