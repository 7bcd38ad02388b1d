// The results that a run writes as it goes, and when they are due. All functions are collective.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/discretisation/solution.h"
#include "crkfr/input/output_settings.h"
#include "crkfr/output/boundary_results.h"
#include "crkfr/output/folder.h"
#include "crkfr/output/progress.h"
#include "crkfr/output/table.h"
#include "crkfr/stepping/integrator.h"

namespace crkfr {

class Results {
 public:
  /// Continues the files up to `progress`, which it keeps up to date.
  Results(const Folder &run_folder, const OutputSettings &output_settings, const Physics &physics,
          Progress &run_progress, std::function<StepReport()> report_of_last_step);

  /// The next frame's time, or `end_time` if that comes first.
  double next_frame_time(double end_time) const;

  /// These do nothing if the present step has its row or frame already.
  void write_history(const Discretisation &space, const Solution &solution);
  void write_frame(const Discretisation &space, const Solution &solution);
  void flush_to_disk();

  /// The wall time spent on files.
  double seconds = 0;

 private:
  const Folder &folder;
  const OutputSettings &settings;
  Progress &progress;
  std::function<StepReport()> report;
  Table history;
  std::optional<BoundaryResults> on_boundaries;
  std::vector<std::pair<Table, const SamplePoints *>> samples;
};

/// Throws if a probe, or the whole line, is outside the mesh.
void check_sample_points(const Discretisation &space, const OutputSettings &settings);

/// The least multiple of `interval` that is later than `time` by more than rounding.
double next_multiple(double interval, double time);

}  // namespace crkfr
