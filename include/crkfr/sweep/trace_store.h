// The memory of the traces, and their exchange with other ranks.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/sweep/schedule.h"

namespace crkfr {

/// What travels with some of the traces, after them in the same message.
class Enclosures {
 public:
  virtual ~Enclosures() = default;
  /// The most numbers that go with one trace.
  virtual std::size_t most_per_trace() const = 0;
  virtual void enclose(const Partner &partner, SimdArray &message) = 0;
  /// The partner's traces are then in their places.
  virtual void take_out(const Partner &partner, const Simd *enclosed) = 0;
};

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

  /// What this rank has sent.
  struct Traffic {
    long messages = 0, bytes = 0;
  };
  Traffic send(int level);
  void receive(int level);

  /// It may be null.
  Enclosures *enclosures = nullptr;

 private:
  std::size_t sent_size(std::size_t partner) const;
  void gather_numbers(const Gather &gather, Trace trace, int first, int end, const std::vector<TraceColumns> &parts);

  const Discretisation &space;
  const Schedule &schedule;
  TraceArray slots;
  std::vector<TraceColumns> nodal_averages, nodal_states;
  TraceArray picked;

  struct Messages {
    SimdArray outgoing;
    /// It has room for all that may be enclosed. Memory that nothing is written to costs nothing.
    std::unique_ptr<Simd[]> incoming;
    /// Given fields travel with the first exchange alone.
    bool is_first = true;
  };
  /// By partner.
  std::vector<Messages> messages;
  std::unique_ptr<mpi::Channel> channel;
  /// The places in a trace of what changes, if not all does.
  std::vector<int> changing;
};

}  // namespace crkfr
