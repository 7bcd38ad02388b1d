#include "crkfr/sweep/trace_store.h"

#include "crkfr/numerics/lane_gather.h"
#include "crkfr/sweep/turning.h"

namespace crkfr {
namespace {

std::vector<int> changing_places(const TraceLayout &layout, int n_given) {
  if (n_given == 0) return {};
  TraceArray marks(1, layout);
  for (const Nodes part :
       {marks[0].fluxes(), marks[0].averages(), layout.has_states ? marks[0].states() : marks[0].fluxes()})
    fill(part.columns(layout.n_variables - n_given, n_given), Simd(1.));
  std::vector<int> places;
  for (int i = 0; i < layout.size(); ++i)
    if (lane(marks[0].data()[i], 0) == 0) places.push_back(i);
  return places;
}

std::vector<TraceColumns> nodal_parts(const TraceLayout &layout) {
  std::vector<TraceColumns> parts = {{layout.node_size, true, 0, 0, 0, TraceLayout::first_node}};
  std::copy_if(layout.added.begin(), layout.added.end(), std::back_inserter(parts),
               [](const TraceColumns &columns) { return columns.is_nodal; });
  return parts;
}

constexpr std::size_t doubles_in(std::size_t n_numbers) { return n_numbers * sizeof(Simd) / sizeof(double); }

}  // namespace

TraceStore::TraceStore(const Discretisation &discretisation, const Schedule &plan)
    : space(discretisation),
      schedule(plan),
      slots(schedule.n_trace_slots, space.layout),
      nodal_averages(nodal_parts(space.layout)),
      nodal_states({{space.n_variables, true, 0, 0, 0, space.layout.first_state}}),
      picked(1, space.layout),
      messages(space.faces.partners.size()),
      changing(changing_places(space.layout, space.physics.variables.n_given())) {}

/// Fills the numbers from `first` to `end` of a trace from those of the sources. `parts` are the stretches among them
/// that belong to nodes, and so follow a face's orientation.
CRKFR_KERNEL void TraceStore::gather_numbers(const Gather &gather, Trace trace, int first, int end,
                                             const std::vector<TraceColumns> &parts) {
  const auto &from = gather.sources;
  const LaneGather picker([&](int l) { return from[l].trace * 8 + from[l].orientation; },
                          [&](int l) { return from[l].lane; });
  const auto start_of = [&](int l) -> const Simd * { return (*this)[from[l].trace].data(); };
  const auto copy_as_it_lies = [&](std::ptrdiff_t until) {
    if (until > first)
      picker.copy([&](int l) { return start_of(l) + first; }, static_cast<int>(until) - first, trace.data() + first);
  };
  int turned = 0;
  for (const TraceLane &source : from) turned |= source.orientation;
  for (const TraceColumns &columns : parts) {
    if (turned == 0) break;
    const Nodes part = trace[columns];
    copy_as_it_lies(part.data() - trace.data());
    for (int k = 0; k < part.n_nodes(); ++k) {
      const auto node_of = [&](int l) {
        return start_of(l) + (part[space.element.face_permutations[from[l].orientation][k]] - trace.data());
      };
      picker.copy(node_of, part.width(), part[k]);
    }
    first = static_cast<int>(part[part.n_nodes()] - trace.data());
  }
  copy_as_it_lies(end);
}

void TraceStore::gather_averages(const Gather &gather, Trace trace) {
  gather_numbers(gather, trace, 0, space.layout.first_state, nodal_averages);
  if (space.mesh.coarse.turns.size() > 1 && gather.turns()) Turning(space, gather, Turning::forwards).turn(trace);
}

void TraceStore::gather_states(const Gather &gather, Trace trace) {
  if (!space.layout.has_states) return;
  gather_numbers(gather, trace, space.layout.first_state, space.layout.size(), nodal_states);
  if (space.mesh.coarse.turns.size() > 1 && gather.turns())
    Turning(space, gather, Turning::forwards).turn(trace.states());
}

std::size_t TraceStore::sent_size(std::size_t partner) const {
  return messages[partner].is_first || changing.empty() ? space.layout.size() : changing.size();
}

TraceStore::Traffic TraceStore::send(int level) {
  Traffic traffic;
  channel = std::make_unique<mpi::Channel>();
  for (std::size_t p = 0; p < messages.size(); ++p) {
    const Partner &partner = space.faces.partners[p];
    if (partner.step_level != level) continue;
    const std::size_t room =
        partner.n_incoming * (space.layout.size() + (enclosures ? enclosures->most_per_trace() : 0));
    // Filling it with zeros would touch pages that few messages need.
    if (!messages[p].incoming) messages[p].incoming.reset(new Simd[room]);  // NOLINT(modernize-make-unique)
    if (room > 0) channel->add_receive(partner.rank, messages[p].incoming.get(), doubles_in(room));
    SimdArray &message = messages[p].outgoing;
    message.clear();
    for (const Gather &gather : partner.outgoing) {
      gather_averages(gather, picked[0]);
      gather_states(gather, picked[0]);
      const Simd *numbers = picked[0].data();
      if (sent_size(p) == changing.size())
        for (const int place : changing) message.push_back(numbers[place]);
      else
        message.insert(message.end(), numbers, numbers + space.layout.size());
    }
    if (enclosures) enclosures->enclose(partner, message);
    if (message.empty()) continue;
    channel->add_send(partner.rank, message.data(), doubles_in(message.size()));
    ++traffic.messages;
    traffic.bytes += static_cast<long>(message.size() * sizeof(Simd));
  }
  channel->start();
  return traffic;
}

void TraceStore::receive(int level) {
  channel->finish();
  for (std::size_t p = 0; p < messages.size(); ++p) {
    const Partner &partner = space.faces.partners[p];
    if (partner.step_level != level) continue;
    const Simd *next = messages[p].incoming.get();
    for (int i = 0; i < partner.n_incoming; ++i, next += sent_size(p)) {
      Simd *trace = (*this)[partner.first_incoming + i].data();
      if (sent_size(p) == changing.size())
        for (std::size_t j = 0; j < changing.size(); ++j) trace[changing[j]] = next[j];
      else
        std::copy_n(next, space.layout.size(), trace);
    }
    if (enclosures) enclosures->take_out(partner, next);
    messages[p].is_first = false;
  }
}

}  // namespace crkfr
