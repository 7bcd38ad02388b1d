// An outlet into a space at a given pressure.
#include "crkfr/boundaries/gas_boundary.h"
#include "crkfr/boundaries/recent_velocity.h"

namespace crkfr {
namespace {

class PressureOutlet : public GasBoundary, public RecentVelocity {
 public:
  PressureOutlet(Keys &keys, const Physics &system) : GasBoundary(keys, system) {
    formulas = keys.formulas({{"p", Key::required, "The pressure outside, in x, y, z, t.", Range::above(0)}});
    relaxation_time = keys.number({"Relaxation time", "0",
                                   "Sound with a much shorter period leaves, and the mean pressure holds. With 0 the "
                                   "pressure holds at all times, and sound is reflected.",
                                   Range::at_least(0)});
    if (!formulas) throw keys.error("a pressure is needed.");
  }

  void show(const BoundaryFlow &flow, Trace outside) override {
    find_line_means(flow);
    GasBoundary::show(flow, outside);
  }

  /// Gas that leaves faster than sound feels the pressure outside only if the shock that would raise it to that
  /// pressure runs upstream. The face then has the flux behind that shock, which is Godunov's. It keeps that flux
  /// while the shock is in the last cell, where the scheme's damping would hold one that should leave.
  void impose(const BoundaryFlow &flow, Nodes fluxes) override {
    const BoundaryPatch &patch = flow.patch;
    const ConstNodes given = average_of_given(flow), ahead = flow.inside.averages();
    const Nodes behind = patch.scratch(fluxes.width());
    patch.gather(flow.solution, patch.space.element.degree, behind);
    physics.to_primitive(behind, behind);
    std::array<Mask, power(max_degree + 1, 2)> arrives_supersonic;
    for (int k = 0; k < patch.n_nodes; ++k) arrives_supersonic[k] = is_supersonic(behind[k], patch.unit_normals[k]);

    physics.to_primitive(ahead, behind);
    for (int k = 0; k < patch.n_nodes; ++k) {
      const Mask has_shock =
          (arrives_supersonic[k] | is_supersonic(behind[k], patch.unit_normals[k])) & (*given[k] > behind[k][pressure]);
      if (!any(has_shock)) continue;
      const Simd speed = pass_shock(behind[k], patch.unit_normals[k], *given[k]) * patch.normal_length(k);
      physics.to_conserved(behind.nodes(k, 1), behind.nodes(k, 1));
      for (int v = 0; v < fluxes.width(); ++v)
        fluxes[k][v] = select(has_shock & (speed > Simd(0.)),
                              flow.inside.fluxes()[k][v] - speed * (behind[k][v] - ahead[k][v]), fluxes[k][v]);
    }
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
      const Simd outwards = velocity_along(gas, patch.unit_normals[k]), sound = sound_of(gas);
      Simd outside = select(outwards > sound, gas[pressure], *given[k]);
      if (any(outwards < Simd(0.))) {
        outside *= turn_backflow(gas, patch.unit_normals[k], min(outwards, Simd(0.)), sound);
        take_on(line_means[k], min(max(-outwards / (least_mach * sound), Simd(0.)), Simd(1.)), gas);
      }
      physics.gas->expand(gas, lets_sound_out ? outside : pressure_beyond(outside, gas[pressure]));
      if (lets_sound_out) hold_incoming_wave(gas, patch.unit_normals[k], recent[k], sound, outwards <= sound);
    }
  }

  /// Across the cells, as primitive variables.
  void find_line_means(const BoundaryFlow &flow) {
    const Nodes layer = flow.patch.scratch(physics.variables.size());
    if (line_means.view().n_nodes() != layer.n_nodes()) line_means = NodeArray(layer.n_nodes(), layer.width());
    fill(line_means, Simd(0.));
    for (int depth = 0; depth < flow.patch.space.element.n; ++depth) {
      flow.patch.gather(flow.solution, depth, layer);
      accumulate(line_means, Simd(flow.patch.space.element.line.weights[depth]), layer);
    }
    physics.to_primitive(line_means, line_means);
  }

  /// Gas that comes back has the entropy, the composition and the tracers of the cell's mean. With those of the face
  /// itself, the polynomial would be carried on without end.
  void take_on(const Simd *mean, const Simd &share, Simd *gas) {
    Simd *expanded = copy_of(mean);
    physics.gas->expand(expanded, gas[pressure]);
    for (int v = 0; v < velocity; ++v) gas[v] += share * (expanded[v] - gas[v]);
    for (const int v : tracers) gas[v] += share * (mean[v] - gas[v]);
  }

  Mask is_supersonic(const Simd *gas, const Simd *normal) const { return velocity_along(gas, normal) > sound_of(gas); }

  Simd sound_of(const Simd *gas) const { return sqrt(physics.gas->thermal(gas).sound_squared); }

  /// Takes a gas through a shock to a higher pressure. Returns how fast the shock runs
  /// upstream, or else 0. That is at most the speed for which the step is sized.
  Simd pass_shock(Simd *gas, const Simd *normal, const Simd &new_pressure) const {
    const Simd outwards = velocity_along(gas, normal), sound = sound_of(gas);
    const Simd ahead = physics.gas->density(gas), approach = physics.gas->pass_shock(gas, new_pressure),
               compression = physics.gas->density(gas) / ahead;
    for (int d = 0; d < physics.dim; ++d) gas[velocity + d] -= approach * (1. - 1. / compression) * normal[d];
    return min(max(approach - outwards, Simd(0.)), abs(outwards) + sound);
  }

  /// The wave that comes in carries p − ρc v. With the recent velocity outside, no sound that leaves changes that.
  void hold_incoming_wave(Simd *gas, const Simd *normal, const Simd *recent, const Simd &sound,
                          const Mask &is_subsonic) const {
    Simd wanted(0.);
    for (int d = 0; d < physics.dim; ++d) wanted += recent[d] * normal[d];
    const Simd change = select(is_subsonic, max(wanted, -sound) - velocity_along(gas, normal), Simd(0.));
    for (int d = 0; d < physics.dim; ++d) gas[velocity + d] += change * normal[d];
  }

  /// Gas that came back with its own speed at the full pressure would bring in energy without bound.
  /// It comes from rest instead: along the normal, and with the pressure that its speed leaves it.
  /// Returns that share of the pressure.
  Simd turn_backflow(Simd *gas, const Simd *normal, const Simd &backflow, const Simd &sound) {
    const Simd speed = sqrt(velocity_along(gas, gas + velocity)),
               share = select(backflow < Simd(0.), -backflow / speed, Simd(0.));
    const Simd entering = max(backflow, -sound);
    for (int d = 0; d < n_velocities; ++d)
      gas[velocity + d] = (1. - share) * (gas[velocity + d] - backflow * normal[d]) + entering * normal[d];
    Simd *at_rest = copy_of(gas);
    physics.gas->accelerate(at_rest, -0.5 * backflow * backflow);
    return gas[pressure] / at_rest[pressure];
  }

  /// Below this a backflow counts only in part, so that the flux is continuous.
  static constexpr double least_mach = 1e-4;
  NodeArray line_means;
};

const BoundaryRegistration<PressureOutlet> registration("pressure outlet");

}  // namespace
}  // namespace crkfr
