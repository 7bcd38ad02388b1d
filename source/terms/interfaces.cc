// What a hanging face needs where an interface between two phases crosses it.
#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

/// The ratio of the densities on a coarse face, up to which a node can take the others' damping.
constexpr double bearable_contrast = 2;

class InterfacesOnMortars final : public MortarTerm {
 public:
  explicit InterfacesOnMortars(const Discretisation &space)
      : physics(space.physics),
        weights(space.element.face_weights),
        flux(space.element.n_face_nodes, space.n_variables),
        positives(space.element.n_face_nodes, physics.variables.n_positives()) {}

  /// F must stay f(U), however U is scaled and the normals turn. So only F − f(U) is interpolated.
  void before_splitting(Trace coarse, ConstNodes normals) override { add_flux_of_averages(-1, normals, coarse); }
  void after_splitting(Trace part, ConstNodes normals) override { add_flux_of_averages(1, normals, part); }

  /// The projection hands each coarse node a part of its neighbours' fluxes, and air cannot bear a part of the water's.
  /// So the nodes trade their states until they weigh alike. No mean changes.
  void after_projecting(ConstTrace coarse, Nodes fluxes) override {
    const ConstNodes u = coarse.averages(), speeds = coarse.speeds();
    physics.positives(u, positives);
    Simd lightest = *positives[0], heaviest = lightest, total(0.);
    for (int k = 0; k < u.n_nodes(); ++k) {
      lightest = min(lightest, *positives[k]);
      heaviest = max(heaviest, *positives[k]);
      total += weights[k] * *speeds[k];
    }
    const Simd excess = max(1. - bearable_contrast * lightest / heaviest, Simd(0.));
    if (!any(excess > Simd(0.))) return;
    for (int v = 0; v < physics.variables.n_conserved(); ++v) {
      Simd sum(0.);
      for (int k = 0; k < u.n_nodes(); ++k) sum += weights[k] * *speeds[k] * u[k][v];
      for (int k = 0; k < u.n_nodes(); ++k) fluxes[k][v] += 0.25 * excess * *speeds[k] * (u[k][v] - sum / total);
    }
  }

 private:
  void add_flux_of_averages(double factor, ConstNodes normals, Trace trace) {
    physics.flux(trace.averages(), normals, flux);
    accumulate(trace.fluxes(), Simd(factor), flux);
  }

  const Physics &physics;
  const std::vector<double> &weights;
  NodeArray flux, positives;
};

void join_interfaces(Terms &terms) {
  if (terms.space.physics.has_interfaces)
    terms.on_mortars.push_back(std::make_unique<InterfacesOnMortars>(terms.space));
}

const TermRegistration<PlainTerm<join_interfaces>> registration("interfaces", TermOrder::transport);

}  // namespace
}  // namespace crkfr
