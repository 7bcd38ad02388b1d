#include "sparse_block.h"

#include "eigen.h"

#include <numeric>

namespace crkfr {
namespace {

/// So many of a node's variables are summed at once. What lies beyond its last is read, and dropped.
constexpr int at_once = 8;

}  // namespace

void SparseBlock::add(const BlockColumn &column, CellShape shape) {
  nodes.insert(nodes.end(), column.nodes.begin(), column.nodes.end());
  columns.resize(nodes.size(), static_cast<std::uint16_t>(column.index));
  values.insert(values.end(), column.values.begin(), column.values.end());
  if (column.index + 1 == shape.size()) sort_by_node(shape);
}

void SparseBlock::sort_by_node(CellShape shape) {
  SparseBlock sorted;
  sorted.ends.resize(shape.n_nodes, 0);
  sorted.columns.resize(columns.size());
  sorted.values.resize(values.size() + at_once, 0.F);
  for (const int node : nodes) ++sorted.ends[node];
  std::vector<int> next(shape.n_nodes, 0);
  std::partial_sum(sorted.ends.begin(), sorted.ends.end(), sorted.ends.begin());
  std::copy(sorted.ends.begin(), sorted.ends.end() - 1, next.begin() + 1);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const std::size_t place = next[nodes[i]]++;
    sorted.columns[place] = columns[i];
    std::copy_n(&values[i * shape.per_node], shape.per_node, &sorted.values[place * shape.per_node]);
  }
  *this = std::move(sorted);
}

double SparseBlock::norm() const {
  return Eigen::Map<const Eigen::VectorXf>(values.data(), static_cast<Eigen::Index>(values.size())).norm();
}

void SparseBlock::subtract_product(int per_node, const float *x, float *sums) const {
  using Part = Eigen::Array<float, at_once, 1>;
  for (int first = 0; first < per_node; first += at_once)
    for (int node = 0, i = 0; node < static_cast<int>(ends.size()); ++node) {
      if (i == ends[node]) continue;
      Part sum = Part::Zero();
      for (; i < ends[node]; ++i) sum += x[columns[i]] * Eigen::Map<const Part>(&values[i * per_node + first]);
      for (int v = first; v < std::min(first + at_once, per_node); ++v) sums[node * per_node + v] -= sum[v - first];
    }
}

}  // namespace crkfr
