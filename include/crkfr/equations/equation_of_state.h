// p(ρ, T) and e(ρ, T) of a real gas, and the temperature at which either has a given value.
//
// formula_systems/gas_formulas.cc writes the class `Formulas`. Its `isochore(ρ)` works out what depends on the density
// alone. Given that and T, `energy` and `pressure` give a `Bend`, and `partials` all first derivatives.
#pragma once

#include "crkfr/equations/formula_functions.h"
#include "crkfr/numerics/smooth_table.h"

namespace crkfr {

/// A function of T with the inverse of its slope, and half its second derivative.
template <class T>
struct Bend {
  T value, per_slope, half_curvature;
};

template <class T>
struct Partials {
  T p, p_rho, p_T, per_p_T, e, e_rho, e_T, per_e_T;
  /// How many tables have no value there.
  T misses;
};

/// The `Constants::data` of a real gas.
struct GasNumbers {
  std::vector<double> constants;
  std::vector<SmoothTable> tables;
};

/// Chebyshev's step, which triples the digits. Far from the root it is kept near Newton's.
template <class T>
T step_towards(const T &wanted, const Bend<T> &at) {
  const T newton = (wanted - at.value) * at.per_slope;
  return newton * (1. - max(min(newton * at.half_curvature * at.per_slope, T(0.5)), T(-0.5)));
}

/// Where a function that should rise does not, or has no value, T counts as too high. NaN if there is no root.
template <class Isochore, class Function>
__attribute__((noinline)) Simd bracketed_temperature(Isochore isochore, Simd wanted, Simd temperature,
                                                     Function function) {
  constexpr int most_steps = 100;
  Simd low(0.), high(Range::infinity), step;
  for (int i = 0; i < most_steps; ++i) {
    const Bend<Simd> at = function(isochore, temperature);
    const Mask rises = at.per_slope > Simd(0.), is_below = rises & (at.value <= wanted);
    low = select(is_below, temperature, low);
    high = select(is_below, high, temperature);
    step = select(rises, step_towards(wanted, at), Simd(Range::infinity));
    const Simd next = temperature + step, halved = select(low > Simd(0.), min(mean(low, high), 4. * low), 0.25 * high);
    // Every third step halves, so that no cycle lasts.
    const Mask is_near = abs(step) < 1e-9 * temperature,
               is_sound = (next > max(low, 0.25 * temperature)) & (next < min(high, 4. * temperature));
    temperature = select(i % 3 == 2 ? is_near : is_near | is_sound, next, halved);
    if (all(is_near | (high - low < 1e-14 * low))) break;
  }
  // The pieces of a formula may leave a small gap.
  return select(abs(step) < 1e-3 * temperature, temperature, Simd(std::numeric_limits<Real>::quiet_NaN()));
}

/// At which `function(isochore, T)` has the wanted value, for n points. One search would wait for each of its
/// divisions, and several overlap. It takes their first guesses. Tables give no curvature, and so need a closer
/// approach.
template <bool is_linear, bool has_tables, class Isochore, class T, int n, class Function>
Vec<T, n> temperatures_for(const Vec<Isochore, n> &isochores, const Vec<T, n> &wanted, const Vec<T, n> &guesses,
                           const Function &function) {
  if constexpr (is_linear) {
    return Vec<T, n>::from([&](int i) -> T {
      const Bend<T> at = function(isochores[i], T(0.));
      return (wanted[i] - at.value) * at.per_slope;
    });
  } else {
    constexpr int quick_steps = 8;
    Vec<T, n> found = guesses;
    CRKFR_NO_UNROLL for (int count = 0; count < quick_steps; ++count) {
      [[maybe_unused]] Mask rises = all_lanes(), is_near = rises;
      for_each_index<n>([&](int i) {
        const Bend<T> at = function(isochores[i], found[i]);
        const T step = step_towards(wanted[i], at);
        found[i] = min(max(T(found[i] + step), T(0.25 * found[i])), T(4. * found[i]));
        if constexpr (std::is_same_v<T, Simd>) {
          rises = rises & (at.per_slope > Simd(0.));
          is_near = is_near & (abs(step) < (has_tables ? 1e-7 : 1e-4) * found[i]);
        }
      });
      if constexpr (std::is_same_v<T, Simd>) {
        if (!all(rises)) break;
        if (all(is_near)) return found;
      }
    }
    if constexpr (std::is_same_v<T, Simd>)
      for_each_index<n>(
          [&](int i) { found[i] = bracketed_temperature(isochores[i], wanted[i], guesses[i], function); });
    return found;
  }
}

}  // namespace crkfr
