#include "crkfr/steady/recirculation.h"

namespace crkfr {
namespace {

using ByFace = std::array<double, max_faces>;

/// Of the own cells and the ghosts.
std::vector<ByFace> outflows_of(const Discretisation &space, const BatchArray &u, int first_momentum) {
  std::vector<ByFace> outflows(space.mesh.n_own_cells());
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int face = 0; face < space.element.n_faces; ++face) {
      Simd sum(0.);
      for (int k = 0; k < space.element.n_face_nodes; ++k) {
        const auto normal = space.batches.outward_normal(batch, face, k);
        for (int d = 0; d < space.element.dim; ++d)
          sum += space.batches.surface_weight(batch, face, k) * normal[d] *
                 u[batch][space.element.face_nodes[face][k]][first_momentum + d];
      }
      for (int l = lanes - 1; l >= 0; --l) outflows[space.batches.cell(batch, l)][face] = lane(sum, l);
    }
  space.mesh.connectivity().share(outflows);
  return outflows;
}

}  // namespace

/// A cell is cleared once all that feed it are. Those on a loop never are, nor those downstream of one.
std::vector<int> fed_by_loops(const Discretisation &space, const BatchArray &u, int first_momentum) {
  const Connectivity &links = space.mesh.connectivity();
  const std::vector<ByFace> outflows = outflows_of(space, u, first_momentum);
  std::vector<int> is_left(links.n_own, 1), waiting;
  for (bool has_cleared = true; has_cleared; has_cleared = mpi::any(has_cleared)) {
    has_cleared = false;
    links.share(is_left);
    for (int cell = 0; cell < links.n_own; ++cell) waiting.push_back(cell);
    while (!waiting.empty()) {
      const int cell = waiting.back();
      waiting.pop_back();
      bool is_fed = false;
      for (int face = 0; face < links.n_faces; ++face)
        links.for_each_neighbour(cell, face, [&](int other, int its_face) {
          is_fed = is_fed || (is_left[other] != 0 && outflows[other][its_face] > outflows[cell][face]);
        });
      if (is_fed || std::exchange(is_left[cell], 0) == 0) continue;
      has_cleared = true;
      for (int face = 0; face < links.n_faces; ++face)
        links.for_each_neighbour(cell, face, [&](int other, int) {
          if (other < links.n_own) waiting.push_back(other);
        });
    }
  }
  is_left.resize(links.n_own);
  return is_left;
}

}  // namespace crkfr
