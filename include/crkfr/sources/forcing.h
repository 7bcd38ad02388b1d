// The user's source at the nodes. Formulas are slow, so it evaluates as few as it can.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

class Forcing {
 public:
  explicit Forcing(const Discretisation &discretisation);

  /// The source on a whole batch, valid until the next call.
  const Simd *on_batch(int batch, double time, const Simd *u);
  void at_node(int batch, int node, double time, const Simd *u, Simd *values);

 private:
  const Discretisation &space;
  PointFunction &function;
  BatchArray points;
  /// All values, if they depend on the place alone.
  BatchArray steady;
  SimdArray latest, primitives;
  std::pair<int, double> latest_batch_and_time = {-1, 0};
};

}  // namespace crkfr
