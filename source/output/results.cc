#include "crkfr/output/results.h"

#include "crkfr/analysis/diagnostics.h"
#include "crkfr/analysis/sampling.h"
#include "crkfr/output/frame_observers.h"
#include "crkfr/output/vtu.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/stopwatch.h"

#include <algorithm>

namespace crkfr {
namespace {

constexpr int step_column = 1, time_column = 0;

std::vector<std::string> history_columns(const Variables &variables) {
  std::vector<std::string> columns = diagnostic_names(variables);
  columns.insert(columns.begin(), {"t", "step", "dt", "cells"});
  columns.insert(columns.end(), {"max_alpha", "theta", "residual"});
  return columns;
}

}  // namespace

double next_multiple(double interval, double time) {
  return (std::floor(time / interval * (1 + 1e-14)) + 1) * interval;
}

Results::Results(const Folder &run_folder, const OutputSettings &output_settings, const Physics &physics,
                 Progress &run_progress, std::function<StepReport()> report_of_last_step)
    : folder(run_folder),
      settings(output_settings),
      progress(run_progress),
      report(std::move(report_of_last_step)),
      history(folder / file_names::history, history_columns(physics.variables), step_column,
              static_cast<double>(progress.last_history_step)) {
  const double last_frame = progress.frame_times.empty() ? -1 : progress.frame_times.back();
  for (const auto &[name, points] :
       {std::pair(file_names::probes, &settings.probes), {file_names::line, &settings.line}})
    if (!points->points.empty() || folder.holds(name))
      samples.emplace_back(Table(folder / name, sample_columns(physics), time_column, last_frame), points);
  if (folder.holds(file_names::collection))
    write_collection(folder / file_names::collection, file_names::frame, progress.frame_times);
  if (!settings.forces.boundaries.empty()) on_boundaries.emplace(folder, settings, physics.dim, progress);
}

double Results::next_frame_time(double end_time) const {
  if (settings.interval == 0) return end_time;
  const double next = next_multiple(settings.interval, progress.time);
  return next > end_time * (1 - 1e-13) ? end_time : next;
}

void Results::write_history(const Discretisation &space, const Solution &solution) {
  if (progress.last_history_step == progress.steps) return;
  std::vector<double> row = diagnostics(space, solution.u);
  row.insert(row.begin(), {progress.time, static_cast<double>(progress.steps), progress.last_dt,
                           static_cast<double>(space.mesh.n_cells())});
  const StepReport step = report();
  row.insert(row.end(), {solution.survey.blending, progress.least_theta, step.residual});
  timed(seconds, [&] {
    history.append(row);
    if (on_boundaries) on_boundaries->write_row(step.surface);
  });
  progress.residual = step.residual;
  progress.largest_residual = std::max(progress.largest_residual, step.residual);
  progress.last_history_step = progress.steps;
  progress.least_theta = 1;
}

void Results::write_frame(const Discretisation &space, const Solution &solution) {
  write_history(space, solution);
  if (!progress.frame_times.empty() && progress.frame_times.back() == progress.time) return;
  timed(seconds, [&] {
    if (settings.vtu) crkfr::write_frame(folder, progress.frame_times.size(), progress.time, space, solution);
    for (auto &[table, points] : samples) table.append(sample_rows(space, solution.u, progress.time, points->points));
    if (on_boundaries) on_boundaries->write_frame(space.element, report().surface);
    for (const auto &observer : frame_observers())
      observer({space, solution.u, progress.time, progress.frame_times.size(), folder.path});
    progress.frame_times.push_back(progress.time);
    if (settings.vtu) write_collection(folder / file_names::collection, file_names::frame, progress.frame_times);
  });
}

void Results::flush_to_disk() {
  history.flush_to_disk();
  if (on_boundaries) on_boundaries->flush_to_disk();
  for (auto &[table, points] : samples) table.flush_to_disk();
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
