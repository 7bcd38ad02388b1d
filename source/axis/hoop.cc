// The hoop sources of a body of revolution.
#include "crkfr/kernels/hoop.h"

#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

class HoopSources final : public StageTerm {
 public:
  explicit HoopSources(const Discretisation &discretisation)
      : space(discretisation),
        kernel(space.kernels.make<HoopKernel>({"SystemHoop", "hoop", true})),
        defects(space.batches.size()) {
    for (int batch = 0; batch < space.batches.size(); ++batch) find_defects(batch);
  }

  bool has_unblended_part() const override { return true; }
  void add(const Stage &stage, Prediction &result) override {
    kernel->add(space.batches.metric(stage.batch), defects[stage.batch], stage.weight, stage.rate, result.unblended);
  }

 private:
  /// The divergence of the weighted metric terms should have no part along x. On a curved cell it has one, of the size
  /// of the truncation error. This keeps that part, and the same less its mean.
  void find_defects(int batch) {
    const int n_nodes = space.element.n_nodes;
    NodeArray values(n_nodes, 2);
    Simd sum(0.), volume(0.), size(0.), most(0.);
    for (int node = 0; node < n_nodes; ++node) {
      const Simd defect = space.batches.metric_divergence(batch, node, 0), *terms = space.batches.metric(batch)[node];
      values[node][0] = defect / space.batches.jacobian(batch, node);
      sum += space.element.weights[node] * defect;
      volume += space.element.weights[node] * space.batches.jacobian(batch, node);
      most = max(most, abs(defect));
      size = max(size, abs(terms[0]) + abs(terms[2]));
    }
    const Mask counts = most > 1e3 * rounding_of_lanes * size;
    for (int node = 0; node < n_nodes; ++node) {
      values[node][1] = select(counts, values[node][0] - sum / volume, Simd(0.));
      values[node][0] = select(counts, values[node][0], Simd(0.));
    }
    if (any(counts)) defects[batch] = std::move(values);
  }

  const Discretisation &space;
  std::unique_ptr<HoopKernel> kernel;
  std::vector<NodeArray> defects;
};

/// Each face between cells counts once from each side, so their weighted normals cancel, unless periodic sides lie at
/// different radii. Collective.
void check_periodic_sides(const Discretisation &space) {
  const Connectivity &links = space.mesh.connectivity();
  std::vector<double> sums = {0, 0};
  for (int cell = 0; cell < links.n_own; ++cell)
    for (int face = 0; face < links.n_faces; ++face) {
      const auto [batch, l] = space.batches.place(cell);
      for (int k = 0; k < space.element.n && links.link(cell, face).kind != Link::boundary; ++k) {
        const std::array<Simd, 3> normal = space.batches.outward_normal(batch, face, k);
        sums[0] += space.element.face_weights[k] * lane(normal[1], l);
        sums[1] += space.element.face_weights[k] * lane(abs(normal[0]) + abs(normal[1]), l);
      }
    }
  sums = mpi::sum(sums);
  if (std::abs(sums[0]) > 1e-9 * sums[1] || space.mesh.coarse.turns.size() > 1)
    throw bad_input("With Mesh/Axisymmetric, sides can be periodic only along x, since y is the radius.");
}

void join_hoop(Terms &terms) {
  if (!terms.space.physics.is_revolved()) return;
  check_periodic_sides(terms.space);
  terms.add(std::make_unique<HoopSources>(terms.space));
}

const TermRegistration<PlainTerm<join_hoop>> registration("hoop", TermOrder::transport);

}  // namespace
}  // namespace crkfr
