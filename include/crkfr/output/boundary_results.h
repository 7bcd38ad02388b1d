// forces.csv and the surface files. All functions are collective.
#pragma once

#include "crkfr/input/output_settings.h"
#include "crkfr/output/collection.h"
#include "crkfr/output/folder.h"
#include "crkfr/output/progress.h"
#include "crkfr/output/table.h"
#include "crkfr/sweep/surface_loads.h"

namespace crkfr {

class BoundaryResults {
 public:
  /// Continues the files up to `progress`.
  BoundaryResults(const Folder &run_folder, const OutputSettings &output_settings, int dimension,
                  const Progress &run_progress);

  void write_row(const std::vector<SurfaceNode> &surface);
  /// For the frame that comes next in `progress`.
  void write_frame(const Element &element, std::vector<SurfaceNode> surface);
  void flush_to_disk();

 private:
  std::vector<double> curve_rows(const Element &element, const std::vector<SurfaceNode> &surface) const;

  const Folder &folder;
  const OutputSettings &settings;
  const Progress &progress;
  int dim;
  Table forces_table;
  Collection surfaces;
  std::optional<Table> curves;
};

}  // namespace crkfr
