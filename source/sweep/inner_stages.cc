#include "crkfr/sweep/inner_stages.h"

#include "crkfr/terms/stiff_source.h"

namespace crkfr {

namespace {

/// Adds factor · Σ_j weights_j · values_j to a sum, for the first `count` of the values.
template <class Values>
void add_weighted(Combination &sum, const Simd &factor, const double *weights, int count, const Values &values) {
  for (int j = 0; j < count; ++j)
    if (weights[j] != 0) sum.add(weights[j] * factor, values[j]);
}

/// The weights of the rates in U − uⁿ = Σ_i b_i (u^(i) − uⁿ), given the rows of a or ã.
std::array<double, max_stages> averaged_rows(const std::vector<double> &b, const Tableau::Rows &rows) {
  std::array<double, max_stages> weights = {};
  for (std::size_t i = 1; i < b.size(); ++i)
    for (std::size_t j = 0; j < i; ++j) weights[j] += b[i] * rows[i - 1][j];
  return weights;
}

/// u^(i) = uⁿ + Δt Σ_j a_ij [L(u^(j)) + s(u^(j))]
class ExplicitStages final : public InnerStages {
 public:
  ExplicitStages(const Discretisation &discretisation, const Tableau &stage_tableau, DefectLog &defect_log)
      : space(discretisation),
        tableau(stage_tableau),
        defects(defect_log),
        averaged_a(averaged_rows(tableau.b(), tableau.a)) {
    for (int i = 1; i < tableau.n_stages(); ++i)
      is_chained[i] =
          std::all_of(tableau.a[i - 1].begin(), tableau.a[i - 1].end() - 1, [](double weight) { return weight == 0; });
  }

  Mask form(const StagedBatch &cells, int i, Nodes state, Prediction &) override {
    const std::vector<double> &a = tableau.a[i - 1];
    // A chained stage need not be stored.
    if (!is_chained[i]) {
      Combination sum;
      add_weighted(sum, cells.dt, a.data(), i, cells.rates);
      sum.add(Simd(1.), cells.u);
      combine(sum, state);
      return space.kernels.stages->next_stage(state, Simd(0.), cells.u);
    }
    const Simd factor = a.back() * cells.dt;
    const Mask admissible = space.kernels.stages->next_stage(cells.u, factor, cells.rates[i - 1]);
    const bool fatal = !space.settings.positivity && !all(admissible);
    if (cells.needs_state || fatal) add_scaled(cells.u, factor, cells.rates[i - 1], state);
    if (fatal) defects.inspect(cells.batch, state);
    return admissible;
  }

  Mask average(const StagedBatch &cells, Nodes, Prediction &result) override {
    const int n_stages = tableau.n_stages();
    increment.size = rate.size = 0;
    add_weighted(increment, cells.dt, averaged_a.data(), n_stages, cells.rates);
    space.kernels.stages->finish_traces(cells.u, increment, result.traces);
    add_weighted(rate, Simd(1.), tableau.b().data(), n_stages, cells.rates);
    // A single stage has left its rate in place.
    if (n_stages > 1) combine(rate, result.rate);
    return all_lanes();
  }

 private:
  const Discretisation &space;
  const Tableau &tableau;
  DefectLog &defects;
  std::array<double, max_stages> averaged_a;
  /// Whether a stage takes the rate of the one before it alone.
  std::array<bool, max_stages> is_chained = {};
  /// Members, since clearing them for each batch would take 1% of the time.
  Combination increment, rate;
};

/// u^(i) = uⁿ + Δt Σ_{j<i} a_ij L(u^(j)) + Δt Σ_{1≤j≤i} ã_ij s(u^(j)), with a stiff source s.
class ImexStages final : public InnerStages {
 public:
  explicit ImexStages(const Terms &terms)
      : space(terms.space),
        tableau(terms.tableau),
        source(space, terms.stiff),
        onlookers(terms.after_implicit_stages),
        averaged_a(averaged_rows(tableau.b(), tableau.a)),
        averaged_implicit_a(averaged_rows(tableau.b(), tableau.implicit_a)),
        sources(max_stages, space.element.n_nodes, space.n_variables),
        known(space.new_batch()),
        base(known) {}

  Mask form(const StagedBatch &cells, int i, Nodes state, Prediction &result) override {
    const std::vector<double> &implicit_a = tableau.implicit_a[i - 1];
    const double time = cells.stages.time_of(i), dt = cells.stages.dt;
    Combination sum;
    add_weighted(sum, cells.dt, tableau.a[i - 1].data(), i, cells.rates);
    sum.add(Simd(1.), cells.u);
    combine(sum, base);
    sum.size = 0;
    add_weighted(sum, Simd(dt), implicit_a.data(), i - 1, sources);
    sum.add(Simd(1.), base);
    combine(sum, known);

    // Newton's method starts from the stage before.
    if (i == 1) copy(cells.u, state);
    const ImplicitStage stage = {cells.batch, i, time, known, implicit_a.back() * dt, base, tableau.c(i) * dt};
    const Mask converged = source.solve(stage, state, sources[i - 1]);
    result.converged = result.converged && all(converged);
    for (const auto &term : onlookers)
      term->add({cells.batch, i, time, tableau.implicit_a.back()[i - 1], state, {}}, result);
    return converged & space.kernels.stages->next_stage(state, Simd(0.), cells.u);
  }

  Mask average(const StagedBatch &cells, Nodes state, Prediction &result) override {
    const int n_stages = tableau.n_stages();
    // One more implicit stage completes S.
    const Mask admissible = form(cells, n_stages, state, result);

    Combination increment, rate;
    add_weighted(increment, cells.dt, averaged_a.data(), n_stages, cells.rates);
    add_weighted(increment, Simd(cells.stages.dt), averaged_implicit_a.data(), n_stages, sources);
    space.kernels.stages->finish_traces(cells.u, increment, result.traces);

    const double *implicit_b = tableau.implicit_a.back().data();
    add_weighted(rate, Simd(1.), tableau.b().data(), n_stages, cells.rates);
    add_weighted(rate, Simd(1.), implicit_b, n_stages, sources);
    combine(rate, result.rate);
    for (int j = 0; j < n_stages; ++j) add_scaled(result.unblended, Simd(implicit_b[j]), sources[j], result.unblended);
    return admissible;
  }

 private:
  const Discretisation &space;
  const Tableau &tableau;
  StiffSource source;
  const StageTerms &onlookers;
  std::array<double, max_stages> averaged_a, averaged_implicit_a;
  /// s(u^(i)) is at i − 1.
  BatchArray sources;
  NodeArray known, base;
};

}  // namespace

std::unique_ptr<InnerStages> make_inner_stages(const Terms &terms, DefectLog &defects) {
  if (terms.has_implicit_part()) return std::make_unique<ImexStages>(terms);
  return std::make_unique<ExplicitStages>(terms.space, terms.tableau, defects);
}

}  // namespace crkfr
