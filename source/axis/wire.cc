// Refuses a surface of revolution that is too thin for the cells beside it. See `Batches::narrowing`.
#include "crkfr/boundaries/inlet.h"
#include "crkfr/boundaries/no_slip.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"
#include "crkfr/terms/terms.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// A surface that would shorten the step by more is hardly meant to be one.
constexpr double most_narrowing = 50;

Failure too_thin(const BoundaryPatch &patch, int l, double radius, const char *cause, double thickest) {
  return bad_input(
      fmt::format("With Mesh/Axisymmetric, {} is a wire of radius {:.3g}, which is too thin for its cell: {}. If it is "
                  "meant to be the axis, move it to y = 0. Else make the cells beside it at most {:.3g} thick.",
                  patch.describe(l), radius, cause, thickest));
}

void check_face(const BoundaryPatch &patch, int l) {
  const Discretisation &space = patch.space;
  const auto [batch, in_lane] = space.batches.place(patch.faces.cells[l]);
  const double w0 = space.element.line.weights[0];
  double least = HUGE_VAL, most = 0, inverse_width = 0;
  bool touches_axis = false;
  for (const int node : space.element.face_nodes[patch.faces.faces[l]]) {
    const double radius = lane(space.batches.radii(batch)[node], in_lane);
    touches_axis = touches_axis || radius == 0;
    if (radius > 0) least = std::min(least, radius);
    most = std::max(most, radius);
    const auto along_radius = [&, batch = batch](int d) {
      return abs(space.batches.reference_gradient(batch, node, d)[1]);
    };
    inverse_width = std::max(inverse_width, lane(along_radius(0) + along_radius(1), in_lane));
  }
  const Simd *normal = patch.unit_normals[patch.n_nodes / 2];
  const bool runs_along_axis = lane(abs(normal[1]) - abs(normal[0]), l) > 0;
  if (most == 0 || !runs_along_axis) return;
  // What passes a wire makes a profile ln r or 1/r. A cell's polynomial misses that by about exp(−4 N √(r/h)).
  const bool passes = space.physics.diffusion.is_active || patch.condition.is_open();
  if (passes && !touches_axis && most * inverse_width < w0)
    throw too_thin(patch, l, most, "the profile around it would be missed, and so its friction, heat and flow",
                   most / w0);
  if (lane(space.batches.narrowing(batch), in_lane) > most_narrowing)
    throw too_thin(patch, l, least, "its nodes have so little volume that the step would collapse", least / w0);
}

/// A tiny wire has been taken for the axis, and its friction, heat or flow would be lost. Collective.
void refuse_conditions_on_axis(const Terms &terms) {
  const auto &conditions = terms.space.problem.boundaries;
  std::vector<double> radii(conditions.size(), 0.);
  for (const BoundaryPatch &patch : terms.patches)
    for (int k = 0; k < patch.n_nodes; ++k)
      radii[patch.faces.boundary] = std::max(radii[patch.faces.boundary], largest(patch.points[k][1]));
  radii = mpi::max(radii);
  const CoarseMesh &mesh = terms.space.mesh.coarse;
  for (std::size_t b = 0; b < radii.size(); ++b)
    if (radii[b] < 1e-12 * mesh.scale &&
        (dynamic_cast<const NoSlip *>(conditions[b].get()) || dynamic_cast<const Inlet *>(conditions[b].get())))
      throw bad_input("With Mesh/Axisymmetric, the boundary " + in_quotes(mesh.boundary_names[b]) +
                      " lies on the axis, or so near it that it was moved there, and its condition has no area to act "
                      "on. If it is the axis, remove its section. If it is a wire, make the cells beside it at most "
                      "ten times as thick as its radius.");
}

void check_wires(Terms &terms) {
  if (!terms.space.physics.is_revolved()) return;
  refuse_conditions_on_axis(terms);
  mpi::collectively([&] {
    for (const BoundaryPatch &patch : terms.patches)
      for (int l = 0; l < patch.faces.n_faces; ++l) check_face(patch, l);
  });
}

const TermRegistration<PlainTerm<check_wires>> registration("wire", TermOrder::showing);

}  // namespace
}  // namespace crkfr
