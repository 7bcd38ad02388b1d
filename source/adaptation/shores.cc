#include "crkfr/adaptation/shores.h"

namespace crkfr {

std::vector<bool> shore_cells(const Discretisation &space, const Solution &solution) {
  if (!space.physics.has_dry_land) return {};
  constexpr int water = 1, land = 2;
  const Connectivity &links = space.mesh.connectivity();
  std::vector<int> kinds(links.n_own, water);
  solution.captured.for_each([&](Batches::Place place, const CapturedCell &cell) {
    int &kind = kinds[space.batches.cell(place.batch, place.lane)] = 0;
    for (int chunk = 0; chunk < cell.u.view().n_nodes(); ++chunk) {
      const Mask is_wet = cell.u[chunk][0] > Simd(dry_depth);
      kind |= (any(is_wet) ? water : 0) | (all(is_wet) ? 0 : land);
    }
  });
  links.share(kinds);
  std::vector<bool> is_shore(links.n_own);
  for (int cell = 0; cell < links.n_own; ++cell) {
    int near = kinds[cell];
    for (int face = 0; face < links.n_faces; ++face)
      links.for_each_neighbour(cell, face, [&](int neighbour, int) { near |= kinds[neighbour]; });
    is_shore[cell] = near == (water | land);
  }
  return is_shore;
}

}  // namespace crkfr
