// Moves cells between ranks, each with one number. Both functions are collective, and sort along the curve.
#pragma once

#include "crkfr/mesh/curve.h"

namespace crkfr {

struct TaggedCell {
  CellKey key;
  int tag;
  /// How much work it is.
  int load = 1;
};

/// Gives each cell to the rank that owns it on `curve`.
std::vector<TaggedCell> send_to_owners(const std::vector<TaggedCell> &cells, const Curve &curve);

/// Gives each rank an equal share of the load of each tag, since ranks wait for each other at each step
/// level. Takes cells in the order of the ranks, and the number of tags. Siblings that may be merged, which
/// are those finer than `base_level`, stay together.
std::vector<TaggedCell> deal_by_tag(const std::vector<TaggedCell> &cells, int n_tags, const Curve &curve,
                                    int base_level);

}  // namespace crkfr
