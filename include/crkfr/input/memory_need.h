// Whether a mesh fits in the ranks' memory.
#pragma once

#include "crkfr/discretisation/problem.h"
#include "crkfr/input/mesh_section.h"

namespace crkfr {

class MemoryNeed {
 public:
  /// Collective.
  MemoryNeed(const MeshSection &mesh_section, const Problem &problem);

  /// The number of cells that the ranks have memory for. With adaptation, each rank also has all trees.
  long capacity(bool adapts) const;
  /// Throws if the mesh has more.
  void check(bool adapts) const;

 private:
  double for_trees(bool adapts) const;

  const MeshSection &mesh;
  double available, per_cell;
};

}  // namespace crkfr
