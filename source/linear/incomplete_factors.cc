// (D + L) D⁻¹ (D + U), with the matrix's own L and U, and the D that makes the cells' own blocks right. Where no two
// neighbours of a cell touch, that is the block factorisation without fill. Ifpack2's would keep L and U dense, and
// need ten times the memory.
#include "crkfr/linear/ordering.h"
#include "crkfr/support/machine.h"
#include "dense_block.h"
#include "sparse_block.h"

namespace crkfr {
namespace {

class IncompleteFactors final : public Factors {
 public:
  IncompleteFactors(const CellGraph &cells, CellShape given)
      : graph(cells),
        shape(given),
        size(shape.size()),
        turns(graph.n_own()),
        found(static_cast<std::size_t>(graph.n_own()) * size),
        sums(size),
        image(InverseBlock::padded(size)) {}

  void clear() override {
    inverses.clear();
    blocks.clear();
    for (const std::vector<int> &near : graph.neighbours) blocks.emplace_back(near.size());
  }

  void add(const BlockColumn &column) override {
    if (graph.neighbours[column.cell][column.neighbour] < graph.n_own())
      blocks[column.cell][column.neighbour].add(column, shape);
  }

  bool factorise() override {
    if (size > UINT16_MAX || !choose_order()) return false;
    inverses.resize(graph.n_own());
    return std::all_of(order.begin(), order.end(), [&](int cell) { return stop_signal() == 0 && eliminate(cell); });
  }

  void solve(const double *right_side, double *x) override {
    for (const int cell : order) {
      std::copy_n(right_side + start(cell), size, sums.begin());
      pass_through(cell, true);
      std::copy_n(image.begin(), size, &found[start(cell)]);
    }
    for (auto cell = order.rbegin(); cell != order.rend(); ++cell) {
      std::fill(sums.begin(), sums.end(), 0.F);
      pass_through(*cell, false);
      Eigen::Map<Eigen::VectorXf>(&found[start(*cell)], size) += Eigen::Map<Eigen::VectorXf>(image.data(), size);
    }
    std::copy(found.begin(), found.end(), x);
  }

 private:
  std::size_t start(int cell) const { return static_cast<std::size_t>(cell) * size; }

  /// Calls `action(place among the neighbours, neighbour)` for those that come before a cell, or after it.
  template <class Action>
  void for_each_on_side(int cell, bool is_before, const Action &action) const {
    const std::vector<int> &near = graph.neighbours[cell];
    for (std::size_t k = 1; k < near.size(); ++k)
      if (near[k] < graph.n_own() && (turns[near[k]] < turns[cell]) == is_before) action(k, near[k]);
  }

  /// Takes one side's part off the `sums`, and sets the `image` to D⁻¹ times that.
  void pass_through(int cell, bool is_before) {
    for_each_on_side(cell, is_before, [&](std::size_t k, int other) {
      blocks[cell][k].subtract_product(shape.per_node, &found[start(other)], sums.data());
    });
    inverses[cell].apply(sums.data(), image.data());
  }

  bool choose_order() {
    std::vector<std::vector<double>> strengths(graph.n_own());
    for (int cell = 0; cell < graph.n_own(); ++cell)
      for (const SparseBlock &block : blocks[cell])
        if (!std::isfinite(strengths[cell].emplace_back(block.norm()))) return false;
    order = order_of_least_fill(graph, strengths);
    for (int turn = 0; turn < graph.n_own(); ++turn) turns[order[turn]] = turn;
    return true;
  }

  /// The products are arranged so that each entry of a sparse block adds a whole column.
  bool eliminate(int cell) {
    pivot.setZero(size, size);
    std::exchange(blocks[cell][0], {}).for_each_entry(shape.per_node, [&](int i, int j, float value) {
      pivot(j, i) = value;
    });
    for_each_on_side(cell, true, [&](std::size_t k, int other) {
      inverses[other].expand(inverse);
      product.setZero(size, size);
      blocks[other][place_among(graph, other, cell)].for_each_entry(
          shape.per_node, [&](int i, int j, double value) { product.col(j) += value * inverse.col(i); });
      product.transposeInPlace();
      blocks[cell][k].for_each_entry(shape.per_node,
                                     [&](int i, int j, double value) { pivot.col(i) -= value * product.col(j); });
    });
    pivot.transposeInPlace();
    return inverses[cell].invert(pivot);
  }

  const CellGraph &graph;
  CellShape shape;
  int size;
  /// The cells in their order, and each one's place in it.
  std::vector<int> order, turns;
  /// Laid out as the graph's neighbours.
  std::vector<std::vector<SparseBlock>> blocks;
  std::vector<InverseBlock> inverses;
  std::vector<float> found, sums, image;
  Eigen::MatrixXd pivot, inverse, product;
};

}  // namespace

std::unique_ptr<Factors> incomplete_factors(const CellGraph &graph, CellShape shape) {
  return std::make_unique<IncompleteFactors>(graph, shape);
}

}  // namespace crkfr
