// Joins periodic sides: those that the file links, and those that the parameter file pairs.
#include "crkfr/mesh/files/open_faces.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <algorithm>
#include <set>

namespace crkfr {
namespace {

using Vector = FileCells::Vector;

/// copy = original + shift
struct Match {
  CellFace copy, original;
  Vector shift;
};

class Linker {
 public:
  Linker(FileCells &file_cells, const OpenFaces &open_faces, TreeLinks &tree_links)
      : cells(file_cells), open(open_faces), links(tree_links) {}

  void link_sides_of_file() {
    std::map<int, std::set<int>> sides_of_node;
    for (const auto &[side, node] : cells.file.periodic_nodes) sides_of_node[node].insert(side);
    for (const auto &[height, face] : open.all) {
      const FileCells::Corners corners = cells.face_corners(face.cell, face.number);
      for (const int side : sides_of_node[corners[0]]) {
        const auto on_side = [&](int node) { return node < 0 || sides_of_node[node].count(side) > 0; };
        if (!std::all_of(corners.begin(), corners.end(), on_side) || is_linked(face)) continue;
        const Vector shift = {cells.file.shifts[side]};
        const auto original = open.find(centre(face) - shift, face);
        if (original && !link({face, *original, shift}))
          throw cells.error("the periodic face of " + cells.describe_face(face.cell, face.number) +
                            " does not match its partner. In Gmsh, declare 'Periodic' before meshing.");
      }
    }
  }

  /// The sides match face for face, so the shift is that between the means of their faces' centres.
  void link_pair(const PeriodicPair &pair) {
    const std::vector<CellFace> copies = side(pair, pair.partner), originals = side(pair, pair.name);
    const std::string start = pair.where + ": the sides " + listed({pair.name, pair.partner}) + " do not match: ";
    if (copies.size() != originals.size())
      throw bad_input(start + fmt::format("they have {} and {} faces.", originals.size(), copies.size()));
    const Vector shift = mean_centre(copies) - mean_centre(originals);
    std::set<std::pair<int, int>> on_original;
    for (const CellFace face : originals) on_original.emplace(face.cell, face.number);

    for (const CellFace face : copies) {
      const auto original = open.find(centre(face) - shift, face);
      if (original && on_original.count({original->cell, original->number}) > 0 && link({face, *original, shift}) &&
          gap(matches.back()) < 10 * open.tolerance(face))
        continue;
      throw bad_input(
          start +
          fmt::format(
              "one must be a shifted copy of the other, but the face of {} has no partner. The largest gap is {:.3g}.",
              cells.describe_face(face.cell, face.number), largest_gap(copies, originals, shift)));
    }
  }

  /// Gmsh leaves errors of about 1e-12 between the sides, enough to disturb a uniform stream.
  void snap() {
    // A node on an edge or corner is a copy of a copy.
    for (int round = 0; round < cells.file.dim; ++round)
      for (const Match &match : matches)
        for_each_node(match, [](Coordinates &copy, const Vector &wanted) { copy = wanted.entries; });
  }

 private:
  Vector centre(CellFace face) const { return cells.face_centre(face.cell, face.number); }
  bool is_linked(CellFace face) const { return links[face.cell][face.number].tree >= 0; }

  /// The faces of a side that the file has not linked itself.
  std::vector<CellFace> side(const PeriodicPair &pair, const std::string &name) const {
    std::vector<CellFace> faces = open.named(name);
    if (faces.empty())
      throw bad_input(pair.where + ": the mesh has no boundary " + in_quotes(name) + ". It has " +
                      listed(cells.file.names) + "." + suggestion(name, cells.file.names));
    faces.erase(std::remove_if(faces.begin(), faces.end(), [&](CellFace face) { return is_linked(face); }),
                faces.end());
    return faces;
  }

  Vector mean_centre(const std::vector<CellFace> &faces) const {
    Vector mean = Vector::zero();
    double count = 0;
    for (const CellFace face : faces) mean += (1 / ++count) * (centre(face) - mean);
    return mean;
  }

  /// Returns whether the corners match.
  bool link(const Match &match) {
    matches.push_back(match);
    return link_one_way(match.copy, match.original, -1. * match.shift) &&
           link_one_way(match.original, match.copy, match.shift);
  }

  bool link_one_way(CellFace from, CellFace to, const Vector &shift) {
    const FileCells::Corners own = cells.face_corners(from.cell, from.number),
                             theirs = cells.face_corners(to.cell, to.number);
    const int orientation = cells.find_orientation([&](int a, int b) {
      return distance(Vector{cells.file.nodes[own[a]]} + shift, {cells.file.nodes[theirs[b]]}) < open.tolerance(from);
    });
    if (orientation < 0 || is_linked(from) || !are_opposite(from.number, to.number, orientation) ||
        cells.file.cells[from.cell].order != cells.file.cells[to.cell].order)
      return false;
    links[from.cell][from.number] = {to.cell, to.number, orientation};
    return true;
  }

  /// Calls `action(a node of the copy, where it should be)`.
  template <class Action>
  void for_each_node(const Match &match, const Action &action) {
    const std::vector<int> copies = cells.face_nodes(match.copy.cell, match.copy.number),
                           originals = cells.face_nodes(match.original.cell, match.original.number);
    const int orientation = links[match.copy.cell][match.copy.number].orientation,
              n = cells.file.cells[match.copy.cell].order + 1;
    for (int k = 0; k < static_cast<int>(copies.size()); ++k)
      action(cells.file.nodes[copies[k]],
             Vector{cells.file.nodes[originals[reoriented_index(k, orientation, n)]]} + match.shift);
  }

  double gap(const Match &match) {
    double largest = 0;
    for_each_node(match, [&](const Coordinates &copy, const Vector &wanted) {
      largest = std::max(largest, distance({copy}, wanted));
    });
    return largest;
  }

  /// From a node of one side to the nearest of the other. Of a large side, it looks at a sample.
  double largest_gap(const std::vector<CellFace> &copies, const std::vector<CellFace> &originals,
                     const Vector &shift) const {
    std::vector<Vector> targets;
    for (const CellFace face : originals)
      for (const int node : cells.face_nodes(face.cell, face.number))
        targets.push_back(Vector{cells.file.nodes[node]} + shift);
    double largest = 0;
    for (std::size_t i = 0; i < copies.size(); i += 1 + copies.size() / 1000)
      for (const int node : cells.face_nodes(copies[i].cell, copies[i].number)) {
        double least = HUGE_VAL;
        for (const Vector &target : targets) least = std::min(least, distance({cells.file.nodes[node]}, target));
        largest = std::max(largest, least);
      }
    return largest;
  }

  FileCells &cells;
  const OpenFaces &open;
  TreeLinks &links;
  std::vector<Match> matches;
};

}  // namespace

void link_periodic_faces(FileCells &cells, const OpenFaces &open, const std::vector<PeriodicPair> &pairs,
                         TreeLinks &links) {
  Linker linker(cells, open, links);
  if (!cells.file.shifts.empty()) linker.link_sides_of_file();
  for (const PeriodicPair &pair : pairs) linker.link_pair(pair);
  linker.snap();
}

}  // namespace crkfr
