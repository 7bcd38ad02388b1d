// The values that a cell shows its neighbour on one face: all that is traded in a step.
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/large_array.h"
#include "crkfr/numerics/nodes.h"

#include <string>

namespace crkfr {

template <int n_variables>
struct TraceNode {
  Vec<Simd, n_variables> flux;     ///< F along the outward normal
  Vec<Simd, n_variables> average;  ///< U
  Simd speed;                      ///< σ(uⁿ), times the normal's length
};

/// Numbers that a term adds to each trace: at each node, or once for the cell.
struct TraceColumns {
  int width = 0;
  bool is_nodal = true;
  /// The first `n_fluxes` are time averages of further fluxes of the variables from `first_variable` on. A finished
  /// trace has the common fluxes there, and in the place of these variables' U their half jumps δ.
  int first_variable = 0, n_fluxes = 0;
  /// What the outside of a boundary shows.
  double outside = 0;
  /// Their place in a trace, which the layout sets.
  int first = 0;
};

/// A trace is α̃, a TraceNode for each node, the terms' columns, and then if the scheme needs it uⁿ at each node.
struct TraceLayout {
  TraceLayout(int variable_count, int node_count, bool with_states)
      : n_variables(variable_count),
        n_nodes(node_count),
        node_size(2 * n_variables + 1),
        first_state(first_node + n_nodes * node_size),
        has_states(with_states) {}

  /// It comes before any room is made for traces. A name that is known gets its old place.
  TraceColumns declare(const std::string &name, TraceColumns columns) {
    for (std::size_t i = 0; i < names.size(); ++i)
      if (names[i] == name) return added[i];
    columns.first = std::exchange(first_state, first_state + (columns.is_nodal ? n_nodes : 1) * columns.width);
    names.push_back(name);
    return added.emplace_back(columns);
  }
  int size() const { return first_state + (has_states ? n_nodes * n_variables : 0); }

  static constexpr int first_node = 1;
  int n_variables, n_nodes, node_size, first_state;
  bool has_states;
  std::vector<TraceColumns> added;
  std::vector<std::string> names;
};

/// The parts of one trace. Mortars and boundaries leave a *finished* trace, whose F is the flux
/// through the face, and whose α̃ is that of the other side.
template <class Number>
class TraceView {
 public:
  TraceView() = default;
  TraceView(Number *start, const TraceLayout &trace_layout) : first(start), layout(&trace_layout) {}
  operator TraceView<const Simd>() const { return {first, *layout}; }

  Number &blending() const { return *first; }
  NodeView<Number> fluxes() const { return records().columns(0, layout->n_variables); }
  NodeView<Number> averages() const { return records().columns(layout->n_variables, layout->n_variables); }
  NodeView<Number> speeds() const { return records().columns(2 * layout->n_variables, 1); }
  NodeView<Number> states() const { return {first + layout->first_state, layout->n_nodes, layout->n_variables}; }
  /// A finished trace needs no σ, and holds α_face in its place.
  NodeView<Number> face_blending() const { return speeds(); }

  NodeView<Number> operator[](const TraceColumns &columns) const {
    return {first + columns.first, columns.is_nodal ? layout->n_nodes : 1, columns.width};
  }
  NodeView<Number> fluxes(const TraceColumns &columns) const { return (*this)[columns].columns(0, columns.n_fluxes); }
  NodeView<Number> half_jumps(const TraceColumns &columns) const {
    return averages().columns(columns.first_variable, columns.n_fluxes);
  }

  /// F, U and σ together: as numbers, and for the kernels by name.
  NodeView<Number> records() const { return {first + TraceLayout::first_node, layout->n_nodes, layout->node_size}; }
  template <int n_variables>
  auto *nodes() const {
    using Node = std::conditional_t<std::is_const_v<Number>, const TraceNode<n_variables>, TraceNode<n_variables>>;
    return reinterpret_cast<Node *>(first + TraceLayout::first_node);
  }

  int n_nodes() const { return layout->n_nodes; }
  bool has_states() const { return layout->has_states; }
  Number *data() const { return first; }

 private:
  Number *first = nullptr;
  const TraceLayout *layout = nullptr;
};

using Trace = TraceView<Simd>;
using ConstTrace = TraceView<const Simd>;
/// The traces of a batch, by face.
using Traces = std::array<Trace, max_faces>;

/// Room for traces.
class TraceArray {
 public:
  TraceArray(std::size_t count, const TraceLayout &trace_layout)
      : layout(trace_layout), size(layout.size()), values(large_array(count * size)) {}

  Trace operator[](std::size_t index) { return {&values[index * size], layout}; }
  std::size_t n_doubles() const { return values.size() * sizeof(Simd) / sizeof(double); }

 private:
  TraceLayout layout;
  int size;
  SimdArray values;
};

}  // namespace crkfr
