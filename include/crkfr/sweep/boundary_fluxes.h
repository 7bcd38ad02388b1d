// The fluxes through the boundaries, from what their conditions show.
#pragma once

#include "crkfr/boundaries/condition.h"
#include "crkfr/limiters/capturing.h"
#include "crkfr/sweep/surface_loads.h"
#include "crkfr/sweep/trace_store.h"

namespace crkfr {

class BoundaryFluxes {
 public:
  BoundaryFluxes(const Discretisation &discretisation, TraceStore &trace_store,
                 std::vector<BoundaryPatch> &all_patches);

  /// Tells the conditions that these are their patches. Collective.
  void prepare_conditions();

  /// Leaves the finished trace of one patch, in a sweep that counts for the time `weight`. Returns the
  /// entropy that its correction brings in, if the guard is on.
  Simd compute(int number, const Stages &stages, double weight, const BatchArray &u);

  /// The largest σ/h of the states outside the boundaries on this rank.
  double frequency(double time);
  /// Evaluates the conditions' formulas, so that their faults show.
  void try_formulas(double time);
  /// What the conditions have to say against an initial state, at most once for each. Collective.
  std::vector<std::string> doubts(const BatchArray &u);

  SurfaceLoads loads;

  /// Null without a subgrid.
  Capturing *capturing = nullptr;

 private:
  Simd add_diffusion(const BoundaryFlow &flow, ConstTrace outside, Trace result);

  const Discretisation &space;
  TraceStore &traces;
  std::vector<BoundaryPatch> &patches;
  /// The inside and the outside. They hold uⁿ even if the cells' traces do not.
  TraceArray sides;
  NodeArray half_jumps, diffusive_fluxes, plain_fluxes;
};

}  // namespace crkfr
