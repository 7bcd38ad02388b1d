#include "crkfr/formulas/lane_evaluation.h"

#include <array>
#include <stdexcept>

namespace crkfr {
namespace {

using std::cos, std::sin, std::tanh;

struct LaneFunction {
  const char *name;
  double (*on_number)(double);
  Simd (*on_lanes)(Simd);
};

template <typename Function>
constexpr LaneFunction lane_function(const char *name, Function function) noexcept {
  return {name, function, function};
}

// xsimd's own minus would lose the sign of zero.
constexpr std::array lane_functions = {
    lane_function("-", [](auto x) { return -1. * x; }),  lane_function("sin", [](auto x) { return sin(x); }),
    lane_function("cos", [](auto x) { return cos(x); }), lane_function("tanh", [](auto x) { return tanh(x); }),
    lane_function("exp", [](auto x) { return exp(x); }), lane_function("sqrt", [](auto x) { return sqrt(x); }),
    lane_function("abs", [](auto x) { return abs(x); })};

/// A negative `argc` marks a function that takes any number of arguments.
double call_on_lane(const mu::generic_callable_type &function, int argc, const Simd *arguments, int stride, int l) {
  const auto argument = [&](int i) { return lane(arguments[i * stride], l); };
  if (argc == 0) return function.call_fun<0>();
  if (argc == 1) return function.call_fun<1>(argument(0));
  if (argc == 2) return function.call_fun<2>(argument(0), argument(1));
  if (argc == 3) return function.call_fun<3>(argument(0), argument(1), argument(2));
  if (argc > 0) throw std::logic_error("A function of formulas has more than three arguments.");
  static std::vector<double> list;
  list.resize(-argc);
  for (int i = 0; i < -argc; ++i) list[i] = argument(i);
  return function.call_multfun(list.data(), -argc);
}

Simd call(const mu::generic_callable_type &function, int argc, const Simd *arguments, int stride) {
  for (const LaneFunction &known : lane_functions)
    if (function._pRawFun == reinterpret_cast<mu::erased_fun_type>(known.on_number)) return known.on_lanes(*arguments);
  Simd result(0.);
  for (int l = 0; l < lanes; ++l) lane(result, l) = call_on_lane(function, argc, arguments, stride, l);
  return result;
}

Simd raise(Simd base, const Simd &exponent) {
  if (all(exponent == Simd(2.))) return base * base;
  // Sutherland's law.
  if (all((exponent == Simd(1.5)) & (base >= Simd(0.)))) return base * sqrt(base);
  for (int l = 0; l < lanes; ++l) lane(base, l) = std::pow(lane(base, l), lane(exponent, l));
  return base;
}

Simd as_number(const Mask &condition) { return select(condition, Simd(1.), Simd(0.)); }
/// As in C++, NaN differs from everything.
Mask differ(const Simd &a, const Simd &b) { return ~(a == b); }
Mask is_true(const Simd &x) { return differ(x, Simd(0.)); }

template <int count, class Function>
void set_each(Simd *values, const Function &function) {
  for (int i = 0; i < count; ++i) values[i] = function(i);
}

/// The result takes the place of `a`.
template <int count>
void operate(mu::ECmdCode operation, Simd *a, const Simd *b) {
  const auto set = [a](const auto &function) { set_each<count>(a, function); };
  switch (operation) {
    case mu::cmADD: return set([=](int i) { return a[i] + b[i]; });
    case mu::cmSUB: return set([=](int i) { return a[i] - b[i]; });
    case mu::cmMUL: return set([=](int i) { return a[i] * b[i]; });
    case mu::cmDIV: return set([=](int i) { return a[i] / b[i]; });
    case mu::cmPOW: return set([=](int i) { return raise(a[i], b[i]); });
    case mu::cmLE: return set([=](int i) { return as_number(a[i] <= b[i]); });
    case mu::cmGE: return set([=](int i) { return as_number(a[i] >= b[i]); });
    case mu::cmLT: return set([=](int i) { return as_number(a[i] < b[i]); });
    case mu::cmGT: return set([=](int i) { return as_number(a[i] > b[i]); });
    case mu::cmEQ: return set([=](int i) { return as_number(a[i] == b[i]); });
    case mu::cmNEQ: return set([=](int i) { return as_number(differ(a[i], b[i])); });
    case mu::cmLAND: return set([=](int i) { return as_number(is_true(a[i]) & is_true(b[i])); });
    case mu::cmLOR: return set([=](int i) { return as_number(is_true(a[i]) | is_true(b[i])); });
    default: throw std::logic_error("muParser has compiled a formula to an unknown operation.");
  }
}

}  // namespace

void define_lane_functions(mu::Parser &parser) {
  parser.DefineInfixOprt("-", lane_functions[0].on_number);
  for (std::size_t i = 1; i < lane_functions.size(); ++i)
    parser.DefineFun(lane_functions[i].name, lane_functions[i].on_number);
}

template <int count>
void evaluate_on_lanes(const mu::ParserByteCode &code, SimdArray &stack, Simd *result) {
  if (stack.size() <= count * code.GetSize()) stack.resize(count * (code.GetSize() + 1));
  Simd *top = stack.data();
  const auto push = [&](const auto &function) { set_each<count>(top += count, function); };
  for (const mu::SToken *token = code.GetBase(); token->Cmd != mu::cmEND; ++token) {
    const auto x = [token](int i) { return reinterpret_cast<const FormulaValue *>(token->Val.ptr)->block[i]; };
    switch (token->Cmd) {
      case mu::cmVAL: push([=](int) { return Simd(token->Val.data2); }); break;
      case mu::cmVAR: push(x); break;
      case mu::cmVARMUL: push([=](int i) { return x(i) * token->Val.data + token->Val.data2; }); break;
      case mu::cmVARPOW2: push([=](int i) { return x(i) * x(i); }); break;
      case mu::cmVARPOW3: push([=](int i) { return x(i) * x(i) * x(i); }); break;
      case mu::cmVARPOW4: push([=](int i) { return x(i) * x(i) * x(i) * x(i); }); break;
      // The condition and both branches pile up, and each lane then takes its own.
      case mu::cmIF:
      case mu::cmELSE: break;
      case mu::cmENDIF:
        top -= 2 * count;
        set_each<count>(top, [=](int i) { return select(is_true(top[i]), top[count + i], top[2 * count + i]); });
        break;
      case mu::cmFUNC:
        top += count * (1 - std::abs(token->Fun.argc));
        set_each<count>(top, [=](int i) { return call(token->Fun.cb, token->Fun.argc, top + i, count); });
        break;
      default: top -= count; operate<count>(token->Cmd, top, top + count);
    }
  }
  set_each<count>(result, [=](int i) { return top[i]; });
}

template void evaluate_on_lanes<1>(const mu::ParserByteCode &, SimdArray &, Simd *);
template void evaluate_on_lanes<nodes_per_block>(const mu::ParserByteCode &, SimdArray &, Simd *);

}  // namespace crkfr
