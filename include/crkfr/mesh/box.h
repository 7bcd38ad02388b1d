// The built-in mesh: a box of equal cells, which a mapping may deform.
#pragma once

#include "crkfr/mesh/coarse_mesh.h"

namespace crkfr {

constexpr std::array<const char *, max_faces> box_sides = {"left", "right", "bottom", "top", "back", "front"};

struct Box {
  int dim = 2;
  /// A 1D problem: one square cell across, and periodic that way.
  bool is_strip = false;
  Coordinates lower = {}, upper = {};
  std::array<long, 3> cells = {1, 1, 1};
  std::array<bool, 3> periodic = {};
  std::function<Coordinates(const Coordinates &)> mapping;
  /// Where the mapping was set, for messages.
  std::string mapping_origin;

  /// The box with cells of half the size.
  Box halved() const;
  /// Sets the second direction of a strip from its first.
  void make_strip();
  /// The level of the cells in the largest trees that tile the box.
  int base_level() const;
};

CoarseMesh box_mesh(const Box &box);

}  // namespace crkfr
