#include "crkfr/output/boundary_results.h"

#include "crkfr/analysis/forces.h"
#include "crkfr/analysis/surface_curves.h"
#include "crkfr/output/vtu.h"

namespace crkfr {
namespace {

std::vector<std::string> force_columns(const ForceSettings &settings, int dim) {
  std::vector<std::string> columns = force_names(settings, dim);
  columns.insert(columns.begin(), {"t", "step"});
  return columns;
}

std::vector<SurfaceNode> on_root(std::vector<SurfaceNode> own) {
  std::vector<SurfaceNode> all;
  for (const auto &[rank, part] : mpi::exchange(mpi::Parcels<SurfaceNode>{{0, std::move(own)}}))
    all.insert(all.end(), part.begin(), part.end());
  return all;
}

}  // namespace

BoundaryResults::BoundaryResults(const Folder &run_folder, const OutputSettings &output_settings, int dimension,
                                 const Progress &run_progress)
    : folder(run_folder),
      settings(output_settings),
      progress(run_progress),
      dim(dimension),
      forces_table(folder / file_names::forces, force_columns(settings.forces, dim), 1,
                   static_cast<double>(progress.last_history_step)),
      surfaces(folder / file_names::surface_collection, file_names::surface, progress.frame_times) {
  if (dim == 2)
    curves.emplace(folder / file_names::surface_curves,
                   std::vector<std::string>{"t", "boundary", "s", "x", "y", "p", "shear_x", "shear_y", "heat"}, 0,
                   progress.frame_times.empty() ? -1 : progress.frame_times.back());
}

void BoundaryResults::write_row(const std::vector<SurfaceNode> &surface) {
  std::vector<double> row = forces(settings.forces, dim, surface);
  row.insert(row.begin(), {progress.time, static_cast<double>(progress.steps)});
  forces_table.append(row);
}

void BoundaryResults::write_frame(const Element &element, std::vector<SurfaceNode> surface) {
  surface = on_root(std::move(surface));
  if (curves) curves->append(curve_rows(element, surface));
  if (!settings.vtu) return;
  mpi::on_root([&] {
    write_surface(folder / file_names::surface(progress.frame_times.size()), progress.time, element, surface);
  });
  surfaces.add(progress.frame_times, progress.time);
}

std::vector<double> BoundaryResults::curve_rows(const Element &element, const std::vector<SurfaceNode> &surface) const {
  std::vector<double> rows;
  for (std::size_t index = 0; index < settings.forces.boundaries.size(); ++index) {
    std::vector<SurfaceNode> nodes;
    std::copy_if(surface.begin(), surface.end(), std::back_inserter(nodes),
                 [&](const SurfaceNode &node) { return node.boundary == settings.forces.boundaries[index]; });
    nodes = along_curves(std::move(nodes), element.n);
    double length = 0;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const Coordinates &point = nodes[i].point, shear = nodes[i].shear_stress();
      if (i % element.n > 0) length += std::hypot(point[0] - nodes[i - 1].point[0], point[1] - nodes[i - 1].point[1]);
      rows.insert(rows.end(), {progress.time, static_cast<double>(index), length, point[0], point[1], nodes[i].pressure,
                               shear[0], shear[1], nodes[i].heat});
    }
  }
  return rows;
}

void BoundaryResults::flush_to_disk() {
  forces_table.flush_to_disk();
  if (curves) curves->flush_to_disk();
}

}  // namespace crkfr
