#include "crkfr/sweep/schedule.h"

#include <map>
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

/// Plays one step of each level through. The tasks that read traces are numbered: correctors, mortars, boundaries,
/// and each level's sending.
class Planner {
 public:
  Planner(const FaceTable &face_table, const Batches &cell_batches, Schedule &result)
      : table(face_table),
        batches(cell_batches),
        n_batches(batches.size()),
        first_boundary(n_batches + static_cast<int>(table.mortars.size())),
        sending(first_boundary + static_cast<int>(table.boundaries.size())),
        schedule(result),
        trace_pool(result.n_trace_slots),
        batch_pool(result.n_batch_slots),
        n_readers(sending + table.n_step_levels),
        missing(n_readers, 0),
        unread(table.n_traces, 0) {}

  void plan() {
    list_readers();
    schedule.trace_slots.resize(table.n_traces);
    schedule.batch_slots.assign(n_batches, -1);
    for (int trace = table.first_lasting_trace; trace < table.n_traces; ++trace)
      schedule.trace_slots[trace] = trace_pool.take();

    schedule.levels.resize(table.n_step_levels);
    for (int level = table.n_step_levels - 1; level >= 0; --level) plan_early(level);
    for (int level = 1; level < table.n_step_levels; ++level) plan_late(level);
  }

 private:
  void plan_early(int level) {
    tasks = &schedule.levels[level].early;
    const bool trades = std::any_of(table.partners.begin(), table.partners.end(),
                                    [&](const Partner &partner) { return partner.step_level == level; });
    if (trades && missing[sending + level] == 0) run(sending + level);
    std::map<int, int> batch_of_halves;
    for (int trace = 0; trace < n_batches * table.n_faces && trades; ++trace)
      for (int half = 0, first = table.faces[trace].halves; half < 2 && first >= 0; ++half)
        batch_of_halves[first + half] = trace / table.n_faces;
    for_each_read(sending + level,
                  [&](int trace) { predict(is_lasting(trace) ? batch_of_halves[trace] : trace / table.n_faces); });
    for (int batch = 0; batch < n_batches; ++batch)
      if (batches.step_level(batch) == level) predict(batch);
    if (trades) tasks->push_back({Task::receive, level});
    for (const Partner &partner : table.partners)
      if (partner.step_level == level) supply(partner.first_incoming, partner.n_incoming);
  }

  void plan_late(int level) {
    tasks = &schedule.levels[level].late;
    for (const MortarBatch &mortar : table.mortars)
      for (int trace = mortar.first_trace; trace <= mortar.first_trace + mortar.n_subfaces; ++trace)
        if (mortar.step_level == level - 1 && mortar.is_for_longer(trace)) supply(trace, 1);
  }

  bool is_lasting(int trace) const { return trace >= table.first_lasting_trace; }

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
      std::for_each_n(mortar.fine.begin(), mortar.n_subfaces, read);
    } else if (reader < sending) {
      read(table.boundaries[reader - first_boundary].inside);
    } else {
      for (const Partner &partner : table.partners)
        if (partner.step_level == reader - sending)
          std::for_each(partner.outgoing.begin(), partner.outgoing.end(), read);
    }
  }

  void list_readers() {
    for (int reader = 0; reader < n_readers; ++reader)
      for_each_read(reader, [&](int trace) {
        ++missing[reader];
        ++unread[trace];
      });
    first_reader.assign(table.n_traces + 1, 0);
    std::partial_sum(unread.begin(), unread.end(), first_reader.begin() + 1);
    readers.resize(first_reader.back());
    std::vector<int> next = first_reader;
    for (int reader = 0; reader < n_readers; ++reader)
      for_each_read(reader, [&](int trace) { readers[next[trace]++] = reader; });
  }

  void predict(int batch) {
    if (schedule.batch_slots[batch] >= 0) return;
    tasks->push_back({Task::predict, batch});
    schedule.batch_slots[batch] = batch_pool.take();
    allot(table.trace_of(batch, 0), table.n_faces);
    supply(table.trace_of(batch, 0), table.n_faces);
    for (int face = 0; face < table.n_faces; ++face)
      if (const int halves = table.face(batch, face).halves; halves >= 0) supply(halves, 2);
  }

  void allot(int first, int count) {
    for (int trace = first; trace < first + count; ++trace)
      if (!is_lasting(trace)) schedule.trace_slots[trace] = trace_pool.take();
  }

  /// Runs whatever has waited for these traces.
  void supply(int first, int count) {
    for (int trace = first; trace < first + count; ++trace)
      if (unread[trace] == 0) release(trace);
    for (int i = first_reader[first]; i < first_reader[first + count]; ++i)
      if (--missing[readers[i]] == 0) run(readers[i]);
  }

  void release(int trace) {
    if (!is_lasting(trace)) trace_pool.give_back(schedule.trace_slots[trace]);
  }

  void run(int reader) {
    int first_result = 0, n_results = 0;
    const MortarBatch *mortar = nullptr;
    if (reader < n_batches) {
      tasks->push_back({Task::correct, reader});
      batch_pool.give_back(schedule.batch_slots[reader]);
    } else if (reader < first_boundary) {
      tasks->push_back({Task::mortar, reader - n_batches});
      mortar = &table.mortars[reader - n_batches];
      first_result = mortar->first_trace;
      n_results = 1 + mortar->n_subfaces;
    } else if (reader < sending) {
      tasks->push_back({Task::boundary, reader - first_boundary});
      first_result = table.boundaries[reader - first_boundary].trace;
      n_results = 1;
    } else {
      tasks->push_back({Task::send, reader - sending});
    }
    allot(first_result, n_results);
    for_each_read(reader, [&](int trace) {
      if (--unread[trace] == 0) release(trace);
    });
    for (int trace = first_result; trace < first_result + n_results; ++trace)
      if (!mortar || !mortar->is_for_longer(trace)) supply(trace, 1);
  }

  const FaceTable &table;
  const Batches &batches;
  int n_batches, first_boundary, sending;
  Schedule &schedule;
  std::vector<Task> *tasks = nullptr;
  SlotPool trace_pool, batch_pool;
  int n_readers;
  std::vector<int> missing;  ///< by reader, the traces that it still waits for
  std::vector<int> unread;   ///< by trace, the reads still to come
  std::vector<int> first_reader, readers;
};

}  // namespace

Schedule::Schedule(const FaceTable &table, const Batches &batches) { Planner(table, batches, *this).plan(); }

}  // namespace crkfr
