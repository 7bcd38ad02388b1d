// The memory of the traces, and their exchange with other ranks.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/sweep/schedule.h"

namespace crkfr {

class TraceStore {
 public:
  TraceStore(const Discretisation &discretisation, const Schedule &plan);

  Trace operator[](int trace) { return slots[schedule.trace_slots[trace]]; }

  /// Collects a trace from the lanes of others: all but uⁿ, and uⁿ.
  void gather_averages(const Gather &gather, Trace trace);
  void gather_states(const Gather &gather, Trace trace);

  void send(int level);
  void receive(int level) { levels[level].channel.finish(); }

  /// What this rank sends in a step of one level.
  struct Traffic {
    long messages = 0, bytes = 0;
  };
  Traffic traffic(int level) const { return levels[level].traffic; }

 private:
  void gather_nodes(const Gather &gather, Trace trace, Nodes part);

  const Discretisation &space;
  const Schedule &schedule;
  TraceArray slots;
  std::vector<TraceArray> outgoing;
  struct Level {
    mpi::Channel channel;
    Traffic traffic;
  };
  std::vector<Level> levels;
};

}  // namespace crkfr
