#include "crkfr/subgrid/judge.h"

#include "crkfr/subcells/kinks.h"

namespace crkfr {

Judge::Judge(const Discretisation &discretisation, Background &cell_background, SubcellDiffusion *cell_diffusion)
    : space(discretisation),
      grid(SubcellGrid::of(space.element)),
      background(cell_background),
      diffusion(cell_diffusion),
      projection(space),
      indicator(grid.n_chunks, 1) {}

SubcellSurvey Judge::measure(CapturedCell &cell) {
  background.furnish(cell);
  const SubcellSurvey found = space.kernels.subgrid->survey(cell.u, cell.geometry->crossings(), indicator);
  SubcellMeasures &measures = cell.measures;
  measures.frequency = largest(found.frequency) / grid.m;
  measures.flow_frequency = largest(found.flow_frequency) / grid.m;
  if (diffusion && found.admissible)
    measures.diffusion = space.element.inverse_weights[0] * diffusion->fastest_rate(cell);
  for (int chunk = 0; chunk < cell.setting->indicator.view().n_nodes(); ++chunk)
    *indicator[chunk] /= *cell.setting->indicator[chunk];
  const Kinks kinks = kinks_of(grid, indicator);
  measures.kink = kinks.anywhere;
  measures.face_kinks = kinks.near_faces;
  return found;
}

void Judge::switch_cells(int batch, ConstNodes u, const Roughness &roughness, unsigned warned, CapturedCells &cells) {
  for (int l = 0; l < lanes; ++l) {
    const bool is_captured = cells.has({batch, l});
    const double weight = std::max(lane(roughness.significance, l), 1.);
    const bool is_rough = lane(roughness.excess, l) > (is_captured ? releasing_excess / weight : capturing_excess);
    const bool is_wanted = space.may_capture({batch, l}) && ((warned >> l & 1) != 0 || is_rough);
    if (is_captured && !is_wanted) {
      // The shadow becomes the polynomial, so it must have been a fit.
      SubcellMeasures &measures = cells[{batch, l}].measures;
      measures.significance = std::max(measures.significance, lane(roughness.significance, l));
      if (is_smooth(measures)) cells.remove({batch, l});
    }
    if (is_captured || !is_wanted || lane(space.batches.presence(batch), l) == 0) continue;
    CapturedCell &cell = cells.add({batch, l}) = projection.new_cell({batch, l});
    projection.project(u, cell);
    measure(cell);
  }
}

void Judge::raise_speeds(int batch, const Roughness &roughness, CapturedCells &cells, CellSpeeds &speeds) const {
  for_each_bit(cells.in(batch), [&](int l) {
    SubcellMeasures &measures = cells[{batch, l}].measures;
    measures.significance = lane(roughness.significance, l);
    lane(speeds.frequency, l) = static_cast<Real>(measures.frequency);
    lane(speeds.flow_frequency, l) = static_cast<Real>(measures.flow_frequency);
    lane(speeds.diffusion, l) = static_cast<Real>(measures.diffusion);
    lane(speeds.blending, l) = 1;
  });
  for (Simd *values : {&speeds.frequency, &speeds.flow_frequency, &speeds.diffusion, &speeds.blending})
    fill_up(space.batches, batch, {values, 1, 1});
}

}  // namespace crkfr
