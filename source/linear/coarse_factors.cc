// P (Pᵀ W A P)⁻¹ Pᵀ W, where P is the coarse basis and W has the weights. It takes up the smooth errors, which
// incomplete factors pass on by only a few cells in an iteration.
#include "crkfr/linear/factors.h"
#include "eigen.h"

#include <numeric>
#include <utility>

namespace crkfr {
namespace {

class CoarseFactors final : public Factors {
 public:
  CoarseFactors(const CellGraph &cells, CellShape given, const CoarseSpace &space, std::unique_ptr<Factors> of_coarse)
      : graph(cells),
        shape(given),
        coarse{space.basis.columns, shape.per_node},
        basis(Eigen::Map<const Eigen::MatrixXd>(space.basis.data(), coarse.n_nodes, shape.n_nodes)),
        weights(space.weights),
        inner(std::move(of_coarse)),
        restricted(coarse.size()),
        moments(static_cast<std::size_t>(graph.n_own()) * coarse.size()),
        found(moments.size()) {}

  void clear() override {
    inner->clear();
    blocks.assign(graph.n_own(), {});
  }

  void add(const BlockColumn &column) override {
    if (column.nodes.empty()) return;
    restricted.setZero();
    const double *values = column.values.data();
    for (const int node : column.nodes) {
      const double weight = weights[static_cast<std::size_t>(column.cell) * shape.n_nodes + node];
      for (int c = 0; c < coarse.n_nodes; ++c)
        for (int v = 0; v < shape.per_node; ++v)
          restricted[c * shape.per_node + v] += weight * basis(c, node) * values[v];
      values += shape.per_node;
    }
    const int node = column.index / shape.per_node, v = column.index % shape.per_node;
    Eigen::MatrixXf &of_cell = blocks[column.cell];
    if (of_cell.size() == 0) of_cell.setZero(coarse.size(), n_columns(column.cell));
    for (int c = 0; c < coarse.n_nodes; ++c)
      if (basis(c, node) != 0)
        of_cell.col(column.neighbour * coarse.size() + c * shape.per_node + v) +=
            (basis(c, node) * restricted).cast<float>();
  }

  bool factorise() override {
    BlockColumn column = {0, 0, 0, std::vector<int>(coarse.n_nodes), {}};
    std::iota(column.nodes.begin(), column.nodes.end(), 0);
    for (; column.cell < graph.n_own(); ++column.cell) {
      const Eigen::MatrixXf of_cell = std::move(blocks[column.cell]);
      for (int j = 0; j < of_cell.cols(); ++j) {
        column.neighbour = j / coarse.size();
        column.index = j % coarse.size();
        column.values.assign(of_cell.col(j).begin(), of_cell.col(j).end());
        inner->add(column);
      }
    }
    return inner->factorise();
  }

  void solve(const double *right_side, double *x) override {
    using Values = Eigen::Map<Eigen::MatrixXd>;
    for (std::ptrdiff_t cell = 0; cell < graph.n_own(); ++cell) {
      weighted =
          Eigen::Map<const Eigen::MatrixXd>(right_side + cell * shape.size(), shape.per_node, shape.n_nodes) *
          Eigen::Map<const Eigen::VectorXf>(&weights[cell * shape.n_nodes], shape.n_nodes).cast<double>().asDiagonal();
      Values(&moments[cell * coarse.size()], shape.per_node, coarse.n_nodes) = weighted.lazyProduct(basis.transpose());
    }
    inner->solve(moments.data(), found.data());
    for (std::ptrdiff_t cell = 0; cell < graph.n_own(); ++cell)
      Values(x + cell * shape.size(), shape.per_node, shape.n_nodes) =
          Values(&found[cell * coarse.size()], shape.per_node, coarse.n_nodes).lazyProduct(basis);
  }

 private:
  int n_columns(int cell) const { return static_cast<int>(graph.neighbours[cell].size()) * coarse.size(); }

  const CellGraph &graph;
  CellShape shape, coarse;
  /// By coarse node and node.
  Eigen::MatrixXd basis;
  const std::vector<float> &weights;
  std::unique_ptr<Factors> inner;
  /// Each cell's, side by side.
  std::vector<Eigen::MatrixXf> blocks;
  Eigen::VectorXd restricted;
  Eigen::MatrixXd weighted;
  Unknowns moments, found;
};

}  // namespace

std::unique_ptr<Factors> coarse_factors(const CellGraph &graph, CellShape shape, const CoarseSpace &space,
                                        std::unique_ptr<Factors> inner) {
  return std::make_unique<CoarseFactors>(graph, shape, space, std::move(inner));
}

}  // namespace crkfr
