// Users' formulas, as the scheme sees them.
#pragma once

#include "crkfr/numerics/compiled_formula.h"
#include "crkfr/numerics/element.h"

#include <memory>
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

  /// The same for several nodes, but it may leave the values that are `always_zero` as they are. `place_parts` is
  /// empty, or what `find_place_parts` gave for these points.
  virtual void evaluate_nodes(ConstNodes points, double time, ConstNodes primitives, Nodes values,
                              ConstNodes /*place_parts*/) {
    for (int node = 0; node < values.n_nodes(); ++node) evaluate(points[node], time, primitives[node], values[node]);
  }
  /// Works out `n_place_parts` numbers at each node that spare work at all times. False if they must not be used.
  virtual bool find_place_parts(ConstNodes /*points*/, Nodes /*parts*/) { return false; }

  virtual bool always_zero(int /*value*/) const { return false; }

  /// C++ that does what `evaluate_nodes` does, as the rest of a `CompiledFormula` after its name. It may be empty.
  virtual std::string code() { return {}; }
  /// The same without place parts, for kernels that have it compiled in. It sets what they must give it.
  virtual std::string kernel_code(FormulaInput & /*input*/) { return {}; }
  virtual void use(CompiledFormula /*compiled*/) {}

  /// Whether each stage evaluates it in each cell, so that compiling it pays.
  bool is_hot = false;
  int n_values = 0, n_place_parts = 0;
  bool uses_place = false, uses_time = false, uses_state = false;
  /// Then the primitive variables are followed by their derivatives by x, by y and by z.
  bool uses_gradients = false;
  /// Set while the states handed in are known to be admissible, so that a bad value is the formula's fault.
  bool state_is_sound = false;
  /// Describes the first value that was not valid. Evaluating does not throw, as other ranks would wait.
  std::string fault;

 protected:
  /// Callers see and clear the fault of this function alone, so the other borrows it.
  template <class Point, class Number>
  void evaluate_part(PointFunction &part, const Point &point, double time, const Number *primitives, Number *values) {
    part.state_is_sound = state_is_sound;
    part.fault.swap(fault);
    part.evaluate(point, time, primitives, values);
    part.fault.swap(fault);
  }
};

/// The values of another function, after the `convert(point, primitives, values)` of the class that derives from it.
template <class Derived>
class DerivedFunction : public PointFunction {
 public:
  void evaluate(const Coordinates &point, double time, const double *primitives, double *values) final {
    derive(point, time, primitives, values);
  }
  void evaluate(const Simd *point, double time, const Simd *primitives, Simd *values) final {
    derive(point, time, primitives, values);
  }

 protected:
  explicit DerivedFunction(std::shared_ptr<PointFunction> other) : given(std::move(other)) {
    n_values = given->n_values;
    uses_place = given->uses_place;
    uses_time = given->uses_time;
    uses_state = given->uses_state;
  }

 private:
  template <class Point, class Number>
  void derive(const Point &point, double time, const Number *primitives, Number *values) {
    evaluate_part(*given, point, time, primitives, values);
    static_cast<const Derived &>(*this).convert(point, primitives, values);
  }

  std::shared_ptr<PointFunction> given;
};

}  // namespace crkfr
