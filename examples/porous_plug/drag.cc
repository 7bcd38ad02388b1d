// A source of one's own: Darcy's drag −k(x) m in a porous body at rest. Its work stays in the gas as heat.
#include <crkfr/terms/terms.h>

namespace {

class Drag final : public crkfr::NodalSource {
 public:
  Drag(const crkfr::Discretisation &discretisation, crkfr::PointFunction &rate)
      : NodalSource(discretisation), rates(crkfr::given_at_nodes(space, rate)) {}

 private:
  /// The conserved variables are ρ, m_x, m_y, E.
  void evaluate(int batch, int node, double /*time*/, const crkfr::Simd *u, crkfr::Simd *source) override {
    const crkfr::Simd k = rates[batch][node][0];
    for (const int m : {1, 2}) source[m] = -k * u[m];
  }

  /// k at each node.
  crkfr::BatchArray rates;
};

class DragTerm final : public crkfr::Term {
 public:
  DragTerm(crkfr::Sections &sections, const crkfr::Physics & /*physics*/) {
    crkfr::Keys &keys = sections.open("Drag");
    rate = keys.formulas({{"Rate", "none", "The rate at which the porous body stops the gas, in x, y."}});
    if (rate && rate->uses_time) throw keys.error("it cannot depend on t.");
  }

  /// With an IMEX tableau it is implicit, so the body may be all but solid.
  void join(crkfr::Terms &terms) override {
    if (rate) terms.add_source(std::make_unique<Drag>(terms.space, *rate), /*is_stiff=*/true);
  }

 private:
  std::shared_ptr<crkfr::PointFunction> rate;
};

const crkfr::TermRegistration<DragTerm> registration("drag");

}  // namespace
