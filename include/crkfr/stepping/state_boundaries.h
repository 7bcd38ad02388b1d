// The traces that state boundaries show their cells.
#pragma once

#include "crkfr/limiters/positivity.h"
#include "crkfr/stepping/predictor.h"
#include "crkfr/stepping/trace_store.h"

namespace crkfr {

class StateBoundaries {
 public:
  StateBoundaries(const Discretisation &discretisation, TraceStore &trace_store);

  void write_traces(const Stages &stages);
  /// The largest σ/h of the boundaries' states on this rank, across their faces.
  double frequency(double time);

 private:
  /// The geometry of a batch of faces, and its state at the last time asked for.
  struct Patch {
    SimdArray points;
    SimdArray normals;    ///< into the domain, which is outward for the boundary
    SimdArray gradients;  ///< of the reference coordinate across the face
    SimdArray states;
    std::optional<double> time;
  };

  const Simd *states_at(int number, double time);
  void write_trace(int number, const Stages &stages);

  const Discretisation &space;
  TraceStore &traces;
  std::vector<Patch> patches;
  PositivityLimiter limiter;
  SimdArray flux;
};

}  // namespace crkfr
