// history.csv: totals, extrema and the users' integrals.
#include "crkfr/observers/observer.h"
#include "crkfr/terms/bulk_force.h"

namespace crkfr {
namespace {

constexpr const char *file = "history.csv";

bool uses_averages(const Quantities &quantities) {
  return quantities.size() > 0 && std::count(quantities.uses_input.begin() + quantities.inputs.average(0),
                                             quantities.uses_input.end(), true) > 0;
}

std::vector<std::string> history_columns(const Case &input) {
  const Variables &variables = input.problem.physics->variables;
  std::vector<std::string> names = {"t", "step", "dt", "cells"};
  for (const std::string &name : variables.conserved_names) names.push_back("total_" + name);
  names.insert(names.end(), {"entropy", "kinetic_energy", "min_rho", "min_p"});
  if (variables.first_of(Field::magnetic)) names.insert(names.end(), {"div_B_l2", "div_B_max"});
  names.insert(names.end(), {"max_alpha", "theta", "residual"});
  names.insert(names.end(), input.output.statistics.columns.begin(), input.output.statistics.columns.end());
  // A system's further totals come last, so that the other columns keep their places.
  for (const Total &total : variables.totals) names.push_back("total_" + total.name);
  if (BulkForce::of(input.problem)) names.emplace_back("driving_force");
  names.emplace_back("captured");
  return names;
}

class History final : public Observer {
 public:
  History(Parameters &parameters, Case &input)
      : columns(checked_names(file, history_columns(input), parameters, input)), bulk(BulkForce::of(input.problem)) {}

  void remember(Memory &memory) override { memory.keep("least_theta", least_theta); }
  std::vector<std::string> files() const override { return {file}; }

  void open(Run &run) override { table = &run.open_rows(file, {columns.begin() + 2, columns.end()}); }

  bool is_due(const Run &) const override { return true; }

  void look(Run &run) override {
    if (run.occasion.moment == Occasion::after_step) least_theta = std::min(least_theta, run.last_step.theta);
    if (!run.occasion.is_row) return;
    const OutputSettings &output = run.input.output;
    std::vector<double> row = diagnostics(run.space(), run.solution().u, run.solution().captured);
    std::vector<double> more = statistics(output.statistics, output.n_integrals, output.n_minima,
                                          run.snapshot(uses_averages(output.statistics)));
    more.insert(more.begin(), {run.solution().survey.blending, std::exchange(least_theta, 1),
                               run.solver.report(run.time()).residual});
    row.insert(row.end() - static_cast<long>(run.space().physics.variables.totals.size()), more.begin(), more.end());
    row.insert(row.begin(), {run.progress.last_dt, static_cast<double>(run.space().mesh.n_cells())});
    if (bulk) row.push_back(bulk->driving_force());
    row.push_back(run.solution().survey.n_captured / static_cast<double>(run.space().mesh.n_cells()));
    run.append_row(*table, row);
  }

 private:
  const std::vector<std::string> columns;
  const BulkForce *bulk;
  Table *table = nullptr;
  /// The entropy guard's least θ since the last row.
  double least_theta = 1;
};

const ObserverRegistration<History> registration("history", observer_rank::writing);

}  // namespace
}  // namespace crkfr
