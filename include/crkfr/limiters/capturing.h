// All that the polynomials' code knows of captured cells. They keep their lanes, and show their shadows in the traces.
// Where one is involved, these functions replace the fluxes that come of that.
#pragma once

#include "crkfr/boundaries/condition.h"
#include "crkfr/discretisation/mortar_term.h"
#include "crkfr/discretisation/solution.h"

namespace crkfr {

/// In the place of α̃, a trace of a captured cell has one of these. The second asks the neighbour to be captured too.
constexpr double shows_subcells = -1, shows_coming_jump = -2;

inline bool has_subcells(ConstTrace trace) { return any(trace.blending() < Simd(0.)); }

/// One fine face of a mortar, after its fluxes have been found from the nodes.
struct Joint {
  const MortarBatch &mortar;
  int subface;
  bool is_second_half;
  const Gather &coarse_side, &fine_side;
  const Subface &sides;
  /// As the coarse side and as the fine one sees them, and the terms' columns as the coarse one does.
  Nodes coarse_fluxes, fine_fluxes;
  Trace columns;
};

/// How rough each cell of a batch is.
struct Roughness {
  /// The share of the highest modes, over the threshold of the degree.
  Simd excess;
  /// See `SubcellMeasures`.
  Simd significance;
};

class Capturing {
 public:
  virtual ~Capturing() = default;

  // In the order of a sweep.
  virtual void begin_tasks(const Stages &stages, const Solution &from) = 0;
  /// After the predictor, whose troubled cells it captures. `is_halved` is as in `LevelStep`.
  virtual void show(int batch, const Traces &traces, bool is_halved) = 0;
  virtual void join(const Joint &joint) = 0;
  /// Shows a boundary condition the outer subcells, and then takes what that has made of them. `plain_fluxes` are from
  /// before `impose`.
  virtual void enter(const BoundaryPatch &patch, Trace inside) = 0;
  virtual void leave(const BoundaryFlow &flow, ConstTrace outside, ConstNodes plain_fluxes, ConstNodes diffusive_fluxes,
                     Nodes fluxes) = 0;
  /// May turn lanes of the other side into finished ones, in `room`.
  virtual void couple(int batch, int face, FacePair &pair, Trace room) = 0;
  /// Replaces the new polynomials of the captured cells. Returns false if a source was too fast for the step.
  virtual bool advance(int batch, Solution &to) = 0;

  /// Whether the batch's roughness is wanted even if it is slight.
  virtual bool watches(int batch, const CapturedCells &cells) const = 0;
  /// Captures and releases cells if it `switches`, and raises the speeds to those of the subcells. Their `blending`
  /// becomes 1 in the captured cells.
  virtual void judge(int batch, ConstNodes u, const Roughness &roughness, bool switches, CapturedCells &cells,
                     CellSpeeds &speeds) = 0;
};

}  // namespace crkfr
