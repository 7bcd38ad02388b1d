#include "crkfr/sweep/surface_loads.h"

namespace crkfr {

SurfaceLoads::SurfaceLoads(const Discretisation &discretisation, const std::vector<BoundaryPatch> &all_patches)
    : space(discretisation),
      patches(all_patches),
      sums(patches.size()),
      primitives(space.element.n_face_nodes, space.n_variables),
      positives(space.element.n_face_nodes, space.physics.variables.n_positives()) {
  const std::vector<int> &watched = space.problem.watched_boundaries;
  for (std::size_t i = 0; i < patches.size(); ++i)
    if (std::count(watched.begin(), watched.end(), patches[i].faces.boundary) > 0)
      sums[i] = NodeArray(patches[i].n_nodes, n_columns);
}

void SurfaceLoads::begin_step(double dt) {
  step_length = dt;
  for (NodeArray &of_patch : sums) fill(of_patch, Simd(0.));
}

void SurfaceLoads::add(int patch, double weight, ConstTrace inside, ConstNodes flux, ConstNodes half_jumps,
                       ConstNodes diffusive_flux) {
  const Nodes sum = sums[patch];
  if (sum.empty() || step_length == 0) return;
  const double share = weight / step_length;
  const Variables &variables = space.physics.variables;
  const auto energy = space.physics.energy_index();
  space.physics.to_primitive(inside.averages(), primitives);
  space.physics.reported(inside.averages(), positives);
  for (int k = 0; k < sum.n_nodes(); ++k) {
    for (int i = variables.n_densities; i < variables.n_positives(); ++i) sum[k][pressure] += share * positives[k][i];
    if (energy) sum[k][heat] -= share * diffusive_flux[k][*energy];
    for (const Variables::Placed &field : variables.fields)
      for (int c = 0, v = field.first; c < field.n_components && field.kind == Field::velocity; ++c, ++v) {
        sum[k][force + c] += share * (flux[k][v] - diffusive_flux[k][v]);
        sum[k][viscous_force + c] -= share * diffusive_flux[k][v];
        // The stress works at the velocity at which the boundary holds the gas, and that is no heat.
        if (energy) sum[k][heat] += share * (primitives[k][v] + half_jumps[k][v]) * diffusive_flux[k][v];
      }
  }
}

std::vector<SurfaceNode> SurfaceLoads::nodes() const {
  std::vector<SurfaceNode> all;
  for (std::size_t i = 0; i < patches.size(); ++i)
    for (int l = 0; l < patches[i].faces.n_faces; ++l)
      for (int k = 0; k < sums[i].view().n_nodes(); ++k) {
        const BoundaryPatch &patch = patches[i];
        const Vec<double, 3> normal = point_in_lane(patch.normals[k], l);
        const double length = std::sqrt(dot(normal, normal));
        const auto per_area = [&](int column) {
          return (1 / length * Vec<double, 3>(point_in_lane(sums[i][k] + column, l))).entries;
        };
        SurfaceNode &node = all.emplace_back();
        node.boundary = patch.faces.boundary;
        node.point = point_in_lane(patch.points[k], l);
        node.normal = point_in_lane(patch.unit_normals[k], l);
        node.area = length * lane(patch.weights[k], l);
        node.pressure = lane(sums[i][k][pressure], l);
        node.force = per_area(force);
        node.viscous_force = per_area(viscous_force);
        node.heat = lane(sums[i][k][heat], l) / length;
      }
  return all;
}

}  // namespace crkfr
