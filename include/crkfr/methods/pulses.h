// Long local steps look at a formula in t three times, and would miss a pulse that the shortest steps see.
#pragma once

#include "crkfr/boundaries/condition.h"
#include "crkfr/control/step_control.h"

namespace crkfr {

class Pulses final : public StepLimit {
 public:
  Pulses(const Discretisation &discretisation, const std::vector<BoundaryPatch> &patches);

  /// Halves a cycle until the formulas of the sources and the boundaries are near parabolas in t within each step.
  void apply(const Solution &start, const Horizon &horizon, Step &step) override;

 private:
  /// One formula at one node of a batch or a patch.
  struct Probe {
    PointFunction *function;
    int formula, level;
    std::array<Simd, 3> point;
    /// Whose state it sees, if it uses any.
    int batch, node;
  };

  void add_probes_in_cells(PointFunction &function);
  void add_probes(const BoundaryPatch &patch);
  int first_value_of(const PointFunction *function) const;
  bool resolves(const BatchArray &u, double time, double span, int depth);
  void examine_step(const Probe &probe, double time, double dt, int n_samples);

  const Discretisation &space;
  std::vector<Probe> probes;
  /// For each value of each formula: the largest departure from a parabola, the largest change, and the largest size.
  std::vector<double> findings;
  NodeArray primitives, samples;
};

}  // namespace crkfr
