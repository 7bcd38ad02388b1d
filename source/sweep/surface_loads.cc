#include "crkfr/sweep/surface_loads.h"

namespace crkfr {

std::vector<SurfaceNode> on_boundaries(std::vector<SurfaceNode> nodes, const std::vector<int> &boundaries) {
  const auto is_elsewhere = [&](const SurfaceNode &node) {
    return std::count(boundaries.begin(), boundaries.end(), node.boundary) == 0;
  };
  nodes.erase(std::remove_if(nodes.begin(), nodes.end(), is_elsewhere), nodes.end());
  return nodes;
}

SurfaceLoads::SurfaceLoads(const Discretisation &discretisation, const std::vector<BoundaryPatch> &all_patches)
    : space(discretisation),
      patches(all_patches),
      sums(patches.size()),
      primitives(space.element.n_face_nodes, space.n_variables),
      at_wall(primitives),
      positives(space.element.n_face_nodes, space.physics.variables.n_positives()),
      shear(primitives),
      shear_normal(space.element.n_face_nodes, 3) {
  if (const Variables::Placed *velocity = space.physics.variables.first_of(Field::velocity))
    fill(shear.view().columns(velocity->first, 1), Simd(1.));
  fill(shear_normal.view().columns(1, 1), Simd(1.));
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
  add_wall_gas(share, patches[patch], inside, half_jumps, sum);
}

/// The density and the viscosity at the temperature that the boundary holds, which under a wall model is not that of
/// the nodes. The viscosity is the stress of a unit shear.
void SurfaceLoads::add_wall_gas(double share, const BoundaryPatch &patch, ConstTrace inside, ConstNodes half_jumps,
                                Nodes sum) {
  const Physics &physics = space.physics;
  const Variables::Placed *velocity = physics.variables.first_of(Field::velocity);
  copy(inside.averages(), at_wall);
  if (const std::optional<int> energy = physics.energy_index(); energy && physics.diffusion.is_viscous) {
    space.kernels.diffusion->variables(inside.averages(), space.diffused_part(at_wall.view()));
    for (int k = 0; k < sum.n_nodes(); ++k)
      for (const int v : physics.fluid->densities)
        primitives[k][v] *= at_wall[k][*energy] / (at_wall[k][*energy] + half_jumps[k][*energy]);
    physics.to_conserved(primitives, at_wall);
    physics.reported(at_wall, positives);
  }
  if (physics.variables.n_densities > 0)
    accumulate(sum.columns(density, 1), Simd(share), positives.view().columns(0, 1));
  if (!physics.diffusion.is_viscous || !velocity) return;
  const Nodes stress = primitives;
  fill(stress, Simd(0.));
  space.kernels.diffusion->add_penalty(at_wall, space.diffused_part(shear.view()), shear_normal.view().columns(1, 1),
                                       shear_normal, share, space.diffused_part(stress),
                                       patch.points.view().columns(0, space.problem.medium ? 3 : 0));
  accumulate(sum.columns(viscosity, 1), Simd(1.), stress.columns(velocity->first, 1));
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
        node.density = lane(sums[i][k][density], l);
        node.viscosity = lane(sums[i][k][viscosity], l);
        const Vec<double, 3> gradient = point_in_lane(patch.gradients[k], l);
        node.first_distance = space.element.line.points[1] / std::sqrt(dot(gradient, gradient));
      }
  return all;
}

}  // namespace crkfr
