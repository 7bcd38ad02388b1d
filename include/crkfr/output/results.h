// The results that a run writes as it goes, and when they are due. All functions are collective.
#pragma once

#include "crkfr/analysis/sampling.h"
#include "crkfr/control/step_control.h"
#include "crkfr/discretisation/solution.h"
#include "crkfr/input/output_settings.h"
#include "crkfr/output/boundary_results.h"
#include "crkfr/output/folder.h"
#include "crkfr/output/progress.h"
#include "crkfr/output/table.h"

namespace crkfr {

class Results {
 public:
  /// Continues the files up to `progress`, which it keeps up to date. Frames carry the text `equations`.
  Results(const Folder &run_folder, const OutputSettings &output_settings, const Physics &physics,
          std::string equations, Progress &run_progress, std::function<StepReport()> report_of_last_step);

  /// The next frame's time, or `end_time` if that comes first.
  double next_frame_time(double end_time) const;

  /// These do nothing if the present step has its row or frame already. `sums` are those of the time averages.
  void write_history(const Discretisation &space, const Solution &solution, const BatchArray &sums);
  void write_frame(const Discretisation &space, const Solution &solution, const BatchArray &sums);
  void flush_to_disk();

  /// The wall time spent on files.
  double seconds = 0;

 private:
  /// Probes or a line.
  struct Samples {
    Table table;
    const SamplePoints &points;
    bool with_history;
    /// Where the points lie in the discretisation of this serial number.
    std::vector<Sample> places = {};
    long serial = 0;
  };

  Snapshot snapshot_of(const Discretisation &space, const Solution &solution, const BatchArray &sums,
                       bool with_means) const;
  void write_samples(const Snapshot &snapshot, bool with_history);

  const Folder &folder;
  const OutputSettings &settings;
  std::string description;
  Progress &progress;
  std::function<StepReport()> report;
  Table history;
  Collection frames;
  std::optional<BoundaryResults> on_boundaries;
  std::vector<Samples> samples;
};

/// Throws if a probe, or the whole line, is outside the mesh.
void check_sample_points(const Discretisation &space, const OutputSettings &settings);

}  // namespace crkfr
