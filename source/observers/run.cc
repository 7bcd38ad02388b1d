#include "crkfr/observers/run.h"

#include "crkfr/formula_systems/formula_system.h"
#include "crkfr/input/tables/table_sections.h"
#include "crkfr/observers/result_names.h"

#include <fmt/format.h>

namespace crkfr {

Run::Run(const Case &given, const Parameters &given_parameters, Console &user_console)
    : input(given),
      parameters(given_parameters),
      console(user_console),
      end_time(input.end_time),
      solver(input, timings.sweeps) {}

Snapshot Run::snapshot(bool with_averages) const {
  Snapshot result = {space(), solution().u, time()};
  if (with_averages) result.means = averages(result);
  return result;
}

std::vector<FixedParameter> Run::fixed_parameters() const {
  std::vector<FixedParameter> fixed;
  for (const Resolved &entry : parameters.resolved)
    if (entry.section == "Equations" || entry.section == "System" || entry.section == "Mesh" ||
        entry.key.name == "Degree" || (table_name(entry.section) && entry.key.name == "File" && !entry.numbers.empty()))
      fixed.push_back({entry.section + "/" + entry.key.name, entry.value, entry.numbers});
  if (parameters.formula_system)
    for (const auto &[index, constant] : parameters.formula_system->constants)
      fixed.push_back({"Definitions/" + constant.first, fmt::format("{}", constant.second), {constant.second}});
  return fixed;
}

Table &Run::open_table(const std::string &name, const std::vector<std::string> &columns, int key_column,
                       double last_key) {
  return tables.emplace_back(*folder / name, checked_names(name, columns, parameters, input), key_column, last_key);
}

Table &Run::open_rows(const std::string &name, std::vector<std::string> columns) {
  columns.insert(columns.begin(), {"t", "step"});
  return open_table(name, columns, 1, static_cast<double>(progress.last_history_step));
}

void Run::append_row(Table &rows, std::vector<double> values) {
  values.insert(values.begin(), {time(), static_cast<double>(progress.steps)});
  write([&] { rows.append(values); });
}

void Run::take_step(const Horizon &horizon) {
  for (const auto &action : before_step) action();
  Stepper &stepper = solver.stepper();
  const long rejected_before = stepper.control.n_rejected;
  try {
    last_step = stepper.advance(horizon);
  } catch (const Failure &) {
    progress.rejected_steps += stepper.control.n_rejected - rejected_before;
    throw;
  }
  has_landed = last_step.end == horizon.until;
  progress.time = last_step.end;
  progress.last_dt = last_step.dt;
  ++progress.steps;
  progress.short_steps += 1L << last_step.depth;
  progress.rejected_steps += last_step.n_rejected;
  progress.node_steps += space().mesh.cell_steps(last_step.depth) * space().element.n_nodes;
}

void Run::start_clock() {
  at_start = progress;
  loop_clock.lap();
}

void Run::account_for_time() {
  timings.stepping = loop_clock.seconds() - timings.output;
  progress.stepping_seconds = at_start.stepping_seconds + timings.stepping;
  progress.core_seconds = at_start.core_seconds + timings.stepping * mpi::size();
  progress.face_exchanges = at_start.face_exchanges + timings.sweeps.exchanges;
}

}  // namespace crkfr
