#include "crkfr/output/results.h"

#include "crkfr/analysis/diagnostics.h"
#include "crkfr/input/quantity_keys.h"
#include "crkfr/output/frame_observers.h"
#include "crkfr/output/vtu.h"
#include "crkfr/support/event_times.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/stopwatch.h"

#include <algorithm>

namespace crkfr {
namespace {

constexpr int step_column = 1, time_column = 0;

std::vector<std::string> joined(std::initializer_list<std::vector<std::string>> lists) {
  std::vector<std::string> all;
  for (const std::vector<std::string> &list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

std::vector<std::string> sample_columns(const Physics &physics, const OutputSettings &settings) {
  std::vector<std::string> place = {"t", "x", "y", "z"};
  place.resize(1 + physics.dim);
  return joined(
      {place, physics.variables.primitive_names, settings.fields.columns, settings.averages.quantities.columns});
}

/// They come last, so that the other columns keep their places. A user's column of the same name hides one.
std::vector<std::string> further_totals(const Variables &variables) {
  std::vector<std::string> names;
  for (const Total &total : variables.totals) names.push_back("total_" + total.name);
  return names;
}

bool uses_averages(const Quantities &quantities) {
  return quantities.size() > 0 && std::count(quantities.uses_input.begin() + quantities.inputs.average(0),
                                             quantities.uses_input.end(), true) > 0;
}

}  // namespace

Results::Results(const Folder &run_folder, const OutputSettings &output_settings, const Physics &physics,
                 std::string equations, Progress &run_progress, std::function<StepReport()> report_of_last_step)
    : folder(run_folder),
      settings(output_settings),
      description(std::move(equations)),
      progress(run_progress),
      report(std::move(report_of_last_step)),
      history(
          folder / file_names::history,
          joined({history_columns(physics.variables), settings.statistics.columns, further_totals(physics.variables)}),
          step_column, static_cast<double>(progress.last_history_step)),
      frames(folder / file_names::collection, file_names::frame, progress.frame_times) {
  const double last_frame = progress.frame_times.empty() ? -1 : progress.frame_times.back();
  for (const auto &[name, points] :
       {std::pair(file_names::probes, &settings.probes), {file_names::line, &settings.line}})
    if (!points->points.empty() || folder.holds(name)) {
      const bool is_probes = points == &settings.probes;
      // Earlier probes may have come with the history, whatever is asked for now.
      samples.push_back({Table(folder / name, sample_columns(physics, settings), time_column,
                               is_probes ? std::max(last_frame, progress.last_history_time) : last_frame),
                         *points, is_probes && settings.probes_with_history});
    }
  if (!settings.forces.boundaries.empty()) on_boundaries.emplace(folder, settings, physics.dim, progress);
}

double Results::next_frame_time(double end_time) const {
  if (settings.interval == 0) return end_time;
  const double next = next_multiple(settings.interval, progress.time);
  return next > end_time * (1 - 1e-13) ? end_time : next;
}

Snapshot Results::snapshot_of(const Discretisation &space, const Solution &solution, const BatchArray &sums,
                              bool with_means) const {
  Snapshot snapshot = {space, solution.u, progress.time};
  if (with_means) snapshot.means = time_averages(settings.averages.quantities, snapshot, progress.averaged, sums);
  return snapshot;
}

void Results::write_samples(const Snapshot &snapshot, bool with_history) {
  for (Samples &one : samples) {
    if (one.with_history != with_history) continue;
    if (std::exchange(one.serial, snapshot.space.serial) != snapshot.space.serial)
      one.places = locate(snapshot.space, one.points.points);
    one.table.append(sample_rows(snapshot, settings.fields, one.points.points, one.places));
  }
}

void Results::write_history(const Discretisation &space, const Solution &solution, const BatchArray &sums) {
  if (progress.last_history_step == progress.steps) return;
  std::vector<double> row = diagnostics(space, solution.u);
  const std::vector<double> totals(row.end() - static_cast<long>(space.physics.variables.totals.size()), row.end());
  row.resize(row.size() - totals.size());
  row.insert(row.begin(), {progress.time, static_cast<double>(progress.steps), progress.last_dt,
                           static_cast<double>(space.mesh.n_cells())});
  const StepReport step = report();
  row.insert(row.end(), {solution.survey.blending, progress.least_theta, step.residual});
  const Snapshot snapshot =
      snapshot_of(space, solution, sums, settings.probes_with_history || uses_averages(settings.statistics));
  for (const double value : statistics(settings.statistics, settings.n_integrals, settings.n_minima, snapshot))
    row.push_back(value);
  row.insert(row.end(), totals.begin(), totals.end());
  timed(seconds, [&] {
    history.append(row);
    write_samples(snapshot, true);
    if (on_boundaries) on_boundaries->write_row(step.surface);
  });
  progress.residual = step.residual;
  progress.largest_residual = std::max(progress.largest_residual, step.residual);
  progress.last_history_step = progress.steps;
  if (settings.probes_with_history) progress.last_history_time = progress.time;
  progress.least_theta = 1;
}

void Results::write_frame(const Discretisation &space, const Solution &solution, const BatchArray &sums) {
  write_history(space, solution, sums);
  if (!progress.frame_times.empty() && progress.frame_times.back() == progress.time) return;
  timed(seconds, [&] {
    const Snapshot snapshot = snapshot_of(space, solution, sums, true);
    if (settings.vtu)
      crkfr::write_frame(folder, progress.frame_times.size(), snapshot,
                         FrameValues(snapshot, solution.blending, settings.fields, settings.averages.quantities),
                         settings, description);
    write_samples(snapshot, false);
    if (on_boundaries) on_boundaries->write_frame(space.element, report().surface);
    for (const auto &observer : frame_observers())
      observer({space, solution.u, progress.time, progress.frame_times.size(), folder.path});
    if (settings.vtu) frames.add(progress.frame_times, progress.time);
    progress.frame_times.push_back(progress.time);
  });
}

void Results::flush_to_disk() {
  history.flush_to_disk();
  if (on_boundaries) on_boundaries->flush_to_disk();
  for (Samples &one : samples) one.table.flush_to_disk();
}

void check_sample_points(const Discretisation &space, const OutputSettings &settings) {
  const std::vector<Sample> probes = locate(space, settings.probes.points), line = locate(space, settings.line.points);
  for (std::size_t i = 0; i < probes.size(); ++i)
    if (!probes[i].is_in_mesh)
      throw bad_input(settings.probes.where + ": the probe " + to_text(settings.probes.points[i], space.element.dim) +
                      " is outside the mesh.");
  if (!line.empty() && std::none_of(line.begin(), line.end(), [](const Sample &sample) { return sample.is_in_mesh; }))
    throw bad_input(settings.line.where + ": the whole line is outside the mesh.");
}

}  // namespace crkfr
