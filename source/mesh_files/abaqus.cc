// Abaqus input files, as Cubit, Gmsh and HOHQMesh write them. deal.II's reader cannot serve: it takes
// boundaries only from surfaces named SS1, SS2, …, and loses all other names.
#include "crkfr/mesh_files/abaqus_deck.h"
#include "crkfr/mesh_files/formats.h"
#include "crkfr/mesh_files/outline.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <algorithm>
#include <set>

namespace crkfr {
namespace {

/// By the labels of the elements.
using CellIndices = std::unordered_map<long, int>;

CellIndices add_cells(const AbaqusDeck &deck, NumberedMesh &mesh) {
  for (const auto &[label, element] : deck.elements) mesh.dim = std::max(mesh.dim, element.type->dim);
  if (mesh.dim < 2) throw mesh.error("there are no cells. The file needs *NODE and *ELEMENT.");
  CellIndices cell_indices;
  for (const auto &[label, element] : deck.elements) {
    if (element.type->dim != mesh.dim) continue;
    cell_indices[label] = static_cast<int>(mesh.cells.size());
    mesh.add_cell(label, element.type->order.value(), mesh.find_nodes(element.nodes, label));
  }
  return cell_indices;
}

void name_if_face(const AbaqusDeck &deck, NumberedMesh &mesh, long label, const std::string &name, Claim claim) {
  const auto element = deck.elements.find(label);
  if (element == deck.elements.end() || element->second.type->dim != mesh.dim - 1) return;
  const auto &[type, nodes] = element->second;
  // The corners come first, but for a line's middle node.
  const std::vector<long> corners = type->order
                                        ? std::vector(nodes.begin(), nodes.begin() + type->order->shape->n_corners())
                                        : std::vector{nodes.front(), nodes.back()};
  mesh.add_named_face(mesh.find_nodes(corners, label), name, claim);
}

/// With no label, a side is each face of its cells that has no neighbour. SPOS and SNEG are a flat element itself.
void add_side(const AbaqusDeck &deck, NumberedMesh &mesh, const AbaqusDeck::Side &side, const CellIndices &cell_indices,
              const Outline &outline) {
  const bool is_numbered = side.face.size() == 2, is_flat = side.face == "spos" || side.face == "sneg";
  if (to_number(side.owner) && deck.elements.count(side.elements[0]) == 0)
    throw mesh.error("the surface " + in_quotes(side.surface) + " has element " + side.owner +
                     ", which is not defined.");
  for (const long label : side.elements) {
    if (!starts_with(side.face, "e")) name_if_face(deck, mesh, label, side.surface, Claim::firm);
    if (cell_indices.count(label) == 0 || (is_flat && mesh.dim == 2)) continue;
    const MeshFile::Cell &cell = mesh.cells[cell_indices.at(label)];
    const Shape &shape = Shape::of(cell.shape);
    const std::size_t number = is_numbered ? side.face[1] - '1' : 0;
    if (number >= shape.faces.size() || is_flat || (mesh.dim == 3 && starts_with(side.face, "e")))
      throw mesh.error(fmt::format("the surface {} has the face {} of element {}, which is a {}.",
                                   in_quotes(side.surface), in_quotes(side.face), label, shape.name));
    for (std::size_t face = 0; face < shape.faces.size(); ++face)
      if (const std::vector<int> corners = mesh.corner_nodes(cell, shape.faces[face]);
          is_numbered ? face == number : outline.cell_of(MeshFile::face_key(corners)) >= 0)
        mesh.add_named_face(corners, side.surface);
  }
}

/// A node set names no faces if others have its name already.
void add_node_sets(const AbaqusDeck &deck, const NumberedMesh &mesh, Outline &outline) {
  std::set<std::string> taken;
  for (const std::string &name : mesh.names) taken.insert(folded(name));
  for (const auto &[key, set] : deck.node_sets) {
    if (set.is_block || taken.count(key) > 0) continue;
    std::vector<int> members;
    for (const long label : set.members)
      if (mesh.node_indices.count(label) > 0) members.push_back(mesh.node_indices.at(label));
    outline.name_by_nodes(std::move(members), set.name);
  }
}

}  // namespace

MeshFile read_abaqus(const std::string &text, const std::string &path) {
  NumberedMesh mesh(path);
  const AbaqusDeck deck(text, mesh);
  const CellIndices cell_indices = add_cells(deck, mesh);
  if (deck.hohqmesh) read_hohqmesh_comments(*deck.hohqmesh, mesh);
  Outline outline(mesh);
  for (const AbaqusDeck::Side &side : deck.sides) add_side(deck, mesh, side, cell_indices, outline);
  for (const bool blocks : {false, true})
    for (const auto &[key, set] : deck.element_sets)
      if (set.is_block == blocks)
        for (const long label : set.members)
          name_if_face(deck, mesh, label, set.name, blocks ? Claim::weak : Claim::firm);
  add_node_sets(deck, mesh, outline);
  return std::move(static_cast<MeshFile &>(mesh));
}

}  // namespace crkfr
