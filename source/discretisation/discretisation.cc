#include "crkfr/discretisation/discretisation.h"

namespace crkfr {
namespace {

long latest_serial = 0;

}  // namespace

Discretisation::Discretisation(const Problem &given, const Mesh &cells, const Element &reference)
    : problem(given),
      settings(problem.scheme),
      physics(*problem.physics),
      mesh(cells),
      element(reference),
      n_variables(physics.variables.size()),
      geometry(mesh.coarse, element),
      batches(mesh, geometry, element),
      faces(mesh, batches),
      layout(n_variables, element.n_face_nodes,
             settings.may_blend() || mpi::any(!mesh.connectivity().hanging_faces.empty())),
      kernels(problem, element, batches.curved),
      serial(++latest_serial) {}

BatchArray node_points(const Discretisation &space) {
  BatchArray points(space.batches.size(), space.element.n_nodes, 3);
  for_each_lane(space, [&](int batch, int l, const CellKey &cell) {
    points.write_cell({batch, l}, space.lane_points(cell)[0].data());
  });
  return points;
}

BatchArray given_at_nodes(const Discretisation &space, PointFunction &function, double time) {
  const BatchArray points = node_points(space);
  BatchArray values(space.batches.size(), space.element.n_nodes, function.n_values);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node)
      function.evaluate(points[batch][node], time, nullptr, values[batch][node]);
  return values;
}

std::vector<double> largest_magnitudes(const Discretisation &space, const BatchArray &u) {
  std::vector<double> sizes(space.n_variables, 0.);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for_each_entry(u[batch], [&](int node, int v) { sizes[v] = std::max(sizes[v], largest(abs(u[batch][node][v]))); });
  return mpi::max(sizes);
}

void Discretisation::set_step_constants(const StepConstants &constants) {
  problem.physics->set_cleaning_speed(constants.spare_speed);
  if (DiffusionKernels *diffusion = kernels.diffusion.get()) {
    diffusion->penalty = constants.penalty;
    diffusion->stiffness = constants.stiffness;
  }
}

void Discretisation::mean_weights(int batch, SimdArray &weights) const {
  if (batches.is_affine(batch)) {
    std::copy(element.weights.begin(), element.weights.end(), weights.begin());
    return;
  }
  Simd volume(0.);
  for (int node = 0; node < element.n_nodes; ++node)
    volume += weights[node] = element.weights[node] * batches.jacobian(batch, node);
  const Simd per_volume = 1. / volume;
  for (int node = 0; node < element.n_nodes; ++node) weights[node] *= per_volume;
}

}  // namespace crkfr
