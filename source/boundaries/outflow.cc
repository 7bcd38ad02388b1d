// An open boundary about which nothing is known. It shows the mean ū of the line of nodes that ends
// on it. If it showed the node's own state, the cell's polynomial would feed its own incoming waves,
// and subsonic flow would be unstable.
#include "crkfr/boundaries/condition.h"
#include "crkfr/kernels/diffusion_kernels.h"

namespace crkfr {
namespace {

constexpr double negligible_mach_number = 0.01;
constexpr double most_resistive_stiffness = 1.5;

class Outflow : public BoundaryCondition {
 public:
  Outflow(Keys &, const Physics &system) : physics(system), primitives(1, physics.variables.size()) {}

  /// ū, U + ū − uⁿ and F + f(ū) − f(uⁿ).
  void show(const BoundaryFlow &flow, Trace outside) override {
    const ConstNodes own = flow.inside.states();
    const Nodes mean = outside.states();
    average_lines(flow, mean);
    for (int k = 0; k < own.n_nodes(); ++k) {
      const Mask supersonic = leaving_mach_number(own.nodes(k, 1), flow.patch.unit_normals[k]) > Simd(1.);
      for (int v = 0; v < own.width(); ++v) mean[k][v] = select(supersonic, own[k][v], mean[k][v]);
    }

    copy(mean, outside.averages());
    accumulate(outside.averages(), Simd(-1.), own);
    accumulate(outside.averages(), Simd(1.), flow.inside.averages());

    const Nodes own_flux = flow.patch.scratch(own.width());
    physics.flux(mean, flow.patch.normals, outside.fluxes());
    physics.flux(own, flow.patch.normals, own_flux);
    accumulate(outside.fluxes(), Simd(-1.), own_flux);
    accumulate(outside.fluxes(), Simd(1.), flow.inside.fluxes());
  }

  void diffuse(const BoundaryFlow &flow, ConstTrace, Nodes, Nodes fluxes) override {
    const Discretisation &space = flow.patch.space;
    copy(flow.patch.mean_diffusive_fluxes, space.diffused_part(fluxes));
    const double stiffness = space.kernels->diffusion()->stiffness;
    if (stiffness > most_resistive_stiffness)
      reduce_current(flow.inside.averages(), 1 - most_resistive_stiffness / stiffness, fluxes);
  }
  bool needs_mean_diffusive_flux() const override { return true; }

  /// Nothing then determines the gas that comes in. In 1D it stays as it is.
  std::string doubt(const BoundaryPatch &patch, ConstNodes states, const std::vector<double> &) override {
    for (int k = 0; k < patch.n_nodes && !patch.space.mesh.coarse.is_strip; ++k) {
      const Simd mach = leaving_mach_number(states.nodes(k, 1), patch.unit_normals[k]);
      for (int l = 0; l < lanes; ++l)
        if (lane(mach, l) < -negligible_mach_number)
          return "The flow enters through " + patch.describe(l) +
                 ", whose Type is 'outflow'. Nothing holds the state there, so disturbances can grow. Use 'state' or "
                 "'total inlet'.";
    }
    return {};
  }

 private:
  /// Resistivity does not damp a field without current, so nothing but the waves holds back what
  /// the extrapolated current feeds into it. Where they are too slow, this takes a share of it away.
  void reduce_current(ConstNodes states, double share, Nodes fluxes) const {
    const Variables::Placed *magnetic = physics.variables.first_of(Field::magnetic);
    const auto energy = physics.energy_index();
    for (int k = 0; k < states.n_nodes() && magnetic; ++k)
      for (int v = magnetic->first; v < magnetic->first + magnetic->n_components; ++v) {
        if (energy) fluxes[k][*energy] -= share * states[k][v] * fluxes[k][v];
        fluxes[k][v] *= 1 - share;
      }
  }

  /// As the node's value plus a correction, so that a uniform line has exactly its own mean.
  static void average_lines(const BoundaryFlow &flow, Nodes mean) {
    const Element &element = flow.patch.space.element;
    const ConstNodes own = flow.inside.states();
    const Nodes layer = flow.patch.scratch(own.width());
    fill(mean, Simd(0.));
    for (int depth = 1; depth < element.n; ++depth) {
      flow.patch.gather(flow.solution, depth, layer);
      for_each_entry(mean,
                     [&](int k, int v) { mean[k][v] += element.line.weights[depth] * (layer[k][v] - own[k][v]); });
    }
    accumulate(mean, Simd(1.), own);
  }

  /// The outward speed of the slowest species over max(c, c_h). Above 1, no wave can enter.
  Simd leaving_mach_number(ConstNodes state, const Simd *normal) {
    physics.to_primitive(state, primitives);
    std::optional<Simd> slowest;
    for (const Variables::Placed &field : physics.variables.fields) {
      if (field.kind != Field::velocity) continue;
      Simd outwards(0.);
      for (int d = 0; d < std::min(physics.dim, field.n_components); ++d)
        outwards += primitives[0][field.first + d] * normal[d];
      slowest = min(slowest.value_or(outwards), outwards);
    }
    return slowest.value_or(Simd(0.)) / physics.wave_speed(state[0], normal);
  }

  const Physics &physics;
  NodeArray primitives;
};

const BoundaryRegistration<Outflow> registration("outflow");

}  // namespace
}  // namespace crkfr
