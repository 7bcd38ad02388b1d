// The order of the work in a sweep over the mesh.
//
// A batch is corrected as soon as its neighbours are predicted, while its data are in cache, and
// the room of a trace is used again after its last reader. Batches beside other ranks go first, so
// that their messages travel during the rest.
#pragma once

#include "crkfr/batches/face_table.h"

namespace crkfr {

struct Task {
  enum Kind { predict, mortar, boundary, correct, send, receive, n_kinds };
  Kind kind;
  int index;
};

struct Schedule {
  Schedule(const FaceTable &table, const Batches &batches);

  /// A step of one level. Its `late` tasks wait for the fluxes from the steps of the shorter levels.
  struct Level {
    std::vector<Task> early, late;
  };
  std::vector<Level> levels;
  /// Where each trace is kept. Consecutive lasting traces have consecutive slots.
  std::vector<int> trace_slots;
  int n_trace_slots = 0;
  /// Where each batch may keep data from its predictor to its corrector.
  std::vector<int> batch_slots;
  int n_batch_slots = 0;
};

}  // namespace crkfr
