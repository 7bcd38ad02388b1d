// The term that applies the scheme to the departure from an equilibrium u_e, by taking from each part of a step what
// it gives for u_e. Each of these parts conserves mass, so the difference does.
#include "crkfr/sweep/equilibrium.h"
#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

void prefetch(ConstNodes values) {
  for (int i = 0; i < values.size(); ++i) __builtin_prefetch(values.data() + i, 0, 2);
}

class Balance final : public StageTerm {
 public:
  explicit Balance(Discretisation &space) : rates(equilibrium_rates(space)), n_batches(space.batches.size()) {}

  /// As a part of L, so that blending scales it.
  void add(const Stage &stage, Prediction &) override {
    add_scaled(stage.rate, Simd(-1.), rates.stage[stage.batch], stage.rate);
    // These come from memory, and would keep the core waiting.
    const int next = std::min(stage.batch + 1, n_batches - 1);
    if (stage.index == 1) prefetch(rates.stage[next]);
    if (stage.index == 2) prefetch(rates.faces[stage.batch]);
  }

  void correct(int batch, const FacePairs &, const Simd &blending, Nodes rate) override {
    add_scaled(rate, blending - 1., rates.faces[batch], rate);
    if (any(blending > Simd(0.))) add_scaled(rate, -blending, rates.first_order[batch], rate);
  }

 private:
  EquilibriumRates rates;
  int n_batches;
};

void join_balance(Terms &terms) {
  if (terms.space.problem.equilibrium && terms.purpose == Terms::Purpose::step)
    terms.add(std::make_unique<Balance>(terms.space));
}

const TermRegistration<PlainTerm<join_balance>> registration("balance", 60);

}  // namespace
}  // namespace crkfr
