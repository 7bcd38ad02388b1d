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
      changing(changing_places(space.layout, space.physics.variables.n_given())),
      levels(schedule.levels.size()) {
  for (const Partner &partner : space.faces.partners) {
    Level &level = levels[partner.step_level];
    SimdArray &packed = packed_in.emplace_back(partner.n_incoming * changing.size());
    if (partner.n_incoming == 0) continue;
    level.whole.add_receive(partner.rank, (*this)[partner.first_incoming].data(),
                            doubles_in(partner.n_incoming * static_cast<std::size_t>(space.layout.size())));
    if (!packed.empty()) level.packed.add_receive(partner.rank, packed.data(), doubles_in(packed.size()));
  }
  for (const Partner &partner : space.faces.partners) {
    Level &level = levels[partner.step_level];
    TraceArray &message = outgoing.emplace_back(partner.outgoing.size(), space.layout);
    SimdArray &packed = packed_out.emplace_back(partner.outgoing.size() * changing.size());
    if (partner.outgoing.empty()) continue;
    level.whole.add_send(partner.rank, message[0].data(), message.n_doubles());
    if (!packed.empty()) level.packed.add_send(partner.rank, packed.data(), doubles_in(packed.size()));
    ++level.n_messages;
    level.n_traces += static_cast<long>(partner.outgoing.size());
  }
}

TraceStore::Traffic TraceStore::traffic(int level) const {
  const std::size_t size = levels[level].is_packed ? changing.size() : space.layout.size();
  return {levels[level].n_messages, levels[level].n_traces * static_cast<long>(size * sizeof(Simd))};
}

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

void TraceStore::send(int level) {
  for (std::size_t p = 0; p < outgoing.size(); ++p) {
    if (space.faces.partners[p].step_level != level) continue;
    const std::vector<Gather> &gathers = space.faces.partners[p].outgoing;
    for (std::size_t i = 0; i < gathers.size(); ++i) {
      gather_averages(gathers[i], outgoing[p][i]);
      gather_states(gathers[i], outgoing[p][i]);
      for (std::size_t j = 0; j < changing.size(); ++j)
        packed_out[p][i * changing.size() + j] = outgoing[p][i].data()[changing[j]];
    }
  }
  (levels[level].is_packed ? levels[level].packed : levels[level].whole).start();
}

void TraceStore::receive(int level) {
  if (!std::exchange(levels[level].is_packed, !changing.empty())) return levels[level].whole.finish();
  levels[level].packed.finish();
  for (std::size_t p = 0; p < packed_in.size(); ++p) {
    const Partner &partner = space.faces.partners[p];
    const Simd *next = packed_in[p].data();
    for (int i = 0; i < partner.n_incoming && partner.step_level == level; ++i)
      for (const int place : changing) (*this)[partner.first_incoming + i].data()[place] = *next++;
  }
}

}  // namespace crkfr
