// The values that a cell shows its neighbour on one face: all that is traded in a step.
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/vec.h"

namespace crkfr {

/// A trace is α̃, then a TraceNode for each node, then uⁿ at each node if the scheme needs it.
template <int n_variables>
struct TraceNode {
  Vec<Simd, n_variables> flux;     ///< F along the outward normal
  Vec<Simd, n_variables> average;  ///< U
  Simd speed;                      ///< σ(uⁿ), times the normal's length
};

template <int n_variables>
TraceNode<n_variables> *trace_nodes(Simd *trace) {
  return reinterpret_cast<TraceNode<n_variables> *>(trace + 1);
}

/// Where those parts lie, for code that does not know the system.
struct TraceLayout {
  TraceLayout(int variable_count, int node_count, bool with_states)
      : n_variables(variable_count),
        n_nodes(node_count),
        node_size(2 * n_variables + 1),
        first_state(first_node + n_nodes * node_size),
        has_states(with_states),
        size(first_state + (has_states ? n_nodes * n_variables : 0)) {}

  int flux(int node) const { return first_node + node * node_size; }
  int average(int node) const { return flux(node) + n_variables; }
  int speed(int node) const { return flux(node) + 2 * n_variables; }
  int state(int node) const { return first_state + node * n_variables; }

  static constexpr int blending = 0, first_node = 1;
  int n_variables, n_nodes, node_size, first_state;
  bool has_states;
  int size;
};

/// The traces of a batch, by face.
using Traces = std::array<Simd *, max_faces>;

}  // namespace crkfr
