// Joins periodic sides: those that the file links, and those that the parameter file pairs.
#include "crkfr/mesh_files/open_faces.h"
#include "crkfr/mesh_files/periodic_sides.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <algorithm>
#include <set>

namespace crkfr {
namespace {

/// copy = motion(original)
struct Match {
  CellFace copy, original;
  int orientation;
  Motion motion;
};

using Matches = std::vector<Match>;

class Linker {
 public:
  Linker(FileCells &file_cells, const OpenFaces &open_faces, TreeLinks &tree_links, CoarseMesh &result)
      : cells(file_cells), open(open_faces), links(tree_links), mesh(result) {}

  void link_sides_of_file() {
    std::map<int, std::set<int>> sides_of_node;
    for (const auto &[side, node] : cells.file.periodic_nodes) sides_of_node[node].insert(side);
    for (const auto &[height, face] : open.all) {
      const FileCells::Corners corners = cells.face_corners(face.cell, face.number);
      for (const int side : sides_of_node[corners[0]]) {
        const auto on_side = [&](int node) { return node < 0 || sides_of_node[node].count(side) > 0; };
        if (!std::all_of(corners.begin(), corners.end(), on_side) || is_linked(face)) continue;
        const Motion &motion = cells.file.motions[side];
        const auto original = open.find(motion.inverse()(centre(face)), face);
        if (!original) continue;
        const auto found = match(face, *original, motion);
        // The file's word holds for the inner nodes too, if each has its like.
        if (!found ||
            (cells.file.cells[face.cell].order != cells.file.cells[original->cell].order && !bends_alike(*found)))
          throw cells.error("the periodic face of " + cells.describe_face(face.cell, face.number) +
                            " does not match its partner. Make the sides match node for node: in Gmsh, declare "
                            "'Periodic' before meshing.");
        link(*found);
      }
    }
  }

  void link_pair(const PeriodicPair &pair) {
    const std::vector<CellFace> copies = side(pair, pair.partner), originals = from_anchor(side(pair, pair.name));
    const std::string start = pair.where + ": the sides " + listed({pair.name, pair.partner}) + " do not match: ";
    if (copies.size() != originals.size())
      throw bad_input(start + fmt::format("they have {} and {} faces.", originals.size(), copies.size()));
    if (copies.empty()) return;

    const std::vector<CandidateMotion> motions = candidates(copies, originals);
    for (auto best = motions.begin(); best != motions.end(); ++best) {
      const Matches found = match_sides(copies, originals, best->motion);
      if (found.empty()) continue;
      for (auto rival = best + 1; best != motions.begin() && rival != motions.end() && rival->is_like(*best); ++rival)
        if (!match_sides(copies, originals, rival->motion).empty())
          throw bad_input(pair.where + ": two rotations by the same angle take " + in_quotes(pair.name) + " to " +
                          in_quotes(pair.partner) +
                          ". Link the sides in the mesh file, with Gmsh's 'Periodic' or in CGNS.");
      for (const Match &one : found) link(one);
      return;
    }
    double gap = HUGE_VAL;
    for (std::size_t i = 0; i < std::min<std::size_t>(motions.size(), 8); ++i)
      gap = std::min(gap, largest_gap(copies, originals, motions[i].motion));
    throw bad_input(
        start +
        fmt::format("one must be a shifted or turned copy of the other, face for face, but the largest gap is {:.3g}.",
                    gap));
  }

  /// Gmsh leaves errors of about 1e-12 between the sides, enough to disturb a uniform stream.
  void snap() {
    // A node on an edge or corner is a copy of a copy.
    for (int round = 0; round < cells.file.dim; ++round)
      for (const auto &[copy, original, orientation, motion] : matches) {
        const int n = cells.file.cells[copy.cell].order + 1;
        const std::vector<int> nodes = cells.face_nodes(copy.cell, copy.number);
        const std::vector<Coordinates> points = cells.face_points(original.cell, original.number, n);
        for (int k = 0; k < static_cast<int>(nodes.size()); ++k)
          cells.file.nodes[nodes[reoriented_index(k, orientation, n)]] = motion(points[k]).entries;
      }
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

  std::vector<Coordinates> corners_of(CellFace face, int orientation) const {
    std::vector<Coordinates> points(1 << (cells.file.dim - 1));
    const FileCells::Corners corners = cells.face_corners(face.cell, face.number);
    for (int c = 0; c < static_cast<int>(points.size()); ++c)
      points[c] = cells.file.nodes[corners[reoriented_index(c, orientation, 2)]];
    return points;
  }

  CellFace farthest(const std::vector<CellFace> &faces, const Vector &middle) const {
    return *std::max_element(faces.begin(), faces.end(), [&](CellFace a, CellFace b) {
      return distance(centre(a), middle) < distance(centre(b), middle);
    });
  }

  /// The anchor is the face that is farthest from its side's centre. The others follow by their distance from it.
  std::vector<CellFace> from_anchor(std::vector<CellFace> faces) const {
    if (faces.empty()) return faces;
    const Vector anchor = centre(farthest(faces, mean_centre(faces)));
    std::stable_sort(faces.begin(), faces.end(),
                     [&](CellFace a, CellFace b) { return distance(centre(a), anchor) < distance(centre(b), anchor); });
    return faces;
  }

  /// The shift between the sides' centres, and the motions that take the anchor to a face that is as far from its
  /// side's centre. The likeliest comes first.
  std::vector<CandidateMotion> candidates(const std::vector<CellFace> &copies,
                                          const std::vector<CellFace> &originals) const {
    const Vector from = mean_centre(originals), to = mean_centre(copies);
    const CellFace anchor = originals[0];
    const double reach = distance(centre(farthest(copies, to)), to);
    std::vector<CandidateMotion> motions = {{{no_rotation, (to - from).entries}, 0}};
    for (const CellFace face : copies)
      for (int orientation = 0; orientation < (cells.file.dim == 2 ? 2 : 8); ++orientation) {
        if (reach - distance(centre(face), to) > 100 * open.tolerance(face) ||
            !are_opposite(anchor.number, face.number, orientation))
          continue;
        std::vector<Coordinates> points = corners_of(anchor, 0), images = corners_of(face, orientation);
        points.push_back(from.entries);
        images.push_back(to.entries);
        if (const Motion motion = Motion::between(points, images, cells.file.dim, 0);
            is_rotation(motion.rotation, cells.file.dim))
          motions.emplace_back(motion, 10 * open.tolerance(anchor));
      }
    std::stable_sort(motions.begin() + 1, motions.end());
    return motions;
  }

  std::optional<Match> match(CellFace copy, CellFace original, const Motion &motion) const {
    const int orientation = orientation_between(original, copy, motion);
    if (orientation < 0 || is_linked(original) || !are_opposite(original.number, copy.number, orientation))
      return std::nullopt;
    return Match{copy, original, orientation, motion};
  }

  bool bends_alike(const Match &one) const {
    const TreeLink link = {one.copy.cell, one.copy.number, one.orientation};
    return cells.gap(one.original.cell, one.original.number, link, one.motion) <= 10 * open.tolerance(one.original);
  }

  int orientation_between(CellFace from, CellFace to, const Motion &motion) const {
    const std::vector<Coordinates> own = corners_of(from, 0);
    return cells.find_orientation([&](int a, int b) { return open.is_at_corner(motion(own[a]), to, b); });
  }

  /// All or none. A rotation from a small anchor is rough, so it is made more exact as the matches spread.
  Matches match_sides(const std::vector<CellFace> &copies, const std::vector<CellFace> &originals, Motion motion) {
    std::set<std::pair<int, int>> on_copy;
    for (const CellFace face : copies) on_copy.emplace(face.cell, face.number);
    const auto partner = [&](CellFace face) -> std::optional<Match> {
      const auto copy = open.find(motion(centre(face)), face);
      if (!copy || on_copy.count({copy->cell, copy->number}) == 0) return std::nullopt;
      const auto one = match(*copy, face, motion);
      return one && bends_alike(*one) ? one : std::nullopt;
    };
    const bool turns = motion.rotation != no_rotation;
    Matches found;
    for (const CellFace face : originals) {
      auto one = partner(face);
      if (!one && turns && !found.empty()) motion = rotation_of(found), one = partner(face);
      if (!one) return {};
      found.push_back(*one);
    }
    if (turns) motion = rotation_of(found);
    // Small steps of the rotation must not add up to a side that is bent.
    for (Match &one : found)
      if (one.motion = motion; orientation_between(one.original, one.copy, motion) < 0) return {};
    return found;
  }

  /// From all corners.
  Motion rotation_of(const Matches &found) const {
    std::vector<Coordinates> points, images;
    for (const Match &one : found) {
      for (const Coordinates &corner : corners_of(one.original, 0)) points.push_back(corner);
      for (const Coordinates &corner : corners_of(one.copy, one.orientation)) images.push_back(corner);
    }
    return Motion::between(points, images, cells.file.dim, 0);
  }

  int orientation_back(const Match &one) const {
    return cells.find_orientation([&](int a, int b) { return reoriented_index(b, one.orientation, 2) == a; });
  }

  void link(const Match &one) {
    matches.push_back(one);
    const auto is_alike = [&](const Motion &known) {
      return known.gap(corners_of(one.original, 0), corners_of(one.copy, one.orientation)) <=
             10 * open.tolerance(one.original);
    };
    if (std::none_of(mesh.periods.begin(), mesh.periods.end(), is_alike)) mesh.periods.push_back(one.motion);
    const Motion back = one.motion.inverse();
    links[one.original.cell][one.original.number] = {one.copy.cell, one.copy.number, one.orientation, -1,
                                                     mesh.add_turn(back.rotation)};
    links[one.copy.cell][one.copy.number] = {one.original.cell, one.original.number, orientation_back(one), -1,
                                             mesh.add_turn(one.motion.rotation)};
  }

  /// From a node of one side to the nearest of the other. Of a large side, it looks at a sample.
  double largest_gap(const std::vector<CellFace> &copies, const std::vector<CellFace> &originals,
                     const Motion &motion) const {
    std::vector<Vector> targets;
    for (const CellFace face : originals)
      for (const int node : cells.face_nodes(face.cell, face.number)) targets.push_back(motion(cells.file.nodes[node]));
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
  CoarseMesh &mesh;
  Matches matches;
};

}  // namespace

void link_periodic_faces(FileCells &cells, const OpenFaces &open, const std::vector<PeriodicPair> &pairs,
                         TreeLinks &links, CoarseMesh &mesh) {
  Linker linker(cells, open, links, mesh);
  if (!cells.file.motions.empty()) linker.link_sides_of_file();
  for (const PeriodicPair &pair : pairs) linker.link_pair(pair);
  linker.snap();
}

}  // namespace crkfr
