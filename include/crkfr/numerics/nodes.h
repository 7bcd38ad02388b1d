// Views of values at nodes, with one cell or face in each lane.
#pragma once

#include "crkfr/numerics/simd.h"
#include "crkfr/numerics/vec.h"

#include <cstdint>

namespace crkfr {

/// `width` numbers at each of `n_nodes` nodes, which need not follow each other in memory. It owns
/// nothing, and fits in two registers.
template <class Number>
class NodeView {
 public:
  NodeView() = default;
  NodeView(Number *start, int node_count, int node_width) : NodeView(start, node_count, node_width, node_width) {}
  NodeView(Number *start, int node_count, int node_width, int node_stride)
      : first(start), count(node_count), per_node(node_width), stride(node_stride) {}
  operator NodeView<const Simd>() const { return {first, count, per_node, stride}; }

  /// The numbers of one node.
  Number *operator[](int node) const { return first + node * stride; }
  int n_nodes() const { return count; }
  int width() const { return per_node; }
  bool empty() const { return count == 0; }

  /// Some of the nodes, and some of each node's numbers.
  NodeView nodes(int from, int n) const { return {(*this)[from], n, per_node, stride}; }
  NodeView columns(int from, int n) const { return {first + from, count, n, stride}; }

  /// One node's numbers as a vector, for code that knows their count when compiling.
  template <int n>
  auto &vector(int node) const {
    return *as_vectors<n>((*this)[node]);
  }

  // The rest is for nodes that do follow each other.
  template <int n>
  auto *vectors() const {
    return as_vectors<n>(first);
  }
  Number *data() const { return first; }
  int size() const { return count * per_node; }

 private:
  Number *first = nullptr;
  std::int32_t count = 0;
  std::int16_t per_node = 0, stride = 0;
};

using Nodes = NodeView<Simd>;
using ConstNodes = NodeView<const Simd>;

/// Room for such values.
class NodeArray {
 public:
  NodeArray() = default;
  NodeArray(int node_count, int node_width) : count(node_count), width(node_width), values(count * width, Simd(0.)) {}

  Nodes view() { return {values.data(), count, width}; }
  ConstNodes view() const { return {values.data(), count, width}; }
  operator Nodes() { return view(); }
  operator ConstNodes() const { return view(); }
  Simd *operator[](int node) { return view()[node]; }
  const Simd *operator[](int node) const { return view()[node]; }

 private:
  int count = 0, width = 0;
  SimdArray values;
};

/// Calls `action(node, column)` for each number of a view.
template <class Action>
void for_each_entry(ConstNodes values, const Action &action) {
  for (int node = 0; node < values.n_nodes(); ++node)
    for (int column = 0; column < values.width(); ++column) action(node, column);
}

inline void copy(ConstNodes from, Nodes to) {
  // Column by column, or the compiler would call memmove for each node.
  for (int v = 0; v < from.width(); ++v)
    for (int node = 0; node < from.n_nodes(); ++node) to[node][v] = from[node][v];
}

inline void fill(Nodes values, const Simd &value) {
  for (int v = 0; v < values.width(); ++v)
    for (int node = 0; node < values.n_nodes(); ++node) values[node][v] = value;
}

inline void multiply(Nodes values, const Simd &factor) {
  for_each_entry(values, [&](int node, int v) { values[node][v] *= factor; });
}

/// sum += factor · addend
inline void accumulate(Nodes sum, const Simd &factor, ConstNodes addend) {
  for_each_entry(sum, [&](int node, int v) { sum[node][v] += factor * addend[node][v]; });
}

/// result = base + factor · addend, for nodes that follow each other.
inline void add_scaled(ConstNodes base, const Simd &factor, ConstNodes addend, Nodes result) {
  const Simd weight = factor, *a = base.data(), *b = addend.data();
  Simd *sum = result.data();
  const int size = result.size();
  CRKFR_UNROLL_BY_4 for (int i = 0; i < size; ++i) sum[i] = a[i] + weight * b[i];
}

}  // namespace crkfr
