// The mean of Φ along the lines of nodes that end on a boundary, for the conditions that ask for it.
#pragma once

#include "crkfr/boundaries/condition.h"

namespace crkfr {

class BoundaryLineMeans {
 public:
  BoundaryLineMeans(const Discretisation &discretisation, std::vector<BoundaryPatch> &patches);

  bool concern(int batch) const { return !by_batch[batch].empty(); }
  /// Adds a stage's fluxes to the patches' `mean_diffusive_fluxes`.
  void add(const Stage &stage, const DiffusionKernels &kernels) const;

 private:
  struct Face {
    int number, lane_in_batch, lane_in_patch;
    Nodes means;
  };

  const Element &element;
  std::vector<std::vector<Face>> by_batch;
};

}  // namespace crkfr
