// Moves cells between ranks, each with one number. Both functions are collective, and sort along the curve.
#pragma once

#include "crkfr/mesh/curve.h"

namespace crkfr {

struct TaggedCell {
  CellKey key;
  int tag;
};

/// Gives each cell to the rank that owns it on `curve`.
std::vector<TaggedCell> send_to_owners(const std::vector<TaggedCell> &cells, const Curve &curve);

/// Gives each rank an equal share of the cells of each tag, since ranks wait for each other at each step
/// level. Takes cells in the order of the ranks, and their count by tag. Siblings that may be merged, which
/// are those finer than `base_level`, stay together.
std::vector<TaggedCell> deal_by_tag(const std::vector<TaggedCell> &cells, const std::vector<long> &counts,
                                    const Curve &curve, int base_level);

}  // namespace crkfr
