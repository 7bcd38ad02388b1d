// What is solved, and how.
#pragma once

#include "crkfr/kernels/physics.h"
#include "crkfr/mesh/face_table.h"

namespace crkfr {

inline Coordinates point_in_lane(const Simd *point, int l) {
  return {lane(point[0], l), lane(point[1], l), lane(point[2], l)};
}

/// One value per variable, given by the user as a function of place, time and perhaps the state.
class PointFunction {
 public:
  virtual ~PointFunction() = default;
  /// `primitives` may be null unless the function uses the state.
  virtual void evaluate(const Coordinates &point, double time, const double *primitives, double *values) = 0;
  virtual void evaluate(const Simd *point, double time, const Simd *primitives, Simd *values) = 0;

  bool uses_place = false, uses_time = false, uses_state = false;
  /// Set while the states handed in are known to be admissible, so that a bad value is the formula's fault.
  bool state_is_sound = false;
  /// Describes the first value that was not valid. Evaluating does not throw, as other ranks would wait.
  std::string fault;
};

struct Boundary {
  BoundaryType type;
  /// The primitive variables of a state boundary.
  std::shared_ptr<PointFunction> state;
};

enum class Method { crkfr, rkfr };

struct SchemeSettings {
  /// Whether any cell may ever blend.
  bool may_blend() const { return max_blending > 0 || positivity || entropy_guard; }
  /// The step size without blending, in the time that the fastest waves take to cross a cell.
  double cells_per_step() const { return cfl * tableau->step_factor(degree) * 2 / (degree * (degree + 1)); }

  int degree;
  Method method;
  const Tableau *tableau;
  std::string flux;
  bool entropy_guard;
  double max_blending;
  bool positivity;
  double cfl;
};

struct Problem {
  /// The first fault of a formula on this rank, if any.
  std::string fault() const;

  std::shared_ptr<Physics> physics;
  /// In the order of the mesh's boundary names.
  std::vector<Boundary> boundaries;
  /// The user's source, or null.
  std::shared_ptr<PointFunction> forcing;
  bool forcing_is_stiff = false;
  SchemeSettings scheme;
};

}  // namespace crkfr
