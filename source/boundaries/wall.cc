#include "crkfr/boundaries/wall.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// A part of B below this share of its size may be the error of a curved wall's normal.
constexpr double negligible_share = 1e-3;

}  // namespace

Wall::Wall(Keys &keys, const Physics &system) : physics(system), magnetic(physics.variables.first_of(Field::magnetic)) {
  if (!magnetic) return;
  field_is_normal =
      keys.choice({"Magnetic field", "tangent",
                   "Whether B runs along the wall, as on a perfect conductor, or passes through it at a right angle."},
                  {"tangent", "normal"}) == 1;
  for (const Variables::Placed &field : physics.variables.fields)
    if (field_is_normal && (field.kind == Field::magnetic || field.name() == "psi"))
      for (int c = 0; c < field.n_components; ++c) negated.push_back(field.first + c);
}

void Wall::show(const BoundaryFlow &flow, Trace outside) {
  mirror(flow.patch, flow.inside.states(), outside.states());
  mirror(flow.patch, flow.inside.averages(), outside.averages());
  mirror(flow.patch, flow.inside.fluxes(), outside.fluxes());
  multiply(outside.fluxes(), Simd(-1.));
}

void Wall::diffuse(const BoundaryFlow &flow, ConstTrace outside, Nodes half_jumps, Nodes fluxes) {
  set_jumps(flow, outside, half_jumps);
  multiply(half_jumps, Simd(0.5));
  set_penalised_fluxes(flow, half_jumps, fluxes);
  average_with_image(flow.patch, fluxes);
}

void Wall::average_with_image(const BoundaryPatch &patch, Nodes fluxes) const {
  const Nodes image = patch.scratch(fluxes.width());
  mirror(patch, fluxes, image);
  accumulate(fluxes, Simd(-1.), image);
  multiply(fluxes, Simd(0.5));
}

void Wall::mirror(const BoundaryPatch &patch, ConstNodes values, Nodes image) const {
  copy(values, image);
  reflect(physics, patch.unit_normals, image);
}

void Wall::reflect(const Physics &, ConstNodes unit_normals, Nodes values) const {
  for (int k = 0; k < values.n_nodes(); ++k) physics.variables.mirror(values[k], unit_normals[k], physics.dim);
  for (const int v : negated) multiply(values.columns(v, 1), Simd(-1.));
}

/// The part of B that the mirror negates is a jump, which the wall would destroy.
std::string Wall::doubt(const BoundaryPatch &patch, ConstNodes states, const std::vector<double> &sizes) {
  if (!magnetic) return {};
  const int first = magnetic->first, end = first + magnetic->n_components;
  const Nodes image = patch.scratch(states.width());
  mirror(patch, states, image);
  Simd part(0.);
  for (int k = 0; k < patch.n_nodes; ++k)
    for (int v = first; v < end; ++v) part = max(part, 0.5 * abs(image[k][v] - states[k][v]));

  for (int l = 0; l < lanes; ++l)
    if (lane(part, l) > negligible_share * *std::max_element(sizes.begin() + first, sizes.begin() + end))
      return fmt::format(
          "B {} {} with a strength of {:.3g}, and the wall will destroy that part. If B should {}, set 'Magnetic field "
          "= {}' there.",
          field_is_normal ? "runs along" : "crosses", patch.describe(l), lane(part, l),
          field_is_normal ? "run along it" : "pass through it", field_is_normal ? "tangent" : "normal");
  return {};
}

}  // namespace crkfr
