#include "crkfr/subgrid/judge.h"

#include <numeric>

namespace crkfr {
namespace {

/// Shares of the volume and of the mass. Water is so stiff that far less of it matters.
constexpr double faintest_phase = by_precision(1e-6, 1e-3), faintest_species = 1e-2;

}  // namespace

Judge::Judge(const Discretisation &discretisation, Background &cell_background, SubcellDiffusion *cell_diffusion)
    : space(discretisation),
      grid(SubcellGrid::of(space.element)),
      background(cell_background),
      diffusion(cell_diffusion),
      projection(space),
      indicator(grid.n_chunks, 1),
      volumes(indicator) {}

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
  const Kinks kinks =
      space.physics.has_dry_land ? kinks_of_water(cell.u) : with_composition(kinks_of(grid, indicator), cell.u);
  measures.kink = kinks.anywhere;
  measures.face_kinks = kinks.near_faces;
  return found;
}

/// A shore is as sharp as can be, and has all its neighbours captured. Else they are those of `find_waves`.
Kinks Judge::kinks_of_water(ConstNodes u) {
  const int bottom = u.width() - 1;
  Simd least = u[0][0], most = least, lowest = u[0][bottom];
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
    least = min(least, u[chunk][0]);
    most = max(most, u[chunk][0]);
    lowest = min(lowest, u[chunk][bottom]);
  }
  Kinks kinks = {1};
  if (smallest(least) <= dry_depth) {
    kinks.near_faces.fill(largest(most) > dry_depth ? 1 : 0);
    return kinks;
  }
  const Simd deepest(smallest(lowest));
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk) *indicator[chunk] = u[chunk][0] + (u[chunk][bottom] - deepest);
  return kinks_of(grid, indicator);
}

/// Species and phases may have the same density. And the faint tail of their front counts too: a polynomial would leave
/// an interface's behind, and change the temperature in a mixture's.
Kinks Judge::with_composition(Kinks kinks, ConstNodes u) {
  const auto include = [&](const auto &quantity) {
    for (int chunk = 0; chunk < grid.n_chunks; ++chunk) *indicator[chunk] = quantity(chunk);
    const Kinks own = kinks_of(grid, indicator);
    kinks.anywhere = std::max(kinks.anywhere, own.anywhere);
    for (int face = 0; face < max_faces; ++face)
      kinks.near_faces[face] = std::max(kinks.near_faces[face], own.near_faces[face]);
  };
  const Variables &variables = space.physics.variables;
  if (const Variables::Placed *share = variables.first_of(Field::fraction); share && space.physics.has_interfaces)
    for (const double pure : {0., 1.})
      include([&](int chunk) { return faintest_phase + abs(u[chunk][share->first] - pure); });
  const int count = static_cast<int>(variables.species.size());
  for (int chunk = 0; chunk < grid.n_chunks && count > 0; ++chunk)
    *volumes[chunk] = 1. / std::accumulate(u[chunk], u[chunk] + count, Simd(0.));
  for (int k = 0; k < count; ++k) include([&](int chunk) { return faintest_species + u[chunk][k] * *volumes[chunk]; });
  return kinks;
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
