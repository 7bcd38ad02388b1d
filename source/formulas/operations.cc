#include "crkfr/formulas/operations.h"

#include "crkfr/numerics/compiled_formula.h"

namespace crkfr {
namespace {

using std::cos, std::sin, std::tanh;

template <bool has_simd_form, class Function>
Operation make_operation(int arity, int cost, Function given, const char *code) {
  static const Function function = given;
  const auto on_lanes = [](const Simd *a, const Simd *b, const Simd *c, Simd *results, int count) {
    CRKFR_NO_UNROLL for (int i = 0; i < count; ++i) {
      if constexpr (has_simd_form)
        results[i] = function(a[i], b[i], c[i]);
      else
        results[i] = by_lanes(function, a[i], b[i], c[i]);
    }
  };
  return {arity, cost, function, on_lanes, code};
}

}  // namespace

// An operation from its value in a, b and c, which SCALAR works out one lane after another. So does EXACT, except in
// compiled code, which takes a form that is a few roundings off and far faster.
#define VALUE(value) []([[maybe_unused]] auto a, [[maybe_unused]] auto b, [[maybe_unused]] auto c) { return value; }
#define SIMD(arity, cost, value) make_operation<true>(arity, cost, VALUE(value), #value)
#define EXACT(arity, value, code) make_operation<false>(arity, 100, VALUE(value), code)
#define SCALAR(arity, value) \
  EXACT(arity, value, "by_lanes([](double a, double b, double c) { return " #value "; }, a, b, c)")

const std::map<std::string, Operation> &operations() {
  // The parser applies those with any number of arguments to two at a time, and divides for `avg`.
  constexpr int many = Operation::any_number;
  // clang-format off
  static const std::map<std::string, Operation> all = {
      {"+", SIMD(2, 1, a + b)},                   {"-", SIMD(2, 1, a - b)},
      {"*", SIMD(2, 1, a * b)},                   {"/", SIMD(2, 4, a / b)},
      {"<", SIMD(2, 1, as_number(a < b))},        {"<=", SIMD(2, 1, as_number(a <= b))},
      {">", SIMD(2, 1, as_number(a > b))},        {">=", SIMD(2, 1, as_number(a >= b))},
      {"==", SIMD(2, 1, as_number(a == b))},      {"!=", SIMD(2, 1, 1. - as_number(a == b))},
      {"&&", SIMD(2, 1, 1. - as_number((a == 0.) | (b == 0.)))},
      {"||", SIMD(2, 1, 1. - as_number((a == 0.) & (b == 0.)))},
      {"if", SIMD(3, 1, select(a == 0., c, b))},
      {"min", SIMD(many, 1, select(b < a, b, a))}, {"max", SIMD(many, 1, select(a < b, b, a))},
      {"sum", SIMD(many, 1, a + b)},              {"avg", SIMD(many, 1, a + b)},
      {"abs", SIMD(1, 1, abs(a))},                {"sign", SIMD(1, 1, as_number(a > 0.) - as_number(a < 0.))},
      {"sqrt", SIMD(1, 6, sqrt(a))},              {"pow", EXACT(2, std::pow(a, b), "real_power(a, b)")},
      {"exp", SIMD(1, 20, exp(a))},               {"log", EXACT(1, std::log(a), "log(a)")},
      {"ln", EXACT(1, std::log(a), "log(a)")},             {"log10", EXACT(1, std::log10(a), "log(a) * M_LOG10E")},
      {"log2", SCALAR(1, std::log(a) / M_LN2)},   {"sin", SIMD(1, 20, sin(a))},
      {"cos", SIMD(1, 20, cos(a))},               {"tan", SCALAR(1, std::tan(a))},
      {"cot", SCALAR(1, 1 / std::tan(a))},        {"sec", SCALAR(1, 1 / std::cos(a))},
      {"csc", SCALAR(1, 1 / std::sin(a))},        {"asin", SCALAR(1, std::asin(a))},
      {"acos", SCALAR(1, std::acos(a))},          {"atan", SCALAR(1, std::atan(a))},
      {"atan2", SCALAR(2, std::atan2(a, b))},     {"sinh", SCALAR(1, std::sinh(a))},
      {"cosh", SCALAR(1, std::cosh(a))},          {"tanh", SIMD(1, 20, tanh(a))},
      {"asinh", SCALAR(1, std::asinh(a))},        {"acosh", SCALAR(1, std::acosh(a))},
      {"atanh", SCALAR(1, std::atanh(a))},        {"erf", SCALAR(1, std::erf(a))},
      {"erfc", SCALAR(1, std::erfc(a))},          {"floor", SCALAR(1, std::floor(a))},
      {"ceil", SCALAR(1, std::ceil(a))},          {"rint", SCALAR(1, std::floor(a + 0.5))},
      {"int", SCALAR(1, std::round(a))},          {"mod", SCALAR(2, a - b * std::floor(a / b))},
      {"^1.5", SIMD(1, 7, a * sqrt(a))},          {"noise", {many, 100, nullptr, nullptr}}};
  // clang-format on
  return all;
}

}  // namespace crkfr
