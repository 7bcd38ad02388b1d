#include "crkfr/terms/line_means.h"

namespace crkfr {

BoundaryLineMeans::BoundaryLineMeans(const Discretisation &discretisation, std::vector<BoundaryPatch> &patches)
    : element(discretisation.element), by_batch(discretisation.batches.size()) {
  for (BoundaryPatch &patch : patches)
    for (int l = 0; l < lanes && patch.condition.needs_mean_diffusive_flux(); ++l) {
      const Batches::Place place = discretisation.batches.place(patch.faces.cells[l]);
      by_batch[place.batch].push_back({patch.faces.faces[l], place.lane, l, patch.mean_diffusive_fluxes});
    }
}

void BoundaryLineMeans::add(const Stage &stage, const DiffusionKernels &kernels) const {
  for (const Face &face : by_batch[stage.batch]) {
    const int d = direction_of(face.number), step = power(element.n, d);
    const ConstNodes fluxes = kernels.stage_fluxes(d);
    for_each_entry(face.means, [&](int k, int v) {
      double mean = 0;
      for (int p = 0; p < element.n; ++p)
        mean += element.line.weights[p] * lane(fluxes[element.face_nodes[2 * d][k] + p * step][v], face.lane_in_batch);
      Real &average = lane(face.means[k][v], face.lane_in_patch);
      average = (stage.index == 0 ? 0 : average) + stage.weight * outward_sign(face.number) * mean;
    });
  }
}

}  // namespace crkfr
