// The trees of a box, of which nothing is stored.
#pragma once

#include "crkfr/mesh/box.h"

namespace crkfr {

class BoxTrees final : public Trees {
 public:
  using Index = std::array<int, 3>;

  BoxTrees(Box given, const Index &extents) : box(std::move(given)), grid(extents) {}

  int size() const override { return grid[0] * grid[1] * grid[2]; }
  int place_on_curve(int tree) const override;
  std::vector<int> along_curve(int first, int end) const override;
  TreeCorners corners(int tree) const override;
  TreeLink link(int tree, int face) const override;
  void place(const CellKey &cell, const std::vector<double> &line, Coordinates *points) const override;
  std::string describe_tangle(int tree, const std::string &point) const override;

  /// By side of the box: its boundary, or −1 if it is periodic, and then its turn.
  std::array<int, max_faces> boundaries = {}, turns = {};

 private:
  Box box;
  Index grid;
};

}  // namespace crkfr
