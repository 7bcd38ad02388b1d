#include "crkfr/mesh_files/open_faces.h"

#include "crkfr/support/text.h"

#include <algorithm>

namespace crkfr {

OpenFaces::OpenFaces(const FileCells &file_cells, const TreeLinks &links) : cells(file_cells) {
  for (int cell = 0; cell < cells.size(); ++cell)
    for (int face = 0; face < cells.n_faces(); ++face)
      if (links[cell][face].tree < 0) all.emplace(height(cells.face_centre(cell, face)), CellFace{cell, face});
  for (const MeshFile::NamedFace &face : cells.file.named_faces) groups.emplace(face.corners, &face);
}

double OpenFaces::tolerance(CellFace face) const {
  const double size = distance({cells.file.nodes[cells.face_corners(face.cell, face.number)[0]]},
                               cells.face_centre(face.cell, face.number));
  return share_for_sloppiness * size + cells.file.noise;
}

double OpenFaces::share_of_cell(const Vector &gap, CellFace face, int corner) const {
  const std::array<Vector, 3> edges = cells.tangents(face.cell, corner_on_face(face.number, corner));
  double largest = 0;
  for (int d = 0; d < 3; ++d) {
    const Vector across = cross(edges[(d + 1) % 3], edges[(d + 2) % 3]);
    largest = std::max(largest, std::abs(dot(gap, across) / dot(edges[d], across)));
  }
  return largest;
}

bool OpenFaces::is_at_corner(const Vector &point, CellFace face, int corner) const {
  const Vector own = {cells.file.nodes[cells.face_corners(face.cell, face.number)[corner]]};
  return distance(point, own) < tolerance(face) && share_of_cell(point - own, face, corner) < share_for_neighbours;
}

std::optional<CellFace> OpenFaces::find(const Vector &centre, CellFace face) const {
  const double reach = tolerance(face);
  const auto end = all.upper_bound(height(centre) + reach);
  std::optional<CellFace> nearest;
  double least = share_for_neighbours;
  for (auto entry = all.lower_bound(height(centre) - reach); entry != end; ++entry) {
    const auto [cell, number] = entry->second;
    const Vector own = cells.face_centre(cell, number);
    if ((cell == face.cell && number == face.number) || !(distance(own, centre) < reach)) continue;
    if (const double share = share_of_cell(centre - own, entry->second, 0); share < least)
      least = share, nearest = entry->second;
  }
  return nearest;
}

std::vector<std::string> OpenFaces::names(CellFace face, Claim claim) const {
  FileCells::Corners corners = cells.face_corners(face.cell, face.number);
  std::sort(corners.begin(), corners.end());
  std::vector<std::string> found;
  for (auto [group, end] = groups.equal_range(corners); group != end; ++group) {
    if (group->second->cell >= 0 && group->second->cell != face.cell) continue;
    const std::string &name = cells.file.names[group->second->name];
    if (group->second->claim == claim && std::count(found.begin(), found.end(), name) == 0) found.push_back(name);
  }
  return found;
}

std::vector<CellFace> OpenFaces::named(const std::string &name) const {
  const auto is_it = [&](const std::string &other) { return folded(other) == folded(name); };
  std::vector<CellFace> faces;
  for (const auto &[place, face] : all)
    for (const Claim claim : {Claim::firm, Claim::weak, Claim::last_resort})
      if (const std::vector<std::string> own = names(face, claim); std::any_of(own.begin(), own.end(), is_it)) {
        faces.push_back(face);
        break;
      }
  return faces;
}

}  // namespace crkfr
