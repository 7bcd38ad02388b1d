#include "crkfr/sweep/equilibrium.h"

#include "crkfr/sweep/sweep.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// The largest change of a variable, relative to its size: of the cells while a wave crosses the domain, and of its
/// total within the run.
constexpr double steady_enough = 1e-3;
/// The cells may change by more within the run, since a true equilibrium's truncation error adds up there.
constexpr double cells_steady_enough = 1e-2;
/// So much of a source may be left over by the truncation error of what balances it.
constexpr double unbalanced_share = 0.1;

class RateRecorder final : public StageTerm {
 public:
  explicit RateRecorder(BatchArray &target) : rates(target) {}
  void add(const Stage &stage, Prediction &) override { copy(stage.rate, rates[stage.batch]); }

 private:
  BatchArray &rates;
};

/// Sweeps of one explicit stage over u_e.
class Probe {
 public:
  explicit Probe(Discretisation &discretisation)
      : state({discretisation.equilibrium, {}, {}}),
        stage_rates(discretisation.new_state()),
        space(discretisation),
        sweep(discretisation, costs, Terms::Purpose::equilibrium) {
    sweep.terms.add(std::make_unique<RateRecorder>(stage_rates));
    sweep.survey(state, 0);
    state.blending.assign(space.batches.size(), Simd(0.));
    sweep.begin_step(state.survey, 0);
  }

  BatchArray whole_rates(double blending) {
    BatchArray rates = space.new_state();
    sweep.run({{&forward_euler(), 0, 0}, state, rates, 0, blending, [](int) {}});
    return rates;
  }

  BatchArray sources() const {
    BatchArray sum = space.new_state();
    for (const std::unique_ptr<Source> &source : sweep.terms.sources)
      for (int batch = 0; batch < space.batches.size(); ++batch)
        if (source->acts_on(batch)) accumulate(sum[batch], Simd(1.), source->on_batch(batch, 0, state.u[batch]));
    return sum;
  }

  Solution state;
  BatchArray stage_rates;

 private:
  const Discretisation &space;
  SweepCosts costs;
  Sweep sweep;
};

/// For each variable, Σ over the cells of |∫ values|, in which the truncation error mostly cancels. With their signs,
/// the integrals make the total, in which that of the fluxes cancels wholly.
std::vector<double> cell_integrals(const Discretisation &space, const BatchArray &values, bool with_signs = false) {
  std::vector<double> sums(space.n_variables, 0.);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int v = 0; v < space.n_variables; ++v) {
      Simd integral(0.);
      for (int node = 0; node < space.element.n_nodes; ++node)
        integral += space.batches.volume_weight(batch, node) * values[batch][node][v];
      sums[v] += sum_of_lanes(with_signs ? integral : abs(integral));
    }
  return mpi::sum(sums);
}

std::vector<double> size_integrals(const Discretisation &space) {
  BatchArray sizes = space.new_state();
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node)
      space.physics.variables.typical_sizes(space.equilibrium[batch][node], sizes[batch][node], 1);
  return cell_integrals(space, sizes);
}

}  // namespace

EquilibriumRates equilibrium_rates(Discretisation &space) {
  Probe probe(space);
  EquilibriumRates rates;
  if (space.settings.may_blend()) rates.first_order = probe.whole_rates(1);
  rates.faces = probe.whole_rates(0);
  rates.stage = std::move(probe.stage_rates);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    add_scaled(rates.faces[batch], Simd(-1.), rates.stage[batch], rates.faces[batch]);
  return rates;
}

std::string doubt_of_equilibrium(Discretisation &space, double duration) {
  Probe probe(space);
  const BatchArray rates = probe.whole_rates(0);
  const std::vector<double> changes = cell_integrals(space, rates), totals = cell_integrals(space, rates, true),
                            sources = cell_integrals(space, probe.sources()), sizes = size_integrals(space);
  const double crossing_time =
      space.element.dim * std::pow(space.mesh.n_cells(), 1. / space.element.dim) / probe.state.survey.frequency;
  const Variables &variables = space.physics.variables;
  for (int v = 0; v < variables.n_conserved(); ++v) {
    const double rate = changes[v] / sizes[v];
    const bool is_above_rounding = sources[v] * crossing_time > 1e4 * rounding_of_lanes * sizes[v];
    if (is_above_rounding && changes[v] > unbalanced_share * sources[v])
      return fmt::format(
          "Nothing in the Equilibrium balances Source/{0}, so the run cancels that source, which would change {0} by "
          "{1:.2g}% of its scale. To let it act, have it be 0 for the Equilibrium at t = 0, as in 't > 0 ? … : 0'.",
          variables.conserved_names[v], 100 * sources[v] * duration / sizes[v]);
    const double share = std::max(rate * crossing_time, std::abs(totals[v]) * duration / sizes[v]);
    if (sizes[v] > 0 && (share > steady_enough || rate * duration > cells_steady_enough))
      return fmt::format(
          "The Equilibrium is far from steady: its {} would change by {:.2g}% of its scale {}. The run holds it steady "
          "all the same, and so solves other equations. Check it against the gravity, the sources and the boundaries, "
          "and whether the mesh resolves it.",
          variables.conserved_names[v], 100 * rate * std::max(crossing_time, duration),
          duration > crossing_time ? "within the run" : "while a wave crosses the domain");
  }
  return {};
}

}  // namespace crkfr
