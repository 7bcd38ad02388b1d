// Finds the boxes that meet a box, by deal.II's R-tree.
#pragma once

#include "crkfr/numerics/element.h"

#include <memory>

namespace crkfr {

/// Its lower and its upper corner.
using Bounds = std::pair<Coordinates, Coordinates>;

class BoxIndex {
 public:
  explicit BoxIndex(const std::vector<Bounds> &boxes);
  ~BoxIndex();
  BoxIndex(const BoxIndex &) = delete;
  BoxIndex &operator=(const BoxIndex &) = delete;

  /// Their indices, in no order. They are valid until the next call.
  const std::vector<int> &meeting(const Bounds &box);
  /// The same for the `count` nearest boxes.
  const std::vector<int> &nearest(const Coordinates &point, int count);

 private:
  struct Tree;
  std::unique_ptr<Tree> tree;
  std::vector<int> found;
};

}  // namespace crkfr
