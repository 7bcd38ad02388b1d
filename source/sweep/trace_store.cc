#include "crkfr/sweep/trace_store.h"

#include "crkfr/sweep/turning.h"

namespace crkfr {
namespace {

using LanePointers = std::array<const Real *, lanes>;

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
    : space(discretisation),
      schedule(plan),
      slots(schedule.n_trace_slots, space.layout),
      levels(space.faces.n_step_levels) {
  const std::size_t trace_size = space.layout.size;
  for (const Partner &partner : space.faces.partners)
    if (partner.n_incoming > 0)
      levels[partner.step_level].channel.add_receive(partner.rank, (*this)[partner.first_incoming].data(),
                                                     partner.n_incoming * trace_size * sizeof(Simd) / sizeof(double));
  for (const Partner &partner : space.faces.partners) {
    TraceArray &message = outgoing.emplace_back(partner.outgoing.size(), space.layout);
    if (partner.outgoing.empty()) continue;
    Level &level = levels[partner.step_level];
    level.channel.add_send(partner.rank, message[0].data(), message.n_doubles());
    ++level.traffic.messages;
    level.traffic.bytes += static_cast<long>(message.n_doubles() * sizeof(double));
  }
}

/// Fills one part of a trace from the same part of the sources.
CRKFR_KERNEL void TraceStore::gather_nodes(const Gather &gather, Trace trace, Nodes part) {
  const auto first = part.data() - trace.data();
  LanePointers starts;
  bool turned = false;
  for (int l = 0; l < lanes; ++l) {
    starts[l] = &lane((*this)[gather.sources[l].trace].data()[first], gather.sources[l].lane);
    turned = turned || gather.sources[l].orientation != 0;
  }
  Simd *to = part.data();
  const int n_nodes = part.n_nodes(), node_size = part.width();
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

void TraceStore::gather_averages(const Gather &gather, Trace trace) {
  for (int l = 0; l < lanes; ++l)
    lane(trace.blending(), l) = lane((*this)[gather.sources[l].trace].blending(), gather.sources[l].lane);
  gather_nodes(gather, trace, trace.records());
  if (space.layout.n_diffused > 0) gather_nodes(gather, trace, trace.diffusive_records());
  if (space.mesh.coarse.turns.size() == 1 || !gather.turns()) return;
  const Turning turning(space, gather, Turning::forwards);
  turning.turn(trace.fluxes());
  turning.turn(trace.averages());
  turning.turn_diffused(trace.diffusive_fluxes());
}

void TraceStore::gather_states(const Gather &gather, Trace trace) {
  if (!space.layout.has_states) return;
  gather_nodes(gather, trace, trace.states());
  if (space.mesh.coarse.turns.size() > 1 && gather.turns())
    Turning(space, gather, Turning::forwards).turn(trace.states());
}

void TraceStore::send(int level) {
  for (std::size_t p = 0; p < outgoing.size(); ++p) {
    if (space.faces.partners[p].step_level != level) continue;
    const std::vector<Gather> &gathers = space.faces.partners[p].outgoing;
    for (std::size_t i = 0; i < gathers.size(); ++i) {
      gather_averages(gathers[i], outgoing[p][i]);
      gather_states(gathers[i], outgoing[p][i]);
    }
  }
  levels[level].channel.start();
}

}  // namespace crkfr
