// What the header that is written for a system of formulas needs, beside the usual functions. As in formulas, a
// condition is a number that is 0 if it is false.
#pragma once

#include "crkfr/equations/system.h"
#include "crkfr/numerics/dual.h"

namespace crkfr {

/// What a comparison looks at.
template <class T>
const T &value_of(const T &x) {
  return x;
}
inline Simd value_of(const Dual &x) { return x.val(); }

template <class T>
T is_less(const T &a, const T &b) {
  return select(value_of(a) < value_of(b), T(1.), T(0.));
}

template <class T>
T is_equal(const T &a, const T &b) {
  return select(value_of(a) == value_of(b), T(1.), T(0.));
}

template <class T>
T choose(const T &condition, const T &if_true, const T &if_false) {
  return select(value_of(condition) == value_of(T(0.)), if_false, if_true);
}

template <class T>
T raised(const T &base, const T &exponent) {
  return pow(base, exponent);
}
/// Sacado's own branches on values.
inline Dual raised(const Dual &base, const Dual &exponent) {
  const Simd x = base.val(), y = exponent.val(), value = pow(x, y), zero(0.);
  const Simd by_base = xsimd::select(base.dx(0) == zero, zero, y * pow(x, y - 1.) * base.dx(0));
  return dual(value, by_base + xsimd::select(exponent.dx(0) == zero, zero, value * log(x) * exponent.dx(0)));
}

/// The indicator of a system with nothing positive. The roughness of a variable that passes through 0 is measured
/// against the largest size that it has at the start.
template <int n>
class SizedIndicator {
 public:
  SizedIndicator() { weights.fill(1); }

  /// A variable that starts at 0 is left out. If all do, each cell is measured against itself.
  void set_sizes(const std::vector<double> &sizes) {
    if (std::all_of(sizes.begin(), sizes.end(), [](double size) { return size == 0; })) return;
    for (int v = 0; v < n; ++v) {
      weights[v] = sizes[v] > 0 ? 1 / sizes[v] : 0;
      offsets[v] = sizes[v] > 0 ? 3 : 0;
    }
  }

  /// With squares, since the variables of a wave may cancel in a sum.
  Simd operator()(const Vec<Simd, n> &u) const {
    const auto scaled = Vec<Simd, n>::from([&](int v) { return weights[v] * u[v] + offsets[v]; });
    return dot(scaled, scaled);
  }

 private:
  std::array<double, n> weights = {}, offsets = {};
};

}  // namespace crkfr
