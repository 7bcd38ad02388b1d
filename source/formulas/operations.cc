#include "crkfr/formulas/operations.h"

namespace crkfr {
namespace {

using std::cos, std::sin, std::tanh;

double as_number(bool condition) { return condition ? 1 : 0; }
Simd as_number(const Mask &condition) { return select(condition, Simd(1.), Simd(0.)); }

template <bool has_simd_form, class Function>
Operation make_operation(int arity, int cost, Function given) {
  static const Function function = given;
  return {arity, cost, function, [](const Simd *a, const Simd *b, const Simd *c, Simd *results, int count) {
            CRKFR_NO_UNROLL for (int i = 0; i < count; ++i) {
              if constexpr (has_simd_form)
                results[i] = function(a[i], b[i], c[i]);
              else
                for (int l = 0; l < lanes; ++l)
                  lane(results[i], l) = function(lane(a[i], l), lane(b[i], l), lane(c[i], l));
            }
          }};
}

}  // namespace

// An operation from its value in a, b and c, which SCALAR works out one lane after another.
#define VALUE(value) []([[maybe_unused]] auto a, [[maybe_unused]] auto b, [[maybe_unused]] auto c) { return value; }
#define SIMD(arity, cost, value) make_operation<true>(arity, cost, VALUE(value))
#define SCALAR(arity, value) make_operation<false>(arity, 100, VALUE(value))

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
      {"sqrt", SIMD(1, 6, sqrt(a))},              {"pow", SCALAR(2, std::pow(a, b))},
      {"exp", SIMD(1, 20, exp(a))},               {"log", SCALAR(1, std::log(a))},
      {"ln", SCALAR(1, std::log(a))},             {"log10", SCALAR(1, std::log10(a))},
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
