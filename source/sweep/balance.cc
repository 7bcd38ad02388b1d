// The term that applies the scheme to the departure from an equilibrium u_e, by taking from each part of a step what
// it gives for u_e. Each of these parts conserves mass, so the difference does.
#include "crkfr/sweep/equilibrium.h"
#include "crkfr/terms/terms.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

class RateRecorder final : public StageTerm {
 public:
  explicit RateRecorder(BatchArray &target) : rates(target) {}
  void add(const Stage &stage, Prediction &) override { copy(stage.rate, rates[stage.batch]); }

 private:
  BatchArray &rates;
};

class Balance final : public StageTerm {
 public:
  explicit Balance(Discretisation &space) : of_stage(space.new_state()), n_batches(space.batches.size()) {
    EquilibriumProbe probe(space);
    probe.sweep.terms.add(std::make_unique<RateRecorder>(of_stage));
    if (space.kernels.subcells) first_order = probe.whole_rates(1);
    of_faces = probe.whole_rates(0);
    for (int batch = 0; batch < n_batches; ++batch)
      add_scaled(of_faces[batch], Simd(-1.), of_stage[batch], of_faces[batch]);
  }

  /// As a part of L, so that blending scales it.
  void add(const Stage &stage, Prediction &) override {
    add_scaled(stage.rate, Simd(-1.), of_stage[stage.batch], stage.rate);
    // These come from memory, and would keep the core waiting.
    const int next = std::min(stage.batch + 1, n_batches - 1);
    if (stage.index == 1) fetch_now(of_stage[next].data(), of_stage.batch_size());
    if (stage.index == 2) fetch_now(of_faces[stage.batch].data(), of_faces.batch_size());
  }

  void correct(int batch, const FacePairs &, const Simd &blending, Nodes rate) override {
    add_scaled(rate, blending - 1., of_faces[batch], rate);
    if (any(blending > Simd(0.))) add_scaled(rate, -blending, first_order[batch], rate);
  }

 private:
  /// The rates of change of u_e: of an inner stage, which is L with all terms, and what the faces add without blending.
  BatchArray of_stage, of_faces;
  /// The whole rate at α = 1. It is empty if the scheme never blends.
  BatchArray first_order;
  int n_batches;
};

/// Where the pressure falls by more within a cell, the polynomials of a disturbance go wrong in its thin part, and
/// grow.
void refuse_steep_fall(const Discretisation &space) {
  constexpr double most_fall = 10;
  NodeArray positives(space.element.n_nodes, space.physics.variables.n_positives());
  Simd fall(1.);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.physics.positives(space.equilibrium[batch], positives);
    for (int i = space.physics.variables.n_densities; i < positives.view().width(); ++i) {
      Simd least = positives[0][i], most = least;
      for (int node = 1; node < space.element.n_nodes; ++node) {
        least = min(least, positives[node][i]);
        most = max(most, positives[node][i]);
      }
      fall = max(fall, most / least);
    }
  }
  if (const double greatest = mpi::max(largest(fall)); greatest > 1.001 * most_fall)
    throw bad_input(fmt::format(
        "The Equilibrium's pressure falls by a factor of {:.3g} within one cell. Beyond {:g}, the least disturbance "
        "would grow. Use at least {:.2g} times as many cells along that slope.",
        greatest, most_fall, std::ceil(10 * std::log(greatest) / std::log(most_fall)) / 10));
}

void join_balance(Terms &terms) {
  if (!terms.space.problem.equilibrium || terms.purpose != Terms::Purpose::step) return;
  if (terms.space.physics.has_source) refuse_steep_fall(terms.space);
  terms.add(std::make_unique<Balance>(terms.space));
}

const TermRegistration<PlainTerm<join_balance>> registration("balance", TermOrder::balance);

}  // namespace
}  // namespace crkfr
