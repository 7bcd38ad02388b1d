// Where each batch finds the values across its faces.
//
// A trace holds the values on one face of a batch. Cells, mortars, boundaries and other ranks
// all supply traces, and every reader finds its own through a Gather.
#pragma once

#include "crkfr/batches/batches.h"

#include <cstdint>

namespace crkfr {

/// One lane of one trace, and how its nodes and its vectors are turned.
struct TraceLane {
  int trace = 0;
  std::uint8_t lane = 0, orientation = 0, turn = 0;
};

struct Gather {
  /// Whether this is one whole trace as it lies in memory.
  bool is_aligned() const;
  /// Whether it crosses a periodic face that turns vectors.
  bool turns() const {
    return std::any_of(sources.begin(), sources.end(), [](const TraceLane &source) { return source.turn != 0; });
  }
  std::array<TraceLane, lanes> sources;
};

struct BatchFace {
  Gather across;
  /// If a lane has a neighbour with a shorter step, the first of two traces with the halves of the step.
  int halves = -1;
  bool aligned = false;
  /// A bit for each lane that reads a finished flux, from a mortar or a boundary.
  std::uint16_t finished = 0;
};

/// Faces whose sides differ in size or in step level, one per lane. Its traces are the flux for the coarse side,
/// then for each fine one. Where the sides have one size, the one with the longer step stands for the coarse one.
struct MortarBatch {
  enum Side { neither, coarse_side, fine_side };

  /// The shorter side's.
  int step_level;
  Side longer;
  /// 1 if the sides have one size.
  int n_subfaces;
  std::array<int, lanes> coarse_cells, coarse_faces;
  /// Of a side with the longer step, these have the first half of that step, and `later` the second.
  Gather coarse;
  std::array<Gather, 4> fine, later;
  int first_trace;

  /// Whether one of its traces is for the longer side, and so the mean over two steps.
  bool is_for_longer(int trace) const { return longer == (trace == first_trace ? coarse_side : fine_side); }
};

/// Faces of one boundary, one per lane. Its trace is their flux.
struct BoundaryBatch {
  double stride() const { return 1 << step_level; }

  int boundary, step_level;
  /// The lanes from `n_faces` on repeat the last face.
  int n_faces;
  std::array<int, lanes> cells, faces;
  Gather inside;
  int trace;
};

/// The traces of one step level for one other rank, and those from it.
struct Partner {
  int step_level, rank;
  std::vector<Gather> outgoing;
  int first_incoming = 0, n_incoming = 0;
};

struct FaceTable {
  FaceTable(const Mesh &mesh, const Batches &batches);

  int trace_of(int batch, int face) const { return batch * n_faces + face; }
  const BatchFace &face(int batch, int number) const { return faces[trace_of(batch, number)]; }

  int n_faces, n_step_levels;
  std::vector<BatchFace> faces;
  std::vector<MortarBatch> mortars;
  std::vector<BoundaryBatch> boundaries;
  std::vector<Partner> partners;
  /// The traces are numbered: cells, boundaries, mortars, then the lasting ones, which pass between step levels or
  /// ranks.
  int first_lasting_trace = 0, n_traces = 0;
};

}  // namespace crkfr
