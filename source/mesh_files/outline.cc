#include "crkfr/mesh_files/outline.h"

#include "crkfr/support/text.h"

#include <algorithm>
#include <map>

namespace crkfr {
namespace {

bool comes_before(const Outline::Face &a, const Outline::Face &b) { return a.corners < b.corners; }

template <class List>
bool holds(const std::vector<int> &sorted, const List &list) {
  return std::all_of(list.begin(), list.end(),
                     [&](int node) { return node < 0 || std::binary_search(sorted.begin(), sorted.end(), node); });
}

template <class Action>
void for_each_face(const MeshFile &file, std::size_t first_cell, const Action &action) {
  for (std::size_t cell = first_cell; cell < file.cells.size(); ++cell)
    for (const std::vector<int> &face : Shape::of(file.cells[cell].shape).faces)
      action(Outline::Face{MeshFile::face_key(file.corner_nodes(file.cells[cell], face)), static_cast<int>(cell)});
}

}  // namespace

Outline::Outline(MeshFile &mesh_file, std::size_t first_cell) : file(mesh_file) {
  std::vector<Face> all;
  for_each_face(file, first_cell, [&](const Face &face) { all.push_back(face); });
  std::sort(all.begin(), all.end(), comes_before);
  for (std::size_t i = 0; i < all.size(); ++i)
    if ((i == 0 || comes_before(all[i - 1], all[i])) && (i + 1 == all.size() || comes_before(all[i], all[i + 1])))
      faces.push_back(all[i]);
}

std::vector<Outline::Face> Outline::among(std::vector<int> nodes) const {
  std::sort(nodes.begin(), nodes.end());
  std::vector<Face> found;
  std::copy_if(faces.begin(), faces.end(), std::back_inserter(found),
               [&](const Face &face) { return holds(nodes, face.corners); });
  return found;
}

void Outline::name_by_nodes(std::vector<int> nodes, const std::string &name, Claim claim) {
  std::sort(nodes.begin(), nodes.end());
  for (const Face &face : among(nodes)) {
    // Nodes that fill a cell are likely those of a region.
    const bool fills = holds(nodes, file.corner_nodes(file.cells[face.cell]));
    file.add_named_face({face.corners.begin(), face.corners.end()}, name, fills ? Claim::last_resort : claim);
  }
}

int Outline::cell_of(const MeshFile::FaceKey &corners) const {
  const auto found = std::lower_bound(faces.begin(), faces.end(), Face{corners, 0}, comes_before);
  return found != faces.end() && found->corners == corners ? found->cell : -1;
}

void check_named_faces(const MeshFile &file) {
  std::map<MeshFile::FaceKey, int> strays;
  for (const MeshFile::NamedFace &face : file.named_faces) strays.emplace(face.corners, face.name);
  for_each_face(file, 0, [&](const Outline::Face &face) { strays.erase(face.corners); });
  if (strays.empty()) return;
  const auto &[corners, name] = *strays.begin();
  throw file.error("the boundary " + in_quotes(file.names[name]) + " has a face with a corner at " +
                   to_text(file.nodes[corners.back()], file.dim) + " that is no face of any cell.");
}

}  // namespace crkfr
