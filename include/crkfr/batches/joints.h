// The faces whose flux a mortar computes: hanging ones, and those between two step levels.
#pragma once

#include "crkfr/batches/face_table.h"

#include <map>

namespace crkfr {

struct JointKind {
  bool operator<(const JointKind &other) const {
    return std::tie(longer, step_level, n_subfaces) < std::tie(other.longer, other.step_level, other.n_subfaces);
  }

  MortarBatch::Side longer;
  int step_level, n_subfaces;
};

/// All that touch a cell of this rank. Those with no longer side come first.
std::map<JointKind, std::vector<HangingFace>> find_joints(const Mesh &mesh);

}  // namespace crkfr
