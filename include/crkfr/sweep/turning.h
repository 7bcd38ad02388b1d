// Turns the vectors and tensors of traces that cross a periodic face with a rotation.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

class Turning {
 public:
  enum Sense { forwards, backwards };
  /// Each lane takes the rotation of its source.
  Turning(const Discretisation &discretisation, const Gather &gather, Sense sense);

  /// Takes states or fluxes, of the variables from the first on.
  void turn(Nodes values, int first_variable = 0) const;
  /// All of a trace but uⁿ.
  void turn(Trace trace) const;

 private:
  void turn_vector(Simd *vector) const;
  void turn_tensor(Simd *tensor) const;

  const Discretisation &space;
  std::array<std::array<Simd, 3>, 3> matrix;
};

}  // namespace crkfr
