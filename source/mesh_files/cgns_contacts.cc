// Faces of a CGNS file that lie in one place, though no connection may say so.
#include "crkfr/mesh_files/cgns_zone.h"

#include <set>

namespace crkfr {
namespace {

using Key = MeshFile::FaceKey;

/// How surely the file calls a face a boundary.
enum class Naming { none, by_filled_cell, by_vertices, by_section, by_condition };

/// On a zone's outline.
struct Face : Outline::Face {
  const CgnsZone *zone;
  Naming naming;
};

std::vector<Face> outlines_of(const std::vector<CgnsZone> &zones, const MeshFile &file) {
  std::map<Key, Naming> namings;
  for (const CgnsZone &zone : zones)
    for (const auto &[number, corners] : zone.faces)
      namings[MeshFile::face_key(corners)] = zone.has_conditions() ? Naming::by_section : Naming::by_condition;
  for (const MeshFile::NamedFace &face : file.named_faces) {
    const Naming naming = face.claim == Claim::firm   ? Naming::by_condition
                          : face.claim == Claim::weak ? Naming::by_vertices
                                                      : Naming::by_filled_cell;
    namings[face.corners] = std::max(namings[face.corners], naming);
  }
  std::vector<Face> faces;
  for (const CgnsZone &zone : zones)
    for (const Outline::Face &face : zone.outline.value().faces) faces.push_back({face, &zone, namings[face.corners]});
  return faces;
}

/// Joins faces by their places.
class Toucher {
 public:
  Toucher(const std::vector<CgnsSeam> &seams, Twins &nodes, const MeshFile &mesh_file) : twins(nodes), file(mesh_file) {
    for (const CgnsSeam &seam : seams) connected.insert(std::minmax(seam.zone, seam.donor));
  }

  void join(const std::vector<Face> &faces) {
    std::multimap<double, const Face *> by_height;
    for (const Face &face : faces)
      if (face.naming < Naming::by_section) by_height.emplace(height(centre_of(file, face.corners)), &face);
    for (auto one = by_height.begin(); one != by_height.end(); ++one) {
      const double edge = shortest_edge(*one->second);
      const auto end = by_height.upper_bound(one->first + share_for_sloppiness * edge + file.noise);
      for (auto other = std::next(one); other != end; ++other) join_if_touching(*one->second, *other->second, edge);
    }
    // Beside a joint, a list of vertices may hold a face's corners by chance.
    const auto is_joined = [&](int node) { return joined.count(node) > 0; };
    for (const Face *face : named)
      if (face->naming == Naming::by_filled_cell || std::any_of(face->corners.begin(), face->corners.end(), is_joined))
        throw face->zone->node.error("touches a zone at " + to_text(centre_of(file, face->corners).entries, file.dim) +
                                     ", where a BC's list of vertices leaves open whether there is a wall. Export "
                                     "the connections between the zones, or give the BCs by faces.");
  }

 private:
  double shortest_edge(const Face &face) const {
    const std::vector<int> corners = file.corner_nodes(file.cells[face.cell]);
    double least = HUGE_VAL;
    for (std::size_t a = 0; a < corners.size(); ++a)
      for (std::size_t b = 0; b < a; ++b)
        least = std::min(least, distance(file.nodes[corners[a]], file.nodes[corners[b]]));
    return least;
  }

  /// Nothing says that they are twins. So each coordinate may be off by no more than its own rounding as a float.
  bool are_one(const Coordinates &a, const Coordinates &b, double edge) const {
    for (int d = 0; d < 3; ++d)
      if (std::abs(a[d] - b[d]) > share_for_sloppiness * edge + std::min(file.noise, 3e-7 * std::abs(a[d])))
        return false;
    return distance(a, b) < share_for_neighbours * edge;
  }

  void join_if_touching(const Face &one, const Face &other, double edge) {
    // What the connections of two zones leave out is meant to be apart, and so is a slit among elements.
    if (connected.count(std::minmax(one.zone, other.zone)) > 0 || (one.zone == other.zone && one.zone->index_dim == 1))
      return;
    std::vector<std::pair<int, int>> pairs;
    for (const int a : one.corners) {
      const auto b = std::find_if(other.corners.begin(), other.corners.end(), [&](int node) {
        return a < 0 || node < 0 ? a == node : are_one(file.nodes[a], file.nodes[node], edge);
      });
      if (b == other.corners.end()) return;
      if (a >= 0) pairs.emplace_back(a, *b);
    }
    if (one.naming != Naming::none || other.naming != Naming::none)
      return named.push_back(one.naming > other.naming ? &one : &other);
    for (const auto &[a, b] : pairs) {
      twins.merge(a, b);
      joined.insert({a, b});
    }
  }

  Twins &twins;
  const MeshFile &file;
  std::set<std::pair<const CgnsZone *, const CgnsZone *>> connected;
  std::set<int> joined;
  /// One of each pair that touches, and is named by its vertices.
  std::vector<const Face *> named;
};

/// A wall one cell wide has no node of its own, since the seams around it join them all.
void mark_thin_walls(const std::vector<Face> &faces, const std::vector<CgnsSeam> &seams, Twins &twins, MeshFile &file) {
  std::map<Key, const Face *> first_sides;
  std::map<Key, Naming> walls;
  std::map<Key, int> cells;
  for (const Face &face : faces) {
    const auto [first, is_new] = first_sides.emplace(twins.sorted(face.corners), &face);
    const Naming naming = std::max(face.naming, first->second->naming);
    if (is_new || naming < Naming::by_vertices) continue;
    walls[first->first] = naming;
    for (const Face *side : {&face, first->second}) cells[side->corners] = side->cell;
  }
  const auto has_condition = [&](const Key &face) {
    const auto wall = walls.find(twins.sorted(face));
    return wall != walls.end() && wall->second == Naming::by_condition;
  };
  std::set<Key> covered;
  for (const CgnsSeam &seam : seams) {
    // A condition on all of a seam only labels it.
    const bool yields = seam.is_list_of_vertices && !std::all_of(seam.faces.begin(), seam.faces.end(), has_condition);
    for (const Key &face : seam.faces)
      if (!yields || !has_condition(face)) covered.insert(twins.sorted(face));
  }
  for (MeshFile::NamedFace &face : file.named_faces)
    if (cells.count(face.corners) > 0 && covered.count(twins.sorted(face.corners)) == 0)
      face.cell = cells.at(face.corners);
}

}  // namespace

void settle_contacts(const std::vector<CgnsZone> &zones, const std::vector<CgnsSeam> &seams, Twins &twins,
                     MeshFile &file) {
  const std::vector<Face> faces = outlines_of(zones, file);
  Toucher(seams, twins, file).join(faces);
  mark_thin_walls(faces, seams, twins, file);
}

}  // namespace crkfr
