#include "crkfr/mesh/coarse_mesh.h"

#include "crkfr/support/failure.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace crkfr {
namespace {

bool is_on_tree_face(const CellKey &cell, int face) {
  return cell.position[direction_of(face)] == (face % 2 == 0 ? 0 : (1U << cell.level) - 1);
}

}  // namespace

bool CoarseMesh::has(const CellKey &cell) const {
  if (cell.tree < 0 || cell.tree >= n_trees() || cell.level < base_level || cell.level > deepest_level(dim))
    return false;
  return (cell.position[0] | cell.position[1] | cell.position[2]) >> cell.level == 0 &&
         (dim == 3 || cell.position[2] == 0);
}

int CoarseMesh::add_turn(const Rotation &rotation) {
  const int index = static_cast<int>(std::find(turns.begin(), turns.end(), rotation) - turns.begin());
  if (index > UINT8_MAX)
    throw bad_input("The mesh's periodic sides have more than the limit of 127 different rotations.");
  if (index == static_cast<int>(turns.size())) turns.push_back(rotation);
  return index;
}

TreeLink CoarseMesh::link(const CellKey &cell, int face) const {
  return is_on_tree_face(cell, face) ? trees->link(cell.tree, face) : TreeLink{cell.tree, face ^ 1};
}

std::optional<CellKey> CoarseMesh::neighbour(const CellKey &cell, int face) const {
  if (!is_on_tree_face(cell, face)) {
    CellKey next = cell;
    next.position[direction_of(face)] += face % 2 == 0 ? -1 : 1;
    return next;
  }
  const TreeLink across = trees->link(cell.tree, face);
  if (across.tree < 0) return std::nullopt;
  const std::uint32_t extent = 1U << cell.level;
  const auto on_face = reoriented<std::uint32_t>(
      {cell.position[tangent_of(face, 0)], cell.position[tangent_of(face, 1)]}, across.orientation, extent);
  CellKey next = {across.tree, cell.level};
  next.position[direction_of(across.face)] = across.face % 2 == 0 ? 0 : extent - 1;
  for (int i = 0; i < 2; ++i) next.position[tangent_of(across.face, i)] = on_face[i];
  return next;
}

std::string to_text(const Coordinates &point, int dim) {
  Coordinates shown = point;
  // Nodes are moved by a few roundings, which should not show as 1e-16.
  for (double &x : shown)
    if (std::abs(x) < 1e-14) x = 0;
  return fmt::format("({:.6g})", fmt::join(shown.begin(), shown.begin() + dim, ", "));
}

}  // namespace crkfr
