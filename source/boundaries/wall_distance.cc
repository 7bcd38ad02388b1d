#include "crkfr/boundaries/wall_distance.h"

#include "crkfr/boundaries/no_slip.h"
#include "crkfr/mesh/surface_distance.h"

namespace crkfr {
namespace {

/// Of the largest distance in a cell. The nodes of a refined cell miss their neighbour's curve by about so much.
constexpr double touching_share = 1e-4;

/// A mesh that leans, as in a staggered cascade, reaches over several.
int periods_spanned(const Discretisation &space, const Motion &period) {
  constexpr double most_periods = 8;
  if (period.rotation != no_rotation) return 1;
  const Vec<double, 3> shift = period.shift;
  std::vector<double> ends(2, -HUGE_VAL);
  for (const CellKey &cell : space.mesh.own_cells())
    for (const Vec<double, 3> point : space.geometry.points(cell))
      ends = {std::max(ends[0], dot(point, shift)), std::max(ends[1], -dot(point, shift))};
  ends = mpi::max(ends);
  return static_cast<int>(std::min(std::ceil((ends[0] + ends[1]) / dot(shift, shift) - 1e-6), most_periods));
}

std::vector<Coordinates> wall_nodes(const Discretisation &space, const std::vector<BoundaryPatch> &patches) {
  std::vector<Coordinates> nodes;
  for (const BoundaryPatch &patch : patches)
    for (int l = 0; l < patch.faces.n_faces && dynamic_cast<const NoSlip *>(&patch.condition); ++l) {
      const std::vector<Coordinates> &points = space.geometry.points(space.mesh.cell(patch.faces.cells[l]));
      for (const int node : space.element.face_nodes[patch.faces.faces[l]]) nodes.push_back(points[node]);
    }
  nodes = mpi::gather_lists(std::move(nodes));
  for (const Motion &period : space.mesh.coarse.periods) {
    const std::vector<Coordinates> originals = nodes;
    for (const Motion &motion : {period, period.inverse()}) {
      std::vector<Coordinates> image = originals;
      for (int count = periods_spanned(space, period); count > 0; --count)
        for (Coordinates &node : image) nodes.push_back(node = motion(node).entries);
    }
  }
  return nodes;
}

}  // namespace

BatchArray wall_distances(const Discretisation &space, const std::vector<BoundaryPatch> &patches) {
  std::optional<SurfaceDistance> walls;
  if (std::vector<Coordinates> nodes = wall_nodes(space, patches); !nodes.empty())
    walls.emplace(space.element, std::move(nodes));
  BatchArray distances(space.batches.size(), space.element.n_nodes, 1);
  std::vector<double> of_cell(space.element.n_nodes, no_wall);
  for_each_lane(space, [&](int batch, int l, const CellKey &cell) {
    const std::vector<Coordinates> &points = space.geometry.points(cell);
    if (walls) std::transform(points.begin(), points.end(), of_cell.begin(), std::ref(*walls));
    const double least = touching_share * *std::max_element(of_cell.begin(), of_cell.end());
    std::replace_if(
        of_cell.begin(), of_cell.end(), [&](double distance) { return distance < least; }, 0.);
    distances.write_cell({batch, l}, of_cell.data());
  });
  return distances;
}

}  // namespace crkfr
