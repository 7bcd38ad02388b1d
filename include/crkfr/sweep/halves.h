// What a cell shows a neighbour with half its step: the averages q̄ ∓ q̃ over the halves of its own step, where
// q̃ = (q⁽ˢ⁾ − q⁽¹⁾)/(4 c_s) is the tilt from the first stage to the last.
#pragma once

#include "crkfr/discretisation/stage_term.h"
#include "crkfr/sweep/trace_store.h"

namespace crkfr {

/// It reads the traces as they grow, so it must be the last term.
class Halves final : public StageTerm {
 public:
  Halves(const Discretisation &discretisation, TraceStore &trace_store);

  bool needs_state(int batch) const override;
  void add(const Stage &stage, Prediction &result) override;
  /// Leaves the halves of a predicted batch. Unless `tilted`, both are the whole.
  void split_traces(int batch, bool tilted);

 private:
  void add_fluxes(const Simd &factor, ConstTrace trace, Trace tilt) const;

  const Discretisation &space;
  TraceStore &traces;
  const Tableau &tableau;
  /// By face.
  TraceArray tilts;
};

}  // namespace crkfr
