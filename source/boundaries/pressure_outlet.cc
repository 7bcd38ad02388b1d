// An outlet into a space at a given pressure.
#include "crkfr/boundaries/gas_boundary.h"
#include "crkfr/boundaries/recent_velocity.h"

namespace crkfr {
namespace {

class PressureOutlet : public GasBoundary, public RecentVelocity {
 public:
  PressureOutlet(Keys &keys, const Physics &system) : GasBoundary(system) {
    if (!suits()) throw keys.error(unsuited);
    formulas = keys.formulas({{"p", Key::required, "The pressure outside, in x, y, z, t.", Range::above(0)}});
    relaxation_time = keys.number({"Relaxation time", "0",
                                   "Sound with a much shorter period leaves, and the mean pressure holds. With 0 the "
                                   "pressure holds at all times, and sound is reflected.",
                                   Range::at_least(0)});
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
    const Nodes recent = patch.scratch(physics.dim);
    const bool lets_sound_out = values && serial == patch.space.serial;
    if (lets_sound_out) patch.gather(*values, 0, recent);
    for (int k = 0; k < patch.n_nodes; ++k) {
      Simd *gas = primitives[k];
      const Simd outwards = velocity_along(gas, patch.unit_normals[k]), sound = sqrt(gamma * gas[pressure] / gas[0]);
      Simd outside = select(outwards > sound, gas[pressure], *given[k]);
      if (any(outwards < Simd(0.)))
        outside *= turn_backflow(gas, patch.unit_normals[k], min(outwards, Simd(0.)), sound);
      expand(gas, lets_sound_out ? outside : beyond(outside, gas[pressure]));
      if (lets_sound_out) hold_incoming_wave(gas, patch.unit_normals[k], recent[k], sound, outwards <= sound);
    }
  }

  /// The wave that comes in carries p − ρc v. With the recent velocity outside, no sound that leaves changes that.
  void hold_incoming_wave(Simd *gas, const Simd *normal, const Simd *recent, const Simd &sound,
                          const Mask &is_subsonic) const {
    Simd wanted(0.);
    for (int d = 0; d < physics.dim; ++d) wanted += recent[d] * normal[d];
    const Simd change = select(is_subsonic, max(wanted, -sound) - velocity_along(gas, normal), Simd(0.));
    for (int d = 0; d < physics.dim; ++d) gas[1 + d] += change * normal[d];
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
