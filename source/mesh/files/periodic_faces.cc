#include "crkfr/mesh/files/file_cells.h"

#include <map>
#include <set>

namespace crkfr {
namespace {

using Vector = FileCells::Vector;

struct Face {
  int cell, number;
};

struct Pair {
  Face copy, original;
  Vector shift;
};

double distance(const Vector &a, const Vector &b) { return std::sqrt(dot(a - b, a - b)); }

/// The faces without a neighbour, sorted along a direction that no mesh line is likely to follow.
class OpenFaces {
 public:
  OpenFaces(const FileCells &file_cells, const TreeLinks &links) : cells(file_cells) {
    for (int cell = 0; cell < cells.size(); ++cell)
      for (int face = 0; face < cells.n_faces(); ++face)
        if (links[cell][face].tree < 0) all.emplace(height(cells.face_centre(cell, face)), Face{cell, face});
  }

  std::optional<Face> find(const Vector &centre, double tolerance) const {
    const auto end = all.upper_bound(height(centre) + tolerance);
    for (auto entry = all.lower_bound(height(centre) - tolerance); entry != end; ++entry)
      if (distance(cells.face_centre(entry->second.cell, entry->second.number), centre) < tolerance)
        return entry->second;
    return std::nullopt;
  }

  std::multimap<double, Face> all;

 private:
  static double height(const Vector &point) { return dot(point, Vector{{0.7313, 0.5179, 0.3967}}); }

  const FileCells &cells;
};

double tolerance_of(const FileCells &cells, Face face) {
  const Vector corner = {cells.file.nodes[cells.face_corners(face.cell, face.number)[0]]};
  return 1e-4 * distance(corner, cells.face_centre(face.cell, face.number));
}

void link(const FileCells &cells, Face from, Face to, const Vector &shift, TreeLinks &links) {
  const FileCells::Corners own = cells.face_corners(from.cell, from.number),
                           theirs = cells.face_corners(to.cell, to.number);
  const int orientation = cells.find_orientation([&](int a, int b) {
    return distance(Vector{cells.file.nodes[own[a]]} + shift, {cells.file.nodes[theirs[b]]}) <
           tolerance_of(cells, from);
  });
  if (orientation < 0 || links[from.cell][from.number].tree >= 0 ||
      cells.file.cells[from.cell].order != cells.file.cells[to.cell].order)
    throw cells.error("the periodic face of " + cells.describe_face(from.cell, from.number) +
                      " does not match its partner. In Gmsh, declare 'Periodic' before meshing.");
  links[from.cell][from.number] = {to.cell, to.number, orientation};
}

/// Gmsh leaves errors of about 1e-12 between the sides, enough to disturb a uniform stream.
void snap(FileCells &cells, const Pair &pair, const TreeLinks &links) {
  const std::vector<int> copies = cells.face_nodes(pair.copy.cell, pair.copy.number),
                         originals = cells.face_nodes(pair.original.cell, pair.original.number);
  const int orientation = links[pair.copy.cell][pair.copy.number].orientation,
            n = cells.file.cells[pair.copy.cell].order + 1;
  for (int k = 0; k < static_cast<int>(copies.size()); ++k)
    cells.file.nodes[copies[k]] =
        (Vector{cells.file.nodes[originals[reoriented_index(k, orientation, n)]]} + pair.shift).entries;
}

}  // namespace

void link_periodic_faces(FileCells &cells, TreeLinks &links) {
  if (cells.file.shifts.empty()) return;
  std::map<int, std::set<int>> sides_of_node;
  for (const auto &[side, node] : cells.file.periodic_nodes) sides_of_node[node].insert(side);

  const OpenFaces open(cells, links);
  std::vector<Pair> pairs;
  for (const auto &[height, face] : open.all) {
    const FileCells::Corners corners = cells.face_corners(face.cell, face.number);
    for (const int side : sides_of_node[corners[0]]) {
      const auto on_side = [&](int node) { return node < 0 || sides_of_node[node].count(side) > 0; };
      if (!std::all_of(corners.begin(), corners.end(), on_side) || links[face.cell][face.number].tree >= 0) continue;
      const Vector shift = {cells.file.shifts[side]};
      const auto original = open.find(cells.face_centre(face.cell, face.number) - shift, tolerance_of(cells, face));
      if (!original) continue;
      link(cells, face, *original, -1. * shift, links);
      link(cells, *original, face, shift, links);
      pairs.push_back({face, *original, shift});
    }
  }
  // A node on an edge or corner is a copy of a copy.
  for (int round = 0; round < cells.file.dim; ++round)
    for (const Pair &pair : pairs) snap(cells, pair, links);
}

}  // namespace crkfr
