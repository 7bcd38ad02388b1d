// Formulas as the functions of place and time that the scheme evaluates.
#pragma once

#include "crkfr/discretisation/point_function.h"
#include "crkfr/equations/system.h"
#include "crkfr/formulas/formula.h"

namespace crkfr {

/// Its faults are values that are not finite, or not positive where `must_be_positive` says so.
std::shared_ptr<PointFunction> point_formulas(const Definitions &definitions, std::vector<Formula> formulas, int dim,
                                              const std::vector<std::string> &variables = {},
                                              std::vector<bool> must_be_positive = {});

/// A coefficient that is a law in one variable. As a PointFunction it is that formula, and holds its fault: a value
/// that is negative or not finite where the variable is positive.
class FormulaLaw final : public Law, public PointFunction {
 public:
  FormulaLaw(const Definitions &definitions, Formula given, const std::string &variable_name);

  Simd operator()(Simd argument) override;
  void evaluate(const Coordinates &point, double time, const double *argument, double *value) override {
    formulas.evaluate(point, time, argument, value);
  }
  void evaluate(const Simd *, double, const Simd *argument, Simd *value) override { *value = (*this)(*argument); }

  /// C++ that compiles it into the kernels. They ask the formula itself only about a value that is not valid.
  std::string kernel_code();

 private:
  void examine(double argument, double value);

  Formula formula;
  std::string variable;
  Formulas formulas;
};

}  // namespace crkfr
