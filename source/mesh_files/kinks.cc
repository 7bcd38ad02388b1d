#include "crkfr/mesh_files/kinks.h"

namespace crkfr {
namespace {

using Vector = FileCells::Vector;

/// Faces that meet at more than this angle form a corner, and not a polygon that stands for a curve. A pentagon has
/// 72°.
constexpr double largest_kink = 75 * M_PI / 180;

}  // namespace

Kinks::Kinks(const FileCells &file_cells, const TreeLinks &links) : cells(file_cells) {
  for (int cell = 0; cell < cells.size(); ++cell)
    for (int face = 0; face < cells.n_faces(); ++face) {
      if (links[cell][face].tree >= 0) continue;
      for (const int node : cells.face_corners(cell, face))
        if (node >= 0) normals.emplace(node, normal(cell, face));
    }
}

Vector Kinks::normal(int cell, int face) const {
  const FileCells::Corners corners = cells.face_corners(cell, face);
  const auto at = [&](int corner) { return Vector{cells.file.nodes[corners[corner]]}; };
  const Vector across =
      cells.file.dim == 3 ? cross(at(3) - at(0), at(2) - at(1)) : cross(at(1) - at(0), Vector{{0, 0, 1}});
  return (is_right_handed(face) ? 1 : -1) / std::sqrt(dot(across, across)) * across;
}

double Kinks::at(int cell, int face) const {
  const Vector own = normal(cell, face);
  double largest = 0;
  for (const int node : cells.face_corners(cell, face))
    for (auto [other, end] = normals.equal_range(node); other != end; ++other) {
      const Vector turn = cross(own, other->second);
      const double angle = std::atan2(std::sqrt(dot(turn, turn)), dot(own, other->second));
      if (angle < largest_kink) largest = std::max(largest, angle);
    }
  return largest;
}

}  // namespace crkfr
