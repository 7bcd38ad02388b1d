#include "crkfr/boundaries/inlet.h"

#include "crkfr/discretisation/modelled_viscosity.h"

#include <fmt/format.h>

namespace crkfr {

Inlet::Inlet(Keys &keys, const Physics &system, const Key &drive) : GasBoundary(keys, system) {
  std::vector<Key> wanted = {
      drive, {"Total temperature", Key::required, "The reservoir's temperature, in x, y, z, t.", Range::above(0)}};
  for (const Key &key : entering_tracers(physics.variables)) wanted.push_back(key);
  if (physics.viscosity) {
    wanted.back() = {wanted.back().name, "none",
                     "In the gas that comes in, in x, y, z, t. None means 3 times the kinematic viscosity."};
    if (keys.has_default(wanted.back())) wanted.resize(2 + --n_given_tracers);
  }
  formulas = keys.formulas_and_vector(wanted, {"Direction", "inward",
                                               "The direction of the flow, as one formula per coordinate, or 'inward' "
                                               "for the normal. About an axis, a third formula is the swirl."});
  if (!formulas) incomplete = keys.error("a " + drive.name + " and a Total temperature are needed.");
  if (physics.variables.species.empty()) return;
  n_fractions = keys.add_composition(formulas) ? velocity : 0;
  if (!incomplete && n_fractions == 0 && velocity > 1)
    incomplete = keys.error("the gas that comes in needs its Composition, or its mass fractions.");
}

void Inlet::compose(const Simd *given, int k, Simd *gas) const {
  for (int species = 0; species < velocity; ++species) gas[species] = mass_fraction(given, species);
  for (std::size_t j = 0; j < tracers.size(); ++j) gas[tracers[j]] = tracer(given, k, j);
}

void Inlet::show(const BoundaryFlow &flow, Trace outside) {
  if (n_given_tracers < tracers.size()) {
    const Nodes gas = outside.states();
    physics.to_primitive(flow.inside.averages(), gas);
    for (int k = 0; k < gas.n_nodes(); ++k) ambient[k] = ambient_viscosity(physics, flow.patch.points[k], gas[k]);
  }
  GasBoundary::show(flow, outside);
}

void Inlet::require_formulas() const {
  if (incomplete) throw Failure(*incomplete);
}

std::string Inlet::convert(const BoundaryPatch &patch, double time, Nodes values) {
  for (int k = 0; k < patch.n_nodes && n_directions() > 0; ++k) {
    Simd *along = values[k] + first_direction(), squared(0.), outwards(0.);
    for (int d = 0; d < n_directions(); ++d) {
      squared += along[d] * along[d];
      outwards += along[d] * patch.unit_normals[k][d];
    }
    for (int l = 0; l < lanes; ++l)
      if (!(lane(outwards, l) < -by_precision(1e-9, 1e-6) * std::sqrt(lane(squared, l))))
        return fmt::format(
            "The Direction of {} points outwards or along it at t = {:.6g}. It must point into the domain.",
            patch.describe(l), time);
    for (int d = 0; d < n_directions(); ++d) along[d] /= sqrt(squared);
  }
  return {};
}

std::array<Simd, 3> Inlet::direction(const Simd *given, const Simd *unit_normal) const {
  std::array<Simd, 3> result = {Simd(0.), Simd(0.), Simd(0.)};
  for (int d = 0; d < physics.dim; ++d) result[d] = -unit_normal[d];
  std::copy_n(given + first_direction(), n_directions(), result.begin());
  return result;
}

}  // namespace crkfr
