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

/// Subcells take their own part from each step, for which they must know what lies beyond a jump.
class JumpRecorder final : public StageTerm {
 public:
  explicit JumpRecorder(Discretisation &discretisation) : space(discretisation), sizes(space.n_variables) {}
  void add(const Stage &, Prediction &) override {}

  void correct(int batch, const FacePairs &faces, const Simd &, Nodes) override {
    for (int face = 0; face < space.element.n_faces; ++face) {
      const ConstNodes own = faces[face].own.averages(), other = faces[face].other.averages();
      NodeArray beyond(own.n_nodes(), own.width());
      Mask jumps = !all_lanes();
      for_each_entry(own, [&](int k, int v) {
        if (v == 0) space.physics.variables.typical_sizes(own[k], sizes.data(), 1);
        beyond[k][v] = select(faces[face].finished, own[k][v], other[k][v]);
        jumps = jumps | (abs(beyond[k][v] - own[k][v]) > 1e3 * rounding_of_lanes * sizes[v]);
      });
      if (any(jumps)) space.equilibrium_beyond[{batch, face}] = std::move(beyond);
    }
  }

 private:
  Discretisation &space;
  SimdArray sizes;
};

class Balance final : public StageTerm {
 public:
  explicit Balance(Discretisation &space) : of_stage(space.new_state()), n_batches(space.batches.size()) {
    EquilibriumProbe probe(space);
    probe.sweep.terms.add(std::make_unique<RateRecorder>(of_stage));
    if (space.settings.has_subgrid()) probe.sweep.terms.add(std::make_unique<JumpRecorder>(space));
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

/// The greatest factor by which one of these `positives` falls within a cell.
double steepest_fall(const Discretisation &space, int first, int end) {
  NodeArray positives(space.element.n_nodes, space.physics.variables.n_positives());
  Simd fall(1.);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.physics.positives(space.equilibrium[batch], positives);
    for (int i = first; i < end; ++i) {
      Simd least = positives[0][i], most = least;
      for (int node = 1; node < space.element.n_nodes; ++node) {
        least = min(least, positives[node][i]);
        most = max(most, positives[node][i]);
      }
      fall = max(fall, most / least);
    }
  }
  return mpi::max(largest(fall));
}

/// Where the equilibrium falls by more within a cell, a disturbance goes wrong in its thin part, and grows.
void refuse_steep_fall(const Discretisation &space) {
  constexpr double most_fall = 10;
  const Variables &variables = space.physics.variables;
  if (const double fall = steepest_fall(space, variables.n_densities, variables.n_positives());
      fall > 1.001 * most_fall)
    throw bad_input(fmt::format(
        "The Equilibrium's pressure falls by a factor of {:.3g} within one cell. Beyond {:g}, the least disturbance "
        "would grow. Use at least {:.2g} times as many cells along that slope.",
        fall, most_fall, std::ceil(10 * std::log(fall) / std::log(most_fall)) / 10));
  if (const double fall = steepest_fall(space, 0, 1); space.settings.has_subgrid() && fall > 1.5 * most_fall)
    throw bad_input(fmt::format(
        "The Equilibrium's density falls by a factor of {:.3g} within one cell. Beyond {:g}, the least disturbance "
        "would grow. Put the jump on faces of the cells, or leave the Equilibrium out.",
        fall, 1.5 * most_fall));
}

void join_balance(Terms &terms) {
  if (!terms.space.problem.equilibrium || terms.purpose != Terms::Purpose::step) return;
  if (terms.space.physics.has_source) refuse_steep_fall(terms.space);
  terms.add(std::make_unique<Balance>(terms.space));
}

const TermRegistration<PlainTerm<join_balance>> registration("balance", TermOrder::balance);

}  // namespace
}  // namespace crkfr
