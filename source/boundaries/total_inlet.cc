// An inlet from a reservoir of given pressure and temperature.
#include "crkfr/boundaries/inlet.h"

namespace crkfr {
namespace {

class TotalInlet : public Inlet {
 public:
  TotalInlet(Keys &keys, const Physics &system)
      : Inlet(keys, system,
              {"Total pressure", Key::required, "The reservoir's pressure, in x, y, z, t.", Range::above(0)}) {
    if (!keys.has_default({"Eddy stresses", "none", "It must be none, as a total pressure resists eddies."}))
      throw keys.error(
          "a 'total inlet' cannot bring eddies: the total pressure that it holds resists their velocity along the "
          "flow, and takes much of their stresses. Use a 'mass flow inlet' or a 'state'.");
    require_formulas();
  }

 private:
  static constexpr double slow_mach_number = 0.2;

  /// The given direction, at the own speed along it. Gas that flows back into the reservoir keeps its
  /// velocity and entropy, and meets the total pressure.
  void map(BoundaryPatch &patch, double time, Nodes primitives) override {
    const ConstNodes given = patch.given(time);
    for (int k = 0; k < patch.n_nodes; ++k) {
      Simd *gas = primitives[k];
      const std::array<Simd, 3> along = direction(given[k], patch.unit_normals[k]);
      const Mask enters = velocity_along(gas, patch.unit_normals[k]) <= Simd(0.);

      // A reservoir cannot drive the gas faster than sound.
      const Simd total = total_theta(given[k]), choked = sqrt(2 * gamma / (gamma + 1) * total);
      const Simd speed = min(max(velocity_along(gas, along.data()), Simd(0.)), choked);
      const Simd theta = total - 0.5 * (gamma - 1) / gamma * speed * speed;
      const Simd own = gas[pressure], wanted = given[k][0] * select(enters, pressure_ratio(theta / total), Simd(1.));
      gas[density] = select(enters, wanted / theta, gas[density]);
      gas[pressure] = select(enters, wanted, own);
      // Faster flow damps sound here by itself, and the reflection would shorten the stable step.
      const Simd reflected_share = 0.5 * max(1. - speed / (slow_mach_number * choked), Simd(0.));
      expand(gas, wanted + reflected_share * (beyond(wanted, own) - wanted));
      for (int d = 0; d < n_velocities; ++d) gas[velocity + d] = select(enters, speed * along[d], gas[velocity + d]);
      for (std::size_t j = 0; j < tracers.size(); ++j)
        gas[tracers[j]] = select(enters, tracer(given[k], k, j), gas[tracers[j]]);
    }
  }
};

const BoundaryRegistration<TotalInlet> registration("total inlet");

}  // namespace
}  // namespace crkfr
