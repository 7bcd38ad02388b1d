// What a hanging face needs for a lake to stay at rest: on either side, each node must feel its own pressure, which
// neither the interpolated nor the projected one is.
#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

class BottomOnMortars final : public MortarTerm {
 public:
  explicit BottomOnMortars(const Discretisation &discretisation)
      : space(discretisation), flux(space.element.n_face_nodes, space.n_variables), projected(flux), lacking(flux) {}

  void before_splitting(Trace coarse, ConstNodes normals) override {
    space.physics.flux(coarse.averages(), normals, lacking);
    add_pushed(-1, lacking, coarse.fluxes());
    subface = 0;
  }

  void after_splitting(Trace part, ConstNodes normals) override {
    space.physics.flux(part.averages(), normals, flux);
    add_pushed(1, flux, part.fluxes());
    tensor_product.apply(space.element.from_child(subface++), space.element.dim - 1, space.n_variables, flux[0],
                         projected[0]);
    accumulate(lacking, Simd(-1.), projected);
  }

  void after_projecting(ConstTrace, Nodes fluxes) override { add_pushed(1, lacking, fluxes); }

 private:
  /// The other variables must stay conserved.
  void add_pushed(double factor, ConstNodes values, Nodes sum) const {
    for (const int v : space.physics.pushed) accumulate(sum.columns(v, 1), Simd(factor), values.columns(v, 1));
  }

  const Discretisation &space;
  TensorProduct<Simd> tensor_product;
  NodeArray flux, projected, lacking;
  int subface = 0;
};

void join_bottom(Terms &terms) {
  if (terms.space.physics.has_bottom) terms.on_mortars.push_back(std::make_unique<BottomOnMortars>(terms.space));
}

const TermRegistration<PlainTerm<join_bottom>> registration("bottom", TermOrder::transport);

}  // namespace
}  // namespace crkfr
