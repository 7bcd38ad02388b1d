#include "crkfr/mesh_files/axis_gap.h"

#include "crkfr/mesh_files/points.h"

#include <algorithm>
#include <cmath>

namespace crkfr {
namespace {

/// The distance from the axis below which a corner or side of a cell of this height is on it.
double tolerance(double largest_radius, double height) { return std::min(2e-5 * largest_radius, 0.02 * height); }

double largest_mapped_radius(const Box &box) {
  const std::vector<double> line = gauss_lobatto(9).points;
  const auto at = [&](int d, double share) { return box.lower[d] + share * (box.upper[d] - box.lower[d]); };
  double largest = 0;
  for (const double first : line)
    for (const double second : line) largest = std::max(largest, box.mapping({at(0, first), at(1, second), 0})[1]);
  return largest;
}

/// How far the radius changes from a point on a side of the box to the far side of its cell. It is 0 inside the box.
double mapped_height(const Box &box, const Coordinates &point, double radius) {
  double height = 0;
  for (int face = 0; face < 4; ++face) {
    const int d = direction_of(face);
    const double width = (box.upper[d] - box.lower[d]) / static_cast<double>(box.cells[d]);
    if (std::abs(point[d] - (face % 2 == 0 ? box.lower : box.upper)[d]) > 1e-6 * width) continue;
    Coordinates inner = point;
    inner[d] -= outward_sign(face) * width;
    height = std::max(height, box.mapping(inner)[1] - radius);
  }
  return height;
}

}  // namespace

void close_axis_gap(Box &box) {
  if (!box.mapping) {
    const double height = (box.upper[1] - box.lower[1]) / static_cast<double>(box.cells[1]);
    if (std::abs(box.lower[1]) < tolerance(box.upper[1], height)) box.lower[1] = 0;
    return;
  }
  box.mapping = [given = box, largest = largest_mapped_radius(box)](const Coordinates &point) {
    Coordinates moved = given.mapping(point);
    if (std::abs(moved[1]) < tolerance(largest, mapped_height(given, point, moved[1]))) moved[1] = 0;
    return moved;
  };
}

void close_axis_gap(MeshFile &file) {
  // A node takes the least height among its cells.
  std::vector<double> heights(file.nodes.size(), HUGE_VAL);
  double largest = 0;
  for (const MeshFile::Cell &cell : file.cells) {
    const auto radius = [&](int corner) { return file.nodes[file.corner(cell, corner)][1]; };
    const auto [low, high] = std::minmax({radius(0), radius(1), radius(2), radius(3)});
    largest = std::max(largest, high);
    for (int i = 0; i < power(cell.order + 1, 2); ++i)
      if (const int node = file.cell_nodes[cell.first + i]; node >= 0)
        heights[node] = std::min(heights[node], high - low);
  }
  for (std::size_t node = 0; node < file.nodes.size(); ++node)
    if (std::abs(file.nodes[node][1]) < tolerance(largest, heights[node])) file.nodes[node][1] = 0;
}

bool is_by_axis(const MeshFile &file, int cell, const std::vector<int> &nodes) {
  if (!file.is_axisymmetric) return false;
  const double reach = share_for_neighbours * centre_of(file, file.corner_nodes(file.cells[cell]))[1];
  return std::all_of(nodes.begin(), nodes.end(), [&](int node) { return std::abs(file.nodes[node][1]) < reach; });
}

}  // namespace crkfr
