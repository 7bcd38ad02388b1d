// Users' formulas, as the scheme sees them.
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/simd.h"

#include <string>

namespace crkfr {

inline Coordinates point_in_lane(const Simd *point, int l) {
  return {lane(point[0], l), lane(point[1], l), lane(point[2], l)};
}

/// Values that the user gives as a function of place, time and perhaps the state.
class PointFunction {
 public:
  virtual ~PointFunction() = default;
  /// `primitives` may be null unless the function uses the state.
  virtual void evaluate(const Coordinates &point, double time, const double *primitives, double *values) = 0;
  virtual void evaluate(const Simd *point, double time, const Simd *primitives, Simd *values) = 0;

  int n_values = 0;
  bool uses_place = false, uses_time = false, uses_state = false;
  /// Set while the states handed in are known to be admissible, so that a bad value is the formula's fault.
  bool state_is_sound = false;
  /// Describes the first value that was not valid. Evaluating does not throw, as other ranks would wait.
  std::string fault;
};

}  // namespace crkfr
