// One formula in muParser, with errors in the user's terms.
#pragma once

#include "crkfr/formulas/formula.h"
#include "crkfr/formulas/lane_evaluation.h"
#include "crkfr/support/failure.h"

namespace crkfr {

class Expression {
 public:
  /// Throws on bad syntax.
  explicit Expression(Formula source, Tables known_tables = {});

  /// The names in it that are neither functions nor pi. Each must be bound or fixed.
  const std::vector<std::string> &names() const { return used_names; }
  void bind(const std::string &name, FormulaValue &value) { parser.DefineVar(name, &value.number); }
  void fix(const std::string &name, double value) { parser.DefineConst(name, value); }

  /// muParser compiles on first use, so this finds what errors are left.
  double evaluate_first();
  /// With the `number` of each variable.
  double evaluate() const { return parser.Eval(); }
  template <int count>
  void evaluate_all_lanes(SimdArray &stack, Simd *result) const {
    evaluate_on_lanes<count>(parser.GetByteCode(), stack, result);
  }

  static bool has_valid_syntax(const std::string &text, const Tables &tables);
  /// Whether no definition may have this name.
  static bool is_built_in(const std::string &name);
  static bool is_function(const std::string &name);

 private:
  Failure error(const std::string &cause) const;

  Formula formula;
  Tables tables;
  mu::Parser parser;
  std::vector<std::string> used_names;
};

}  // namespace crkfr
