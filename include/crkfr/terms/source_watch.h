// Has a step repeated in which an explicit source changes faster than the tableau can follow.
#pragma once

#include "crkfr/numerics/tableau.h"
#include "crkfr/terms/linearised_source.h"

namespace crkfr {

/// The largest kΔt that a run may have, if it treats u′ = −ku explicitly.
double most_stiffness(const Tableau &tableau);

class SourceCheck {
 public:
  SourceCheck(const Discretisation &discretisation, const std::vector<NodalSource *> &sources, int n_nodes);

  /// Takes the sources' values in the `start` and in the last stage. With `chunks`, they are a captured cell's.
  bool is_followed(const Stage &start, double dt, ConstNodes first, ConstNodes last,
                   const SubcellPlaces *chunks = nullptr, ConstNodes carried = {});

 private:
  Simd relative_change(ConstNodes u, ConstNodes first, ConstNodes last);
  Simd overshoot(ConstNodes u, double dt, ConstNodes first, ConstNodes last, ConstNodes carried);

  const Discretisation &space;
  LinearisedSource linearised;
  double limit;
  NodeArray moved, before, after, transported;
  SimdArray sizes;
};

/// It must come right after the source in the stages.
std::unique_ptr<StageTerm> watch_over(NodalSource &source, const Discretisation &space);

}  // namespace crkfr
