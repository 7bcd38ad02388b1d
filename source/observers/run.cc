#include "crkfr/observers/run.h"

#include "crkfr/formula_systems/formula_system.h"
#include "crkfr/input/tables/table_sections.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

#include <set>

namespace crkfr {
namespace {

using Names = std::vector<std::string>;

bool has(const Names &names, const std::string &name) { return std::count(names.begin(), names.end(), name) > 0; }

/// The key of `Output` by which the user has put a name among these, or null.
const char *output_key(const std::string &name, const Names &names, const OutputSettings &output) {
  const auto place_in = [&](const Quantities &list) {
    const bool is_part = std::all_of(list.columns.begin(), list.columns.end(),
                                     [&](const std::string &column) { return has(names, column); });
    int place = -1;
    for (const Quantities::Entry &entry : list.entries)
      for (int i = entry.first; i < entry.first + entry.n_components && is_part; ++i)
        if (entry.name == name || list.columns[i] == name) place = i;
    return place;
  };
  if (const int place = place_in(output.statistics); place >= 0)
    return place < output.n_integrals                     ? "Integrals"
           : place < output.n_integrals + output.n_minima ? "Minima"
                                                          : "Maxima";
  if (place_in(output.averages) >= 0) return "Averages";
  return place_in(output.fields) >= 0 || place_in(output.of_averages) >= 0 ? "Fields" : nullptr;
}

std::string origin_of(const std::string &name, const Names &names, const Parameters &parameters, const Case &input) {
  if (const char *key = output_key(name, names, input.output)) return parameters.at("Output", key).where;
  for (const char *key : {"Equations/Tracers", "System/Given", "System/Primitive", "System/Conserved"})
    for (const Resolved &entry : parameters.resolved)
      if (entry.section + "/" + entry.key.name == key && entry.value.find(name) != std::string::npos)
        return entry.where;
  return parameters.file.path.string();
}

}  // namespace

Names checked_names(const std::string &result, Names names, const Parameters &parameters, const Case &input) {
  std::set<std::string> taken;
  for (const std::string &name : names)
    if (!taken.insert(name).second)
      throw bad_input(origin_of(name, names, parameters, input) + ": the name " + in_quotes(name) +
                      " is taken by another result in " + result + ". Choose another.");
  return names;
}

Run::Run(const Case &given, const Parameters &given_parameters, Console &user_console)
    : input(given),
      parameters(given_parameters),
      console(user_console),
      end_time(input.end_time),
      solver(input, timings.sweeps) {}

Snapshot Run::snapshot(bool with_averages) const {
  Snapshot result = {space(), solution().u, solution().captured, time()};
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
