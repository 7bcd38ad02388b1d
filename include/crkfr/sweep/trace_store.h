// The memory of the traces, and their exchange with other ranks.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/sweep/schedule.h"

namespace crkfr {

class TraceStore {
 public:
  TraceStore(const Discretisation &discretisation, const Schedule &plan);

  Trace operator[](int trace) { return slots[slot_of(trace)]; }
  /// Traces that are not needed at the same time share a slot.
  int slot_of(int trace) const { return schedule.trace_slots[trace]; }
  int n_slots() const { return schedule.n_trace_slots; }

  /// Collects a trace from the lanes of others: all but uⁿ, and uⁿ.
  void gather_averages(const Gather &gather, Trace trace);
  void gather_states(const Gather &gather, Trace trace);

  void send(int level);
  void receive(int level);

  /// What this rank sends in the next step of one level.
  struct Traffic {
    long messages = 0, bytes = 0;
  };
  Traffic traffic(int level) const;

 private:
  void gather_numbers(const Gather &gather, Trace trace, int first, int end, const std::vector<TraceColumns> &parts);

  const Discretisation &space;
  const Schedule &schedule;
  TraceArray slots;
  std::vector<TraceColumns> nodal_averages, nodal_states;
  std::vector<TraceArray> outgoing;

  /// Given fields travel with a level's first exchange alone. After that, the messages are packed without them.
  struct Level {
    mpi::Channel whole, packed;
    long n_messages = 0, n_traces = 0;
    bool is_packed = false;
  };
  /// The places in a trace of what changes, if not all does.
  std::vector<int> changing;
  std::vector<SimdArray> packed_out, packed_in;
  std::vector<Level> levels;
};

}  // namespace crkfr
