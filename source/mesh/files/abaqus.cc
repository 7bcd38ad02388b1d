// Abaqus input files, as Cubit, Gmsh and HOHQMesh write them. deal.II's reader cannot serve: it takes
// boundaries only from surfaces named SS1, SS2, …, and loses all other names.
#include "crkfr/mesh/files/abaqus_deck.h"
#include "crkfr/mesh/files/formats.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <algorithm>
#include <set>

namespace crkfr {
namespace {

class Builder {
 public:
  Builder(const AbaqusDeck &parsed, MeshFile &result) : deck(parsed), file(result) {}

  void build() {
    for (const auto &[label, point] : deck.nodes) {
      node_indices[label] = static_cast<int>(file.nodes.size());
      file.nodes.push_back(point);
    }
    add_cells();
    if (!deck.hohqmesh_lines.empty()) add_hohqmesh_names();
    for (const AbaqusDeck::Side &side : deck.sides) add_side(side);
    for (const bool blocks : {false, true})
      for (const auto &[key, set] : deck.element_sets)
        if (set.is_block == blocks) add_side({set.name, set.members, 0}, blocks);
    add_node_sets();
  }

 private:
  std::vector<int> corners_of(long label, const AbaqusDeck::Element &element) const {
    std::vector<int> corners;
    for (const long node : element.corners) {
      if (node_indices.count(node) == 0)
        throw file.error(fmt::format("element {} has node {}, which is not defined.", label, node));
      corners.push_back(node_indices.at(node));
    }
    return corners;
  }

  std::vector<int> face_of(long label, int face) const {
    const MeshFile::Cell &cell = file.cells[cell_indices.at(label)];
    const Shape &shape = Shape::of(cell.shape);
    if (face >= static_cast<int>(shape.faces.size()))
      throw file.error(fmt::format("a surface has face {} of element {}, which is a {}.", face + 1, label, shape.name));
    return file.corner_nodes(cell, shape.faces[face]);
  }

  void add_cells() {
    for (const auto &[label, element] : deck.elements) file.dim = std::max(file.dim, element.dim);
    if (file.dim < 2) throw file.error("there are no cells. The file needs *NODE and *ELEMENT.");
    for (const auto &[label, element] : deck.elements) {
      if (element.dim != file.dim) continue;
      cell_indices[label] = static_cast<int>(file.cells.size());
      file.add_straight_cell(label, *Shape::find(file.dim, static_cast<int>(element.corners.size())),
                             corners_of(label, element));
      if (element.has_more_nodes) drop_curves("the nodes between the corners");
    }
  }

  void drop_curves(const std::string &what) {
    if (file.warning.empty())
      file.warning = "In the mesh '" + file.path + "', " + what +
                     " are dropped, so all cells have straight sides. For curved cells, use Gmsh's format.";
  }

  /// HOHQMesh ends with a line per cell, which names its faces in the order −x, +x, −y, +y, −z, +z.
  /// Before that it has each cell's corners, its flags for curved faces, and their points.
  void add_hohqmesh_names() {
    const std::vector<std::string> &lines = deck.hohqmesh_lines;
    const std::vector<int> faces = file.dim == 2 ? std::vector{3, 1, 0, 2} : std::vector{5, 3, 2, 4, 0, 1};
    const std::size_t n_cells = file.cells.size();
    const auto cut_off = [&] { return file.error("HOHQMesh's boundary information is cut off."); };
    if (lines.size() < 3 * n_cells + 1) throw cut_off();
    if (lines.size() > 3 * n_cells + 1) drop_curves("HOHQMesh's curves");
    for (std::size_t cell = 0; cell < n_cells; ++cell) {
      const std::vector<std::string> names = words_of(lines[lines.size() - n_cells + cell]);
      if (names.size() != faces.size()) throw cut_off();
      for (std::size_t i = 0; i < faces.size(); ++i)
        if (names[i] != "---") file.add_named_face(face_of(file.cells[cell].tag, faces[i]), names[i]);
    }
  }

  /// Faces of cells, or elements that are faces themselves.
  void add_side(const AbaqusDeck::Side &side, bool is_weak = false) {
    for (const long label : side.elements) {
      const auto element = deck.elements.find(label);
      if (element == deck.elements.end()) continue;
      if (element->second.dim == file.dim - 1)
        file.add_named_face(corners_of(label, element->second), side.surface, is_weak);
      if (element->second.dim == file.dim && side.face > 0)
        file.add_named_face(face_of(label, side.face - 1), side.surface);
    }
  }

  /// A node set names the faces without a neighbour whose corners it holds, unless faces have its name already.
  void add_node_sets() {
    std::set<MeshFile::FaceKey> open_faces;
    for (const MeshFile::Cell &cell : file.cells)
      for (const std::vector<int> &face : Shape::of(cell.shape).faces)
        if (const auto [entry, is_new] = open_faces.insert(MeshFile::face_key(file.corner_nodes(cell, face))); !is_new)
          open_faces.erase(entry);
    std::set<std::string> taken;
    for (const std::string &name : file.names) taken.insert(folded(name));

    for (const auto &[key, set] : deck.node_sets) {
      if (set.is_block || taken.count(key) > 0) continue;
      std::set<int> members = {-1};
      for (const long label : set.members)
        if (node_indices.count(label) > 0) members.insert(node_indices.at(label));
      for (const MeshFile::FaceKey &face : open_faces)
        if (std::all_of(face.begin(), face.end(), [&](int node) { return members.count(node) > 0; }))
          file.add_named_face({face.begin(), face.end()}, set.name, true);
    }
  }

  const AbaqusDeck &deck;
  MeshFile &file;
  std::map<long, int> node_indices, cell_indices;
};

}  // namespace

MeshFile read_abaqus(const std::string &text, const std::string &path) {
  MeshFile file;
  file.path = path;
  Builder(AbaqusDeck(text, file), file).build();
  return file;
}

}  // namespace crkfr
