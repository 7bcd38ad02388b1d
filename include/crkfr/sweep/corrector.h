// Completes a batch's rate of change with the fluxes through its faces.
#pragma once

#include "crkfr/discretisation/stage_term.h"
#include "crkfr/limiters/capturing.h"
#include "crkfr/sweep/trace_store.h"

namespace crkfr {

class Corrector {
 public:
  Corrector(const Discretisation &discretisation, TraceStore &trace_store, const StageTerms &problem_terms);

  /// Takes `rate` = L̄ + S, and S, which may be empty. Leaves out the fluxes between the subcells, and returns α.
  Simd correct(int batch, ConstNodes u, ConstNodes unblended, Nodes rate);
  /// The cells of the batch that was corrected last whose inner stages were inadmissible.
  Mask troubled() const { return pairs[0].own.blending() > Simd(1.); }

  /// Null without a subgrid.
  Capturing *capturing = nullptr;

 private:
  void pair_up(int batch, int face, FacePair &pair);
  void share_flux(int batch, int face, FacePair &pair);

  const Discretisation &space;
  TraceStore &traces;
  const StageTerms &terms;
  TraceArray gathered;
  FacePairs pairs = {};
  NodeArray watched_fluxes;
  /// The fluxes that batches have left for their neighbours, by the slot of the neighbour's trace, and by its number
  /// whether there is one.
  BatchArray passed_fluxes;
  std::vector<bool> is_passed;
};

}  // namespace crkfr
