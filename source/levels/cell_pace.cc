#include "crkfr/levels/cell_pace.h"

namespace crkfr {

std::vector<CellPace> cell_paces(Sweep &sweep, Solution &solution, double time) {
  Discretisation &space = sweep.space;
  std::vector<CellPace> cells(space.mesh.n_own_cells());
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    const CellSpeeds speeds = sweep.surveyor.measure(batch, solution.u[batch], false);
    const Simd inverse_width = space.batches.inverse_widths(batch), speed = speeds.frequency / inverse_width,
               others = sweep.diffusion.penalty(solution.survey) * speeds.diffusion + speeds.sources;
    for (int l = 0; l < lanes; ++l)
      cells[space.batches.cell(batch, l)] = {lane(speed, l), lane(inverse_width, l), lane(others, l),
                                             lane(speeds.blending, l), false};
  }
  // Or the boundaries' speeds would depend on what has set it last.
  space.set_step_constants({});
  for (BoundaryPatch &patch : sweep.patches) {
    const Simd outside = patch.condition.frequency(patch, time);
    for (int l = 0; l < patch.faces.n_faces; ++l) {
      CellPace &cell = cells[patch.faces.cells[l]];
      const double speed = lane(outside, l) / cell.inverse_width;
      if (speed <= front_ratio * cell.speed) continue;
      cell.speed = speed;
      cell.has_inflow = true;
    }
  }
  return cells;
}

}  // namespace crkfr
