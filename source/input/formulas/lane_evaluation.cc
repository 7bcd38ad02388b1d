#include "crkfr/input/formulas/lane_evaluation.h"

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
double call_on_lane(const mu::generic_callable_type &function, int argc, const Simd *arguments, int l) {
  const auto argument = [&](int i) { return lane(arguments[i], l); };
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

Simd call(const mu::generic_callable_type &function, int argc, const Simd *arguments) {
  for (const LaneFunction &known : lane_functions)
    if (function._pRawFun == reinterpret_cast<mu::erased_fun_type>(known.on_number)) return known.on_lanes(*arguments);
  Simd result(0.);
  for (int l = 0; l < lanes; ++l) lane(result, l) = call_on_lane(function, argc, arguments, l);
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

Simd operate(mu::ECmdCode operation, const Simd &a, const Simd &b) {
  switch (operation) {
    case mu::cmADD: return a + b;
    case mu::cmSUB: return a - b;
    case mu::cmMUL: return a * b;
    case mu::cmDIV: return a / b;
    case mu::cmPOW: return raise(a, b);
    case mu::cmLE: return as_number(a <= b);
    case mu::cmGE: return as_number(a >= b);
    case mu::cmLT: return as_number(a < b);
    case mu::cmGT: return as_number(a > b);
    case mu::cmEQ: return as_number(a == b);
    case mu::cmNEQ: return as_number(differ(a, b));
    case mu::cmLAND: return as_number(is_true(a) & is_true(b));
    case mu::cmLOR: return as_number(is_true(a) | is_true(b));
    default: throw std::logic_error("muParser has compiled a formula to an unknown operation.");
  }
}

}  // namespace

void define_lane_functions(mu::Parser &parser) {
  parser.DefineInfixOprt("-", lane_functions[0].on_number);
  for (std::size_t i = 1; i < lane_functions.size(); ++i)
    parser.DefineFun(lane_functions[i].name, lane_functions[i].on_number);
}

Simd evaluate_on_lanes(const mu::ParserByteCode &code, SimdArray &stack) {
  if (stack.size() <= code.GetSize()) stack.resize(code.GetSize() + 1);
  Simd *top = stack.data();
  for (const mu::SToken *token = code.GetBase(); token->Cmd != mu::cmEND; ++token) {
    const auto x = [&] { return *reinterpret_cast<const Simd *>(token->Val.ptr); };
    switch (token->Cmd) {
      case mu::cmVAL: *++top = Simd(token->Val.data2); break;
      case mu::cmVAR: *++top = x(); break;
      case mu::cmVARMUL: *++top = x() * token->Val.data + token->Val.data2; break;
      case mu::cmVARPOW2: *++top = x() * x(); break;
      case mu::cmVARPOW3: *++top = x() * x() * x(); break;
      case mu::cmVARPOW4: *++top = x() * x() * x() * x(); break;
      // The condition and both branches pile up, and each lane then takes its own.
      case mu::cmIF:
      case mu::cmELSE: break;
      case mu::cmENDIF:
        top -= 2;
        *top = select(is_true(top[0]), top[1], top[2]);
        break;
      case mu::cmFUNC:
        top += 1 - std::abs(token->Fun.argc);
        *top = call(token->Fun.cb, token->Fun.argc, top);
        break;
      default: --top; *top = operate(token->Cmd, top[0], top[1]);
    }
  }
  return *top;
}

}  // namespace crkfr
