// An outlet into a space at a given pressure.
#include "crkfr/boundaries/gas_boundary.h"

namespace crkfr {
namespace {

class PressureOutlet : public GasBoundary {
 public:
  PressureOutlet(Keys &keys, const Physics &system) : GasBoundary(system) {
    if (!suits()) throw keys.error(unsuited);
    formulas = keys.formulas({{"p", Key::required, "The pressure outside, in x, y, z, t.", Range::above(0)}});
    if (!formulas) throw keys.error("a pressure is needed.");
  }

  void diffuse(const BoundaryFlow &flow, ConstTrace, Nodes, Nodes fluxes) override {
    copy(flow.patch.mean_diffusive_fluxes, flow.patch.space.diffused_part(fluxes));
  }
  bool needs_mean_diffusive_flux() const override { return true; }

 private:
  /// The own velocity and entropy at the given pressure, or the own state where it leaves faster than sound.
  void map(BoundaryPatch &patch, double time, Nodes primitives) override {
    const ConstNodes given = patch.given(time);
    for (int k = 0; k < patch.n_nodes; ++k) {
      Simd *gas = primitives[k];
      const Simd outwards = velocity_along(gas, patch.unit_normals[k]), sound = sqrt(gamma * gas[pressure] / gas[0]);
      Simd outside = select(outwards > sound, gas[pressure], *given[k]);
      if (any(outwards < Simd(0.)))
        outside *= turn_backflow(gas, patch.unit_normals[k], min(outwards, Simd(0.)), sound);
      expand(gas, beyond(outside, gas[pressure]));
    }
  }

  /// Gas that came back with its own speed at the full pressure would bring in energy without bound.
  /// It comes from rest instead: along the normal, and with the pressure that its speed leaves it.
  /// Returns that share of the pressure.
  Simd turn_backflow(Simd *gas, const Simd *normal, const Simd &backflow, const Simd &sound) const {
    const Simd speed = sqrt(velocity_along(gas, gas + 1)),
               share = select(backflow < Simd(0.), -backflow / speed, Simd(0.));
    const Simd entering = max(backflow, -sound), mach = backflow / sound;
    for (int d = 0; d < physics.dim; ++d)
      gas[1 + d] = (1. - share) * (gas[1 + d] - backflow * normal[d]) + entering * normal[d];
    return pressure_ratio(1. / (1. + 0.5 * (gamma - 1) * mach * mach));
  }
};

const BoundaryRegistration<PressureOutlet> registration("pressure outlet");

}  // namespace
}  // namespace crkfr
