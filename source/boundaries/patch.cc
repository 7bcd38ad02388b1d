#include "crkfr/boundaries/patch.h"

#include "crkfr/boundaries/condition.h"
#include "crkfr/mesh/boundary_error.h"
#include "crkfr/support/text.h"

namespace crkfr {
namespace {

/// From the index of a node on a face to that of the node `depth` steps inside.
int inward_offset(const Element &element, int face, int depth) {
  return (face % 2 == 0 ? depth : -depth) * power(element.n, direction_of(face));
}

}  // namespace

BoundaryPatch::BoundaryPatch(const Discretisation &discretisation, const BoundaryBatch &boundary_faces)
    : space(discretisation),
      faces(boundary_faces),
      condition(*space.problem.boundaries[faces.boundary]),
      n_nodes(space.element.n_face_nodes),
      points(n_nodes, 3),
      normals(n_nodes, 3),
      unit_normals(n_nodes, 3),
      gradients(n_nodes, 3),
      depths(n_nodes),
      weights(n_nodes),
      mean_diffusive_fluxes(n_nodes, space.physics.n_diffused),
      given_values(n_nodes, condition.formulas ? condition.formulas->n_values : 0) {
  for (int l = 0; l < lanes; ++l) store_geometry(l);
  for (int k = 0; k < n_nodes; ++k)
    unit_normals.view().vector<3>(k) = unit(Normal<Simd, 3>{normals.view().vector<3>(k)}).components;
}

void BoundaryPatch::store_geometry(int l) {
  const int face = faces.faces[l];
  const std::vector<Coordinates> &places = space.lane_points(space.mesh.cell(faces.cells[l]));
  const auto [batch, in_lane] = space.batches.place(faces.cells[l]);
  for (int k = 0; k < n_nodes; ++k) {
    const int node = space.element.face_nodes[face][k];
    const auto normal = space.batches.outward_normal(batch, face, k);
    const auto gradient = space.batches.reference_gradient(batch, node, direction_of(face));
    const Coordinates &far_end = places[node + inward_offset(space.element, face, space.element.degree)];
    double depth = 0, length_squared = 0;
    for (int d = 0; d < 3; ++d) {
      depth += (places[node][d] - far_end[d]) * lane(normal[d], in_lane);
      length_squared += lane(normal[d], in_lane) * lane(normal[d], in_lane);
      lane(points[k][d], l) = places[node][d];
      lane(normals[k][d], l) = lane(normal[d], in_lane);
      lane(gradients[k][d], l) = lane(gradient[d], in_lane);
    }
    lane(depths[k], l) = length_squared > 0 ? depth / std::sqrt(length_squared) : 0;
    lane(weights[k], l) = l < faces.n_faces ? lane(space.batches.surface_weight(batch, face, k), in_lane) : 0;
  }
}

ConstNodes BoundaryPatch::given(double time) {
  PointFunction &function = *condition.formulas;
  // A step's last stage is at the next one's first time, so that too is evaluated once.
  if (given_time && (*given_time == time || !function.uses_time)) return given_values;
  for (int k = 0; k < n_nodes; ++k) function.evaluate(points[k], time, nullptr, given_values[k]);
  const std::string fault = condition.convert(*this, time, given_values);
  if (function.fault.empty()) function.fault = fault;
  given_time = time;
  return given_values;
}

void BoundaryPatch::gather(const BatchArray &u, int depth, Nodes values) const {
  for (int l = 0; l < lanes; ++l) {
    const int face = faces.faces[l], inward = inward_offset(space.element, face, depth);
    const Batches::Place place = space.batches.place(faces.cells[l]);
    const ConstNodes cell = u[place.batch];
    const int *nodes = space.element.face_nodes[face].data();
    for_each_entry(values, [&](int k, int v) { lane(values[k][v], l) = lane(cell[nodes[k] + inward][v], place.lane); });
  }
}

Nodes BoundaryPatch::scratch(int width) const {
  condition.scratch.resize(std::max<std::size_t>(condition.scratch.size(), n_nodes * width));
  return {condition.scratch.data(), n_nodes, width};
}

std::vector<BoundaryPatch> boundary_patches(const Discretisation &space) {
  std::vector<BoundaryPatch> patches;
  patches.reserve(space.faces.boundaries.size());
  for (const BoundaryBatch &faces : space.faces.boundaries) patches.emplace_back(space, faces);
  return patches;
}

double BoundaryPatch::normal_error(int l) const {
  std::optional<double> &error = normal_errors[l];
  if (!error)
    error =
        boundary_normal_error(space.mesh.coarse, space.mesh.cell(faces.cells[l]), faces.faces[l], space.element.degree);
  return *error;
}

std::string BoundaryPatch::describe(int l) const {
  return "the boundary " + in_quotes(space.mesh.coarse.boundary_names[faces.boundary]) + " near " +
         to_text(point_in_lane(points[n_nodes / 2], l), space.element.dim);
}

}  // namespace crkfr
