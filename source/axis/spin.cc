// The scheme conserves what it solves for, which is the swirl's momentum and not its moment r m_θ. So each cell gets
// the solid rotation, of the size of the truncation error, by which that moment changes just as its faces and sources
// say. Likewise it gets back what the limiters take.
#include "crkfr/discretisation/spin.h"
#include "crkfr/limiters/limiter.h"
#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

class KeptSpin final : public Limiter {
 public:
  explicit KeptSpin(const Physics &system) : physics(system), spin(Spin::of(physics).value_or(Spin())) {}

  bool is_needed() const override { return !spin.densities.empty(); }
  void note(const LimitedCells &cells) override { before = spin.moment(cells.u, cells.weights.data(), cells.y); }

  /// Only where the states stay admissible.
  void apply(const LimitedCells &cells) override {
    const Simd lacking = before - spin.moment(cells.u, cells.weights.data(), cells.y);
    if (!is_not_zero(lacking)) return;
    spin.add(lacking, cells.u, cells.weights.data(), cells.y, cells.u);
    spin.add(select(physics.admissible(cells.u), Simd(0.), -lacking), cells.u, cells.weights.data(), cells.y, cells.u);
  }

 private:
  const Physics &physics;
  Spin spin;
  Simd before = Simd(0.);
};

class AngularMomentum final : public StageTerm {
 public:
  AngularMomentum(const Terms &all, Spin of_system)
      : terms(all),
        space(terms.space),
        spin(std::move(of_system)),
        volumes(space.batches.size(), space.element.n_nodes, 1),
        torques(space.batches.size(), Simd(0.)) {
    for (int batch = 0; batch < space.batches.size(); ++batch)
      for (int node = 0; node < space.element.n_nodes; ++node)
        *volumes[batch][node] = space.element.weights[node] * space.batches.jacobian(batch, node);
  }

  // The sources' torque is what the terms after this one have added. Gravity has none.
  void add(const Stage &stage, Prediction &) override {
    if (stage.index == 0) torques[stage.batch] = Simd(0.);
    if (!terms.sources.empty()) torques[stage.batch] -= stage.weight * moment(stage.batch, stage.rate);
  }
  void predicted(int batch, ConstNodes rate) override {
    if (!terms.sources.empty()) torques[batch] += moment(batch, rate);
  }

  void correct(int batch, const FacePairs &faces, const Simd &, Nodes) override {
    const Element &element = space.element;
    for (int face = 0; face < element.n_faces; ++face) {
      const Simd *fluxes = faces[face].watched_fluxes;
      if (std::none_of(fluxes, fluxes + element.n, is_not_zero)) continue;
      const Simd *radii = space.batches.radii(batch);
      for (int k = 0; k < element.n; ++k)
        torques[batch] -= element.face_weights[k] * radii[element.face_nodes[face][k]] * fluxes[k];
    }
  }

  void finish(int batch, ConstNodes u, double, Nodes rate) override {
    if (!is_not_zero(torques[batch]) && !spin.has_swirl(rate)) return;
    spin.add(torques[batch] - moment(batch, rate), u, volumes[batch].data(), space.batches.radii(batch), rate);
  }

 private:
  Simd moment(int batch, ConstNodes rate) const {
    return spin.moment(rate, volumes[batch].data(), space.batches.radii(batch));
  }

  const Terms &terms;
  const Discretisation &space;
  Spin spin;
  BatchArray volumes;
  SimdArray torques;
};

void join_angular_momentum(Terms &terms) {
  // What an equilibrium takes off would count as a defect.
  if (const auto spin = Spin::of(terms.space.physics); spin && !terms.space.problem.equilibrium)
    terms.add(std::make_unique<AngularMomentum>(terms, *spin));
}

const TermRegistration<PlainTerm<join_angular_momentum>> registration("angular momentum", TermOrder::torque);
const LimiterRegistration<KeptSpin> kept_spin("spin", LimiterOrder::restoring);

}  // namespace
}  // namespace crkfr
