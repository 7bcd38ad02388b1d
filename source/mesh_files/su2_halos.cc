#include "crkfr/mesh_files/su2_halos.h"

#include "crkfr/mesh_files/outline.h"
#include "crkfr/mesh_files/periodic_sides.h"
#include "crkfr/mesh_files/twins.h"

#include <fmt/format.h>
#include <map>
#include <set>
#include <utility>

namespace crkfr {
namespace {

/// A repeated cell lists copies of the corners of an earlier one, in the same order.
void drop_repeated_cells(const Su2Halos &halos, MeshFile &file) {
  Twins twins(file.nodes.size());
  for (std::size_t i = 0; i < halos.senders.size(); ++i) twins.merge(halos.senders[i], halos.receivers[i]);
  std::set<std::vector<int>> seen;
  std::vector<std::pair<MeshFile::Cell, std::vector<int>>> kept;
  for (const MeshFile::Cell &cell : std::exchange(file.cells, {})) {
    std::vector<int> corners = file.corner_nodes(cell);
    for (int &node : corners) node = twins.first(node);
    if (seen.insert(corners).second) kept.emplace_back(cell, file.corner_nodes(cell));
  }
  file.cell_nodes.clear();
  for (const auto &[cell, corners] : kept) file.add_cell(cell.tag, NodeOrder(Shape::of(cell.shape)), corners);
}

void drop_faces_of_no_cell(const Su2Halos &halos, MeshFile &file) {
  std::set<int> dropped(halos.receivers.begin(), halos.receivers.end());
  for (const int node : file.cell_nodes) dropped.erase(node);
  const auto is_dropped = [&](const MeshFile::NamedFace &face) {
    return std::any_of(face.corners.begin(), face.corners.end(), [&](int node) { return dropped.count(node) > 0; });
  };
  file.named_faces.erase(std::remove_if(file.named_faces.begin(), file.named_faces.end(), is_dropped),
                         file.named_faces.end());
}

}  // namespace

void link_across_halos(const Su2Halos &halos, MeshFile &file) {
  if (halos.senders.size() != halos.receivers.size())
    throw file.error(fmt::format("the markers {} send {} points, but receive {}.", su2_halo_marker,
                                 halos.senders.size(), halos.receivers.size()));
  std::map<long, std::pair<SideItems, SideItems>> sides;
  for (std::size_t i = 0; i < halos.senders.size(); ++i) {
    sides[halos.motions[i]].first.items.push_back({halos.senders[i]});
    sides[halos.motions[i]].second.items.push_back({halos.receivers[i]});
  }
  for (const auto &[number, pair] : sides) {
    const std::optional<Motion> motion = fit_motion(file, pair.first, pair.second);
    if (!motion)
      throw file.error(
          fmt::format("the points that {} receives with the periodic index {} are not shifted or turned copies of "
                      "those that it sends. Make the two sides match point for point.",
                      su2_halo_marker, number));
    // Where two periodic sides meet, a point belongs to both, but is listed once.
    file.add_periodic_side(*motion, halos.receivers);
  }
  drop_repeated_cells(halos, file);
  drop_faces_of_no_cell(halos, file);
  // Should a face find no partner, it must not pass for one without a name.
  Outline(file).name_by_nodes(halos.receivers, su2_halo_marker);
}

}  // namespace crkfr
