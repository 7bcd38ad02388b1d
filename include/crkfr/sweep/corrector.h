// Completes a batch's rate of change with the fluxes through its faces and between its subcells.
#pragma once

#include "crkfr/discretisation/stage_term.h"
#include "crkfr/sweep/trace_store.h"

namespace crkfr {

class Corrector {
 public:
  Corrector(const Discretisation &discretisation, TraceStore &trace_store, const StageTerms &problem_terms);

  /// Takes `rate` = L̄ + S, and S, which may be empty.
  void correct(int batch, ConstNodes u, ConstNodes unblended, Nodes rate);

 private:
  void pair_up(int batch, int face, FacePair &pair);

  const Discretisation &space;
  TraceStore &traces;
  const StageTerms &terms;
  TraceArray gathered;
  FacePairs pairs = {};
};

}  // namespace crkfr
