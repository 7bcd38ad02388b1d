// The sources at one node as a function of its state, with their derivative. Each variable is measured in its own
// size, so that nothing depends on the units.
#pragma once

#include "crkfr/terms/source.h"

namespace crkfr {

class LinearisedSource {
 public:
  /// The sum of the system's own source, if `with_own`, and of the `others`.
  LinearisedSource(const Discretisation &discretisation, bool with_own, std::vector<NodalSource *> others);

  /// Sets `values`. Returns whether there are new `unknowns`.
  bool evaluate(const Simd *u);
  /// Sets `sizes` and the Jacobian, after `evaluate` at the same state. A variable that has no size yet takes the
  /// change that the source gives it in `duration`.
  void differentiate(const Simd *u, const Simd &duration);
  /// ∂s/∂u among the unknowns, in their sizes.
  Simd &jacobian(int row, int column) { return matrix[row * n + column]; }
  int n_unknowns() const { return static_cast<int>(unknowns.size()); }
  /// Users' sources in the state may have kinks and jumps, which a system's own source has not.
  bool may_switch() const { return others_use_state; }

  /// An estimate of the largest eigenvalue of ∂s/∂u on a batch. It may leave out those up to `negligible`.
  /// With `chunks`, the states are those of a captured cell.
  double fastest_rate(int batch, double time, ConstNodes u, double negligible, const SubcellPlaces *chunks = nullptr);

  struct Place {
    int batch, node;
    double time;
    /// The state at which the system's rates are taken, or null.
    const Simd *frozen = nullptr;
    /// If there are any, `node` is the place among them.
    const SubcellPlaces *chunks = nullptr;
  };
  Place place = {};
  /// The variables that the source has been seen to change.
  std::vector<int> unknowns;
  SimdArray values, sizes;

 private:
  void evaluate_others(const Simd *u, SimdArray &sum);
  void add_differences(const Simd *u, int variable);
  Simd largest_row_sum();
  Simd spectral_radius();

  const Discretisation &space;
  bool has_own;
  std::vector<NodalSource *> sources;
  bool others_use_state = false;
  int n;
  SimdArray part, forced, column, slopes, shifted, shifted_forced, matrix;
};

}  // namespace crkfr
