#include "crkfr/mesh_files/open_faces.h"

#include "crkfr/support/text.h"

#include <algorithm>

namespace crkfr {
namespace {

double height(const FileCells::Vector &point) { return dot(point, FileCells::Vector{{0.7313, 0.5179, 0.3967}}); }

}  // namespace

OpenFaces::OpenFaces(const FileCells &file_cells, const TreeLinks &links) : cells(file_cells) {
  for (int cell = 0; cell < cells.size(); ++cell)
    for (int face = 0; face < cells.n_faces(); ++face)
      if (links[cell][face].tree < 0) all.emplace(height(cells.face_centre(cell, face)), CellFace{cell, face});
  for (const MeshFile::NamedFace &face : cells.file.named_faces) groups.emplace(face.corners, &face);
}

double OpenFaces::tolerance(CellFace face) const {
  return 1e-4 * distance({cells.file.nodes[cells.face_corners(face.cell, face.number)[0]]},
                         cells.face_centre(face.cell, face.number));
}

std::optional<CellFace> OpenFaces::find(const FileCells::Vector &centre, CellFace face) const {
  const double reach = tolerance(face);
  const auto end = all.upper_bound(height(centre) + reach);
  for (auto entry = all.lower_bound(height(centre) - reach); entry != end; ++entry) {
    const auto [cell, number] = entry->second;
    if ((cell != face.cell || number != face.number) && distance(cells.face_centre(cell, number), centre) < reach)
      return entry->second;
  }
  return std::nullopt;
}

std::vector<std::string> OpenFaces::names(CellFace face, Claim claim) const {
  FileCells::Corners corners = cells.face_corners(face.cell, face.number);
  std::sort(corners.begin(), corners.end());
  std::vector<std::string> found;
  for (auto [group, end] = groups.equal_range(corners); group != end; ++group) {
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
