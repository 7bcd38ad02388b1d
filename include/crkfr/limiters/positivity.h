// Scaling towards the mean (Zhang and Shu, 2010), which keeps states admissible and their mean as it is.
#pragma once

#include "crkfr/limiters/limiter.h"

namespace crkfr {

class PositivityLimiter final : public Limiter {
 public:
  explicit PositivityLimiter(const Physics &system);

  /// Scales states until each density, then each pressure, is at least a tenth of the lesser of two values: the mean
  /// state's, and the mean of the nodes' own. The first alone would not do, as the mean state's pressure holds the
  /// variance of v and B. The weights give a mean and add up to 1. It leaves alone the lanes that need nothing, those
  /// that are not `allowed`, and those whose mean is inadmissible.
  ///
  /// With an `equilibrium`, the rule is for the ratios to that, and the states are scaled towards its shape.
  void scale(Nodes states, const SimdArray &weights, const Mask &allowed = all_lanes(), ConstNodes equilibrium = {});

  void apply(const LimitedCells &cells) override {
    if (any(cells.is_low)) scale(cells.u, cells.weights, cells.is_low, cells.equilibrium);
  }

 private:
  Mask aim_at_mean(ConstNodes states, const SimdArray &weights);
  void aim_at_shape_of(ConstNodes equilibrium, const SimdArray &weights);
  Simd share_to_keep(int quantity, int n_nodes, const SimdArray &weights, bool has_equilibrium) const;

  const Physics &physics;
  int n_variables, n_positives;
  /// For each variable, the positive one whose shape it takes in an equilibrium, or −1.
  std::vector<int> carriers;
  NodeArray mean, of_mean, mean_equilibrium;
  /// At each node: what it is scaled towards, with its densities and pressures, and those of the node and the
  /// equilibrium.
  NodeArray shaped, of_shaped, values, of_equilibrium;
  ConstNodes targets, of_targets;
};

}  // namespace crkfr
