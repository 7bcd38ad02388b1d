// Completes a batch's rate of change with the fluxes through its faces and between its subcells.
#pragma once

#include "crkfr/stepping/trace_store.h"

namespace crkfr {

class Corrector {
 public:
  Corrector(const Discretisation &discretisation, TraceStore &trace_store);

  /// Takes `rate` = L̄ + S, and S or null. Returns the entropy that the corrections bring through
  /// open boundaries, if the guard is on.
  Simd correct(int batch, const Simd *u, const Simd *source, Simd *rate);

 private:
  void pair_up(int batch, int face, FacePair &pair);
  void reflect(int batch, int face, Simd *trace, bool with_states);

  const Discretisation &space;
  TraceStore &traces;
  BatchArray gathered, fluxes;
  SimdArray mirrored;
};

}  // namespace crkfr
