// An inlet from a reservoir of given pressure and temperature.
#include "crkfr/boundaries/gas_boundary.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

class TotalInlet : public GasBoundary {
 public:
  TotalInlet(Keys &keys, const Physics &system) : GasBoundary(system) {
    if (!suits()) throw keys.error(unsuited);
    std::vector<Key> wanted = {
        {"Total pressure", Key::required, "The reservoir's pressure, in x, y, z, t.", Range::above(0)},
        {"Total temperature", Key::required, "The reservoir's temperature, in x, y, z, t.", Range::above(0)}};
    for (const int v : physics.variables.tracers())
      wanted.push_back({physics.variables.primitive_names[v], "0", "The reservoir's tracer, in x, y, z, t."});
    formulas = keys.formulas_and_vector(
        wanted, {"Direction", "inward",
                 "The direction of the flow, as one formula per coordinate, or 'inward' for the normal."});
    if (!formulas) throw keys.error("a pressure and a temperature are needed.");
  }

  /// Gives a direction the length 1.
  std::string convert(const BoundaryPatch &patch, double time, Nodes values) override {
    for (int k = 0; k < patch.n_nodes && has_direction(); ++k) {
      Simd *direction = values[k] + first_direction, squared(0.), outwards(0.);
      for (int d = 0; d < physics.dim; ++d) {
        squared += direction[d] * direction[d];
        outwards += direction[d] * patch.unit_normals[k][d];
      }
      for (int l = 0; l < lanes; ++l)
        if (!(lane(outwards, l) < -by_precision(1e-9, 1e-6) * std::sqrt(lane(squared, l))))
          return fmt::format(
              "The Direction of {} points outwards or along it at t = {:.6g}. It must point into the domain.",
              patch.describe(l), time);
      for (int d = 0; d < physics.dim; ++d) direction[d] /= sqrt(squared);
    }
    return {};
  }

 private:
  static constexpr int first_tracer = 2;
  const int first_direction = first_tracer + n_tracers;
  static constexpr double slow_mach_number = 0.2;
  bool has_direction() const { return formulas->n_values > first_direction; }

  /// The given direction, at the own speed along it. Gas that flows back into the reservoir keeps its
  /// velocity and entropy, and meets the total pressure.
  void map(BoundaryPatch &patch, double time, Nodes primitives) override {
    const ConstNodes given = patch.given(time);
    for (int k = 0; k < patch.n_nodes; ++k) {
      Simd *gas = primitives[k];
      std::array<Simd, 3> direction;
      for (int d = 0; d < physics.dim; ++d)
        direction[d] = has_direction() ? given[k][first_direction + d] : -patch.unit_normals[k][d];
      const Mask enters = velocity_along(gas, patch.unit_normals[k]) <= Simd(0.);

      // A reservoir cannot drive the gas faster than sound.
      const Simd total_theta = physics.diffusion.gas_constant * given[k][1],
                 choked = sqrt(2 * gamma / (gamma + 1) * total_theta);
      const Simd speed = min(max(velocity_along(gas, direction.data()), Simd(0.)), choked);
      const Simd theta = total_theta - 0.5 * (gamma - 1) / gamma * speed * speed;
      const Simd own = gas[pressure],
                 wanted = given[k][0] * select(enters, pressure_ratio(theta / total_theta), Simd(1.));
      gas[0] = select(enters, wanted / theta, gas[0]);
      gas[pressure] = select(enters, wanted, own);
      // Faster flow damps sound here by itself, and the reflection would shorten the stable step.
      const Simd reflected_share = 0.5 * max(1. - speed / (slow_mach_number * choked), Simd(0.));
      expand(gas, wanted + reflected_share * (beyond(wanted, own) - wanted));
      for (int d = 0; d < physics.dim; ++d) gas[1 + d] = select(enters, speed * direction[d], gas[1 + d]);
      for (int j = 0, v = pressure + 1; j < n_tracers; ++j, ++v)
        gas[v] = select(enters, given[k][first_tracer + j], gas[v]);
    }
  }
};

const BoundaryRegistration<TotalInlet> registration("total inlet");

}  // namespace
}  // namespace crkfr
