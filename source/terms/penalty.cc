#include "crkfr/terms/penalty.h"

#include "crkfr/numerics/normal.h"

namespace crkfr {
namespace {

/// The largest cosine between the normals of two faces that meet.
double skewness(const Discretisation &space) {
  Simd most(0.);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node) {
      const auto normal = [&](int d) {
        return unit(Normal<Simd, 3>{space.batches.reference_gradient(batch, node, d % 3)});
      };
      for (int d = 0; d < 3; ++d) most = max(most, abs(dot(normal(d).components, normal(d + 1))));
    }
  return mpi::max(largest(most));
}

}  // namespace

/// Another face flux than Rusanov's damps only some of the waves.
Penalty::Penalty(const Discretisation &space)
    : usual(space.element.degree == 1 ? 2 : 1.5), damping(space.settings.face_flux == Rusanov::name ? 0.8 : 0.45) {
  if (space.physics.diffusion.is_active && space.element.dim == 3 && space.batches.curved)
    safe += std::min(2 * skewness(space), 1.);
}

double Penalty::factor(double stiffness) const {
  return stiffness > 0 ? std::max(usual, safe - damping / stiffness) : usual;
}

}  // namespace crkfr
