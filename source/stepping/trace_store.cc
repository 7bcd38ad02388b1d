#include "crkfr/stepping/trace_store.h"

namespace crkfr {
namespace {

using LanePointers = std::array<const double *, lanes>;

template <std::size_t... l>
Simd load_lanes(const LanePointers &from, int offset, std::index_sequence<l...>) {
  return Simd::register_type{from[l][offset]...};
}

/// Assembles a batch in registers. Through memory, the load would wait for the lanes' stores.
Simd load_lanes(const LanePointers &from, int index) {
  return load_lanes(from, index * lanes, std::make_index_sequence<lanes>());
}

}  // namespace

TraceStore::TraceStore(const Discretisation &discretisation, const Schedule &plan)
    : space(discretisation), schedule(plan), slots(schedule.n_trace_slots, space.layout.size) {
  const std::size_t trace_size = space.layout.size;
  for (const Partner &partner : space.faces.partners)
    channel.add_receive(partner.rank, (*this)[partner.first_incoming], partner.n_incoming * trace_size * lanes);
  for (const Partner &partner : space.faces.partners) {
    const SimdArray &message = outgoing.emplace_back(partner.outgoing.size() * trace_size);
    channel.add_send(partner.rank, message.data(), message.size() * lanes);
  }
}

Traces TraceStore::of_batch(int batch) {
  Traces traces = {};
  for (int face = 0; face < space.faces.n_faces; ++face) traces[face] = (*this)[space.faces.trace_of(batch, face)];
  return traces;
}

CRKFR_KERNEL void TraceStore::gather_nodes(const Gather &gather, int first, int node_size, Simd *trace) {
  LanePointers starts;
  bool turned = false;
  for (int l = 0; l < lanes; ++l) {
    starts[l] = &lane((*this)[gather.sources[l].trace][first], gather.sources[l].lane);
    turned = turned || gather.sources[l].orientation != 0;
  }
  Simd *to = trace + first;
  const int n_nodes = space.layout.n_nodes;
  if (!turned) {
    for (int i = 0; i < n_nodes * node_size; ++i) to[i] = load_lanes(starts, i);
    return;
  }
  for (int k = 0; k < n_nodes; ++k) {
    LanePointers node;
    for (int l = 0; l < lanes; ++l)
      node[l] = starts[l] + space.element.face_permutations[gather.sources[l].orientation][k] * node_size * lanes;
    for (int i = 0; i < node_size; ++i) *to++ = load_lanes(node, i);
  }
}

void TraceStore::gather_averages(const Gather &gather, Simd *trace) {
  for (int l = 0; l < lanes; ++l)
    lane(trace[TraceLayout::blending], l) =
        lane((*this)[gather.sources[l].trace][TraceLayout::blending], gather.sources[l].lane);
  gather_nodes(gather, TraceLayout::first_node, space.layout.node_size, trace);
}

void TraceStore::gather_states(const Gather &gather, Simd *trace) {
  if (space.layout.has_states) gather_nodes(gather, space.layout.first_state, space.n_variables, trace);
}

void TraceStore::send() {
  for (std::size_t p = 0; p < outgoing.size(); ++p) {
    Simd *trace = outgoing[p].data();
    for (const Gather &gather : space.faces.partners[p].outgoing) {
      gather_averages(gather, trace);
      gather_states(gather, trace);
      trace += space.layout.size;
    }
  }
  channel.start();
}

long TraceStore::n_bytes() const {
  std::size_t total = 0;
  for (const SimdArray &message : outgoing) total += message.size() * sizeof(Simd);
  return static_cast<long>(total);
}

}  // namespace crkfr
