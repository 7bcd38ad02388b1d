// The scheme conserves what it solves for, which is the swirl's momentum and not its moment r m_θ. So each cell gets
// the solid rotation, of the size of the truncation error, by which that moment changes just as its faces and sources
// say.
#include "crkfr/kernels/diffusion_kernels.h"
#include "crkfr/limiters/spin.h"
#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

/// A flow without swirl need not fetch the radii from memory.
bool is_not_zero(const Simd &value) { return any(value != Simd(0.)); }

class AngularMomentum final : public StageTerm {
 public:
  AngularMomentum(const Terms &all, const Spin &of_system)
      : terms(all),
        space(terms.space),
        spin(of_system),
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

  void correct(int batch, const FacePairs &, const Simd &, Nodes) override {
    const Element &element = space.element;
    const DiffusionKernels *diffusion = space.kernels->diffusion();
    const Simd *radii = space.batches.radii(batch);
    if (!diffusion && std::none_of(space.kernels->swirl_fluxes.begin(), space.kernels->swirl_fluxes.end(), is_not_zero))
      return;
    for (int face = 0, i = 0; face < element.n_faces; ++face)
      for (int k = 0; k < element.n; ++k, ++i) {
        const Simd flux = space.kernels->swirl_fluxes[i] - (diffusion ? diffusion->swirl_fluxes[i] : Simd(0.));
        torques[batch] -= element.face_weights[k] * radii[element.face_nodes[face][k]] * flux;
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

const TermRegistration<PlainTerm<join_angular_momentum>> registration("angular momentum", 16);

}  // namespace
}  // namespace crkfr
