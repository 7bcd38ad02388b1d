// The name of a cell, which is the same on every rank and in every run.
#pragma once

#include <array>
#include <cstdint>
#include <tuple>

namespace crkfr {

/// How often a tree can be halved: p4est's limit.
constexpr int deepest_level(int dim) { return dim == 2 ? 29 : 18; }

struct CellKey {
  std::int32_t tree = 0;
  std::int32_t level = 0;                      ///< 0 for the whole tree
  std::array<std::uint32_t, 3> position = {};  ///< among the tree's 2^level cells per direction

  /// Bit d of `number` is the child's half in direction d.
  CellKey child(int number) const {
    CellKey key = {tree, level + 1, position};
    for (int d = 0; d < 3; ++d) key.position[d] = 2 * position[d] + (number >> d & 1);
    return key;
  }

  int child_number() const {
    return static_cast<int>((position[0] & 1) | (position[1] & 1) << 1 | (position[2] & 1) << 2);
  }

  CellKey ancestor(int ancestor_level) const {
    const int shift = level - ancestor_level;
    return {tree, ancestor_level, {position[0] >> shift, position[1] >> shift, position[2] >> shift}};
  }

  bool contains(const CellKey &other) const { return other.level >= level && other.ancestor(level) == *this; }

  bool operator==(const CellKey &other) const {
    return std::tie(tree, level, position) == std::tie(other.tree, other.level, other.position);
  }
};

}  // namespace crkfr
