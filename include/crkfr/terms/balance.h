// Applies the scheme to the departure from an equilibrium u_e, by taking from each part of a step what
// it gives for u_e. Each of these parts conserves mass, so the difference does.
#pragma once

#include "crkfr/discretisation/stage_term.h"

namespace crkfr {

/// The rates of change of u_e.
struct EquilibriumRates {
  /// Of an inner stage: L with all terms.
  BatchArray stage;
  /// What the faces add to that, without blending.
  BatchArray faces;
  /// The whole rate at α = 1. It is empty if the scheme never blends.
  BatchArray first_order;
};

class BalanceTerm final : public StageTerm {
 public:
  BalanceTerm(EquilibriumRates of_equilibrium, int batch_count)
      : rates(std::move(of_equilibrium)), n_batches(batch_count) {}

  /// As a part of L, so that blending scales it.
  void add(const Stage &stage, Prediction &) override {
    add_scaled(stage.rate, Simd(-1.), rates.stage[stage.batch], stage.rate);
    // These come from memory, and would keep the core waiting.
    const int next = std::min(stage.batch + 1, n_batches - 1);
    if (stage.index == 1) prefetch(rates.stage[next]);
    if (stage.index == 2) prefetch(rates.faces[stage.batch]);
  }

  void correct(int batch, const FacePairs &, const Simd &blending, Nodes rate) override {
    add_scaled(rate, blending - 1., rates.faces[batch], rate);
    if (any(blending > Simd(0.))) add_scaled(rate, -blending, rates.first_order[batch], rate);
  }

 private:
  static void prefetch(ConstNodes values) {
    for (int i = 0; i < values.size(); ++i) __builtin_prefetch(values.data() + i, 0, 2);
  }

  EquilibriumRates rates;
  int n_batches;
};

}  // namespace crkfr
