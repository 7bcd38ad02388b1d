#include "crkfr/stepping/state_boundaries.h"

#include <fmt/format.h>

namespace crkfr {

StateBoundaries::StateBoundaries(const Discretisation &discretisation, TraceStore &trace_store)
    : space(discretisation), traces(trace_store), limiter(space.physics), flux(space.n_variables) {
  const int n_nodes = space.layout.n_nodes;
  for (const BoundaryBatch &batch : space.faces.boundaries) {
    Patch patch = {SimdArray(n_nodes * 3), SimdArray(n_nodes * 3), SimdArray(n_nodes * 3),
                   SimdArray(n_nodes * space.n_variables), std::nullopt};
    for (int l = 0; l < lanes; ++l) {
      const std::vector<Coordinates> &points = space.geometry.inner_points(space.mesh.cell(batch.cells[l]));
      const std::vector<int> &nodes = space.element.face_nodes[batch.faces[l]];
      const Batches::Place place = space.batches.place(batch.cells[l]);
      for (int k = 0; k < n_nodes; ++k) {
        const auto normal = space.batches.outward_normal(place.batch, batch.faces[l], k);
        const auto gradient = space.batches.reference_gradient(place.batch, nodes[k], direction_of(batch.faces[l]));
        for (int d = 0; d < 3; ++d) {
          lane(patch.points[3 * k + d], l) = points[nodes[k]][d];
          lane(patch.normals[3 * k + d], l) = -lane(normal[d], place.lane);
          lane(patch.gradients[3 * k + d], l) = lane(gradient[d], place.lane);
        }
      }
    }
    patches.push_back(std::move(patch));
  }
}

const Simd *StateBoundaries::states_at(int number, double time) {
  Patch &patch = patches[number];
  PointFunction &function = *space.problem.boundaries[space.faces.boundaries[number].boundary].state;
  // A step's last stage is at the next one's first time, so that too is evaluated once.
  if (patch.time && (*patch.time == time || !function.uses_time)) return patch.states.data();
  for (int k = 0; k < space.layout.n_nodes; ++k)
    function.evaluate(&patch.points[3 * k], time, nullptr, &patch.states[k * space.n_variables]);
  space.physics.to_conserved(patch.states.data(), space.layout.n_nodes, patch.states.data());
  if (function.fault.empty() && !all(limiter.admissible(patch.states.data(), space.layout.n_nodes)))
    function.fault = fmt::format("The state of the boundary '{}' is not admissible at t = {:.6g}, near {}.",
                                 space.mesh.coarse.boundary_names[space.faces.boundaries[number].boundary], time,
                                 to_text(point_in_lane(patch.points.data(), 0), space.element.dim));
  patch.time = time;
  return patch.states.data();
}

void StateBoundaries::write_trace(int number, const Stages &stages) {
  const BoundaryBatch &batch = space.faces.boundaries[number];
  const TraceLayout &layout = space.layout;
  const Simd *normals = patches[number].normals.data();
  const int n = space.n_variables;
  Simd *trace = traces[batch.trace];
  std::fill_n(trace, layout.size, Simd(0.));

  const Simd *states = states_at(number, stages.time);
  for (int k = 0; k < layout.n_nodes; ++k)
    trace[layout.speed(k)] = space.physics.speed(states + k * n, normals + 3 * k);
  if (layout.has_states) std::copy_n(states, layout.n_nodes * n, trace + layout.first_state);

  const Tableau &tableau =
      space.problem.boundaries[batch.boundary].state->uses_time ? *stages.tableau : forward_euler();
  for (int j = 0; j < tableau.n_stages(); ++j) {
    const Simd b(tableau.b()[j]);
    states = states_at(number, stages.time + tableau.c(j) * stages.dt);
    for (int k = 0; k < layout.n_nodes; ++k) {
      space.physics.flux(states + k * n, normals + 3 * k, flux.data());
      add_scaled(trace + layout.flux(k), b, flux.data(), n, trace + layout.flux(k));
      add_scaled(trace + layout.average(k), b, states + k * n, n, trace + layout.average(k));
    }
  }
}

double StateBoundaries::frequency(double time) {
  Simd fastest(0.);
  for (int number = 0; number < static_cast<int>(patches.size()); ++number) {
    const Simd *states = states_at(number, time);
    for (int k = 0; k < space.layout.n_nodes; ++k)
      fastest = max(fastest, space.physics.speed(states + k * space.n_variables, &patches[number].gradients[3 * k]));
  }
  return largest(fastest);
}

void StateBoundaries::write_traces(const Stages &stages) {
  for (int number = 0; number < static_cast<int>(patches.size()); ++number) write_trace(number, stages);
}

}  // namespace crkfr
