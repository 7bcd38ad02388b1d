#include "crkfr/stepping/equilibrium.h"

#include "crkfr/stepping/sweep.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// The largest change of a variable, relative to its size, in the time that a wave takes to cross the domain.
constexpr double steady_enough = 1e-3;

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
  explicit Probe(const Discretisation &discretisation)
      : stage_rates(discretisation.new_state()),
        space(discretisation),
        sweep(space, costs, Terms::Purpose::equilibrium) {
    sweep.terms.list.push_back(std::make_unique<RateRecorder>(stage_rates));
    state.u = space.equilibrium;
    state.blending.assign(space.batches.size(), Simd(0.));
    for (int batch = 0; batch < space.batches.size(); ++batch) sweep.surveyor.visit(batch, state.u[batch], false);
    state.survey = sweep.reduce(0, 0);
    prepare_step(space, state.survey);
  }

  BatchArray whole_rates(double blending) {
    const BatchArray zero = space.new_state();
    Solution result = {zero, state.blending, {}};
    SweepJob job;
    job.stages = {&forward_euler(), 0, 0};
    job.from = &state;
    job.to = &result;
    job.base = &zero;
    job.factor = 1;
    job.needs_survey = false;
    job.least_blending = blending;
    sweep.run(job);
    return std::move(result.u);
  }

  Solution state;
  BatchArray stage_rates;

 private:
  const Discretisation &space;
  SweepCosts costs;
  Sweep sweep;
};

/// For each variable, Σ over the cells of |∫ values|. In such integrals the truncation error mostly cancels.
std::vector<double> cell_integrals(const Discretisation &space, const BatchArray &values) {
  std::vector<double> sums(space.n_variables, 0.);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int v = 0; v < space.n_variables; ++v) {
      Simd integral(0.);
      for (int node = 0; node < space.element.n_nodes; ++node)
        integral += space.batches.volume_weight(batch, node) * values[batch][node][v];
      sums[v] += sum_of_lanes(abs(integral));
    }
  return mpi::sum(sums);
}

}  // namespace

EquilibriumRates equilibrium_rates(const Discretisation &space) {
  Probe probe(space);
  EquilibriumRates rates;
  if (space.settings.may_blend()) rates.first_order = probe.whole_rates(1);
  rates.faces = probe.whole_rates(0);
  rates.stage = std::move(probe.stage_rates);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    add_scaled(rates.faces[batch], Simd(-1.), rates.stage[batch], rates.faces[batch]);
  return rates;
}

std::string doubt_of_equilibrium(const Discretisation &space) {
  Probe probe(space);
  const std::vector<double> changes = cell_integrals(space, probe.whole_rates(0)),
                            sizes = cell_integrals(space, space.equilibrium);
  const double crossing_time =
      space.element.dim * std::pow(space.mesh.n_cells(), 1. / space.element.dim) / probe.state.survey.frequency;
  // A variable that is zero, as the momentum at rest is, is measured against the mean of the density and the energy.
  double least = HUGE_VAL, most = 0;
  for (int v = 0; v < space.n_variables; ++v)
    if (space.physics.variables.required[v]) {
      least = std::min(least, sizes[v]);
      most = std::max(most, sizes[v]);
    }
  for (int v = 0; v < space.n_variables; ++v) {
    const double size = space.physics.variables.required[v] ? sizes[v] : std::max(sizes[v], std::sqrt(least * most));
    if (const double share = changes[v] * crossing_time / size; share > steady_enough)
      return fmt::format(
          "The Equilibrium is far from steady: its {} would change by {:.2g}% of its scale while a wave crosses the "
          "domain. The run holds it steady all the same, and so solves other equations. Check it against the gravity, "
          "the sources and the boundaries.",
          space.physics.variables.conserved_names[v], 100 * share);
  }
  return {};
}

}  // namespace crkfr
