#include "crkfr/stepping/schedule.h"

#include <numeric>

namespace crkfr {
namespace {

/// Hands out the slot that was returned last, which is the likeliest to be in cache.
class SlotPool {
 public:
  explicit SlotPool(int &slot_count) : count(slot_count) {}

  int take() {
    if (unused.empty()) return count++;
    const int slot = unused.back();
    unused.pop_back();
    return slot;
  }

  void give_back(int slot) { unused.push_back(slot); }

 private:
  int &count;
  std::vector<int> unused;
};

/// Plays a sweep through once. The tasks that read traces are numbered: correctors, mortars, boundaries, sending.
class Planner {
 public:
  Planner(const FaceTable &face_table, int batch_count, Schedule &result)
      : table(face_table),
        n_batches(batch_count),
        first_boundary(n_batches + static_cast<int>(table.mortars.size())),
        sending(first_boundary + static_cast<int>(table.boundaries.size())),
        schedule(result),
        trace_pool(result.n_trace_slots),
        batch_pool(result.n_batch_slots),
        missing(sending + 1, 0),
        unread(table.n_traces, 0) {}

  void plan() {
    list_readers();
    schedule.trace_slots.resize(table.n_traces);
    schedule.batch_slots.assign(n_batches, -1);
    for (int trace = table.first_lasting_trace; trace < table.n_traces; ++trace)
      schedule.trace_slots[trace] = trace_pool.take();

    for_each_read(sending, [&](int trace) { predict(trace / table.n_faces); });
    for (int batch = 0; batch < n_batches; ++batch) predict(batch);
    if (!table.partners.empty()) schedule.tasks.push_back({Task::receive, 0});
    for (const Partner &partner : table.partners) supply(partner.first_incoming, partner.n_incoming);
  }

 private:
  template <class Action>
  void for_each_read(int reader, const Action &action) const {
    const auto read = [&](const Gather &gather) {
      for (int l = 0; l < lanes; ++l)
        if (l == 0 || gather.sources[l].trace != gather.sources[l - 1].trace) action(gather.sources[l].trace);
    };
    if (reader < n_batches) {
      for (int face = 0; face < table.n_faces; ++face) {
        action(table.trace_of(reader, face));
        read(table.face(reader, face).across);
      }
    } else if (reader < first_boundary) {
      const MortarBatch &mortar = table.mortars[reader - n_batches];
      read(mortar.coarse);
      std::for_each_n(mortar.fine.begin(), table.n_subfaces, read);
    } else if (reader < sending) {
      read(table.boundaries[reader - first_boundary].inside);
    } else {
      for (const Partner &partner : table.partners)
        std::for_each(partner.outgoing.begin(), partner.outgoing.end(), read);
    }
  }

  void list_readers() {
    for (int reader = 0; reader <= sending; ++reader)
      for_each_read(reader, [&](int trace) {
        ++missing[reader];
        ++unread[trace];
      });
    first_reader.assign(table.n_traces + 1, 0);
    std::partial_sum(unread.begin(), unread.end(), first_reader.begin() + 1);
    readers.resize(first_reader.back());
    std::vector<int> next = first_reader;
    for (int reader = 0; reader <= sending; ++reader)
      for_each_read(reader, [&](int trace) { readers[next[trace]++] = reader; });
  }

  void predict(int batch) {
    if (schedule.batch_slots[batch] >= 0) return;
    schedule.tasks.push_back({Task::predict, batch});
    schedule.batch_slots[batch] = batch_pool.take();
    allot(table.trace_of(batch, 0), table.n_faces);
    supply(table.trace_of(batch, 0), table.n_faces);
  }

  void allot(int first, int count) {
    for (int trace = first; trace < first + count; ++trace) schedule.trace_slots[trace] = trace_pool.take();
  }

  /// Runs whatever has waited for these traces.
  void supply(int first, int count) {
    for (int trace = first; trace < first + count; ++trace)
      if (unread[trace] == 0) release(trace);
    for (int i = first_reader[first]; i < first_reader[first + count]; ++i)
      if (--missing[readers[i]] == 0) run(readers[i]);
  }

  void release(int trace) {
    if (trace < table.first_lasting_trace) trace_pool.give_back(schedule.trace_slots[trace]);
  }

  void run(int reader) {
    int first_result = 0, n_results = 0;
    if (reader < n_batches) {
      schedule.tasks.push_back({Task::correct, reader});
      batch_pool.give_back(schedule.batch_slots[reader]);
    } else if (reader < first_boundary) {
      schedule.tasks.push_back({Task::mortar, reader - n_batches});
      first_result = table.mortars[reader - n_batches].first_trace;
      n_results = 1 + table.n_subfaces;
    } else if (reader < sending) {
      schedule.tasks.push_back({Task::boundary, reader - first_boundary});
      first_result = table.boundaries[reader - first_boundary].trace;
      n_results = 1;
    } else {
      schedule.tasks.push_back({Task::send, 0});
    }
    allot(first_result, n_results);
    for_each_read(reader, [&](int trace) {
      if (--unread[trace] == 0) release(trace);
    });
    supply(first_result, n_results);
  }

  const FaceTable &table;
  int n_batches, first_boundary, sending;
  Schedule &schedule;
  SlotPool trace_pool, batch_pool;
  std::vector<int> missing;  ///< by reader, the traces that it still waits for
  std::vector<int> unread;   ///< by trace, the reads still to come
  std::vector<int> first_reader, readers;
};

}  // namespace

Schedule::Schedule(const FaceTable &table, int n_batches) { Planner(table, n_batches, *this).plan(); }

}  // namespace crkfr
