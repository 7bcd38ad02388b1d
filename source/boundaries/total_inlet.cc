// An inlet from a reservoir of given pressure and temperature.
#include <fmt/format.h>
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

  std::string convert(const BoundaryPatch &patch, double time, Nodes values) override {
    const SimdArray at_rest(physics.variables.size(), Simd(0.));
    for (int k = 0; k < patch.n_nodes; ++k)
      if (const unsigned bits =
              bits_of(!(physics.gas->thermal(reservoir(values[k], k, at_rest.data())).sound_squared > Simd(0.))))
        return fmt::format("The gas has no state at the Total pressure and the Total temperature of {} at t = {:.6g}.",
                           patch.describe(__builtin_ctz(bits)), time);
    return Inlet::convert(patch, time, values);
  }

 private:
  static constexpr double slow_mach_number = 0.2;

  /// The given direction, at the own speed along it. Gas that flows back into the reservoir keeps its
  /// velocity and entropy, and meets the total pressure.
  void map(BoundaryPatch &patch, double time, Nodes primitives) override {
    const ConstNodes given = patch.given(time);
    const Thermodynamics &thermodynamics = *physics.gas;
    for (int k = 0; k < patch.n_nodes; ++k) {
      Simd *gas = primitives[k], *entering = reservoir(given[k], k, gas);
      const std::array<Simd, 3> along = direction(given[k], patch.unit_normals[k]);
      const Mask enters = velocity_along(gas, patch.unit_normals[k]) <= Simd(0.);
      // A reservoir cannot drive the gas faster than sound.
      const Simd choked = thermodynamics.choking_speed(entering);
      const Simd speed = min(max(velocity_along(gas, along.data()), Simd(0.)), choked);
      thermodynamics.accelerate(entering, 0.5 * speed * speed);
      for (int d = 0; d < n_velocities; ++d) entering[velocity + d] = speed * along[d];
      const Simd own = gas[pressure], wanted = select(enters, entering[pressure], given[k][0]);
      for (int v = 0; v < primitives.width(); ++v) gas[v] = select(enters, entering[v], gas[v]);
      // Faster flow damps sound here by itself, and the reflection would shorten the stable step.
      const Simd reflected_share = 0.5 * max(1. - speed / (slow_mach_number * choked), Simd(0.));
      thermodynamics.expand(gas, wanted + reflected_share * (pressure_beyond(wanted, own) - wanted));
    }
  }

  Simd *reservoir(const Simd *given, int k, const Simd *inside) {
    Simd *gas = copy_of(inside);
    compose(given, k, gas);
    gas[pressure] = given[0];
    physics.gas->set_temperature(gas, total_temperature(given));
    return gas;
  }
};

const BoundaryRegistration<TotalInlet> registration("total inlet");

}  // namespace
}  // namespace crkfr
