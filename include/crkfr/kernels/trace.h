// The values that a cell shows its neighbour on one face: all that is traded in a step.
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/large_array.h"
#include "crkfr/numerics/nodes.h"

namespace crkfr {

template <int n_variables>
struct TraceNode {
  Vec<Simd, n_variables> flux;     ///< F along the outward normal
  Vec<Simd, n_variables> average;  ///< U
  Simd speed;                      ///< σ(uⁿ), times the normal's length
};

/// A trace is α̃, then a TraceNode for each node. If the scheme needs them, Φ, 1/(w_0 h) and μ_t at each
/// node follow, then the cell's stocks, and then uⁿ at each node.
struct TraceLayout {
  TraceLayout(int variable_count, int node_count, bool with_states, int diffused_count = 0, int stock_count = 0,
              bool with_eddies = false)
      : n_variables(variable_count),
        n_nodes(node_count),
        node_size(2 * n_variables + 1),
        n_diffused(diffused_count),
        diffusive_size(n_diffused + (with_eddies ? 2 : 1)),
        first_diffusive(first_node + n_nodes * node_size),
        first_stock(first_diffusive + (n_diffused > 0 ? n_nodes * diffusive_size : 0)),
        first_state(first_stock + stock_count),
        has_states(with_states),
        size(first_state + (has_states ? n_nodes * n_variables : 0)) {}

  TraceLayout with_states() const { return {n_variables, n_nodes, true, n_diffused, n_stocks(), has_eddies()}; }
  bool has_eddies() const { return diffusive_size > n_diffused + 1; }
  int n_stocks() const { return first_state - first_stock; }

  static constexpr int first_node = 1;
  int n_variables, n_nodes, node_size, n_diffused, diffusive_size, first_diffusive, first_stock, first_state;
  bool has_states;
  int size;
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

  /// Φ along the outward normal, or Φ* in a finished trace.
  NodeView<Number> diffusive_fluxes() const { return diffusive_records().columns(0, layout->n_diffused); }
  /// 1/(w_0 h), or on a curved cell 1/(w_0 J): what turns a jump into a gradient.
  NodeView<Number> lifts() const { return diffusive_records().columns(layout->n_diffused, 1); }
  /// μ_t. It is empty without a model of turbulence.
  NodeView<Number> eddy_viscosities() const {
    return layout->has_eddies() ? diffusive_records().columns(layout->n_diffused + 1, 1) : NodeView<Number>();
  }
  /// δ, which a finished trace holds in the place of U.
  NodeView<Number> half_jumps() const { return averages().columns(0, layout->n_diffused); }
  NodeView<Number> diffusive_records() const {
    return {first + layout->first_diffusive, layout->n_nodes, layout->diffusive_size};
  }

  /// The cell's mean of each stock, over twice the cells that the fastest wave may cross in a step.
  NodeView<Number> stocks() const { return {first + layout->first_stock, 1, layout->n_stocks()}; }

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
      : layout(trace_layout), values(large_array(count * layout.size)) {}

  Trace operator[](std::size_t index) { return {&values[index * layout.size], layout}; }
  std::size_t n_doubles() const { return values.size() * sizeof(Simd) / sizeof(double); }

 private:
  TraceLayout layout;
  SimdArray values;
};

}  // namespace crkfr
