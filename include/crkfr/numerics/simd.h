// The number type of all kernels: one cell per lane.
#pragma once

#ifdef CRKFR_EITHER_PRECISION
#error "This file is compiled once for both precisions, and cannot use the lanes. See CMakeLists.txt."
#endif

// GCC 12 warns about its own AVX-512 intrinsics: its bug 105593.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#define CRKFR_NO_UNROLL _Pragma("GCC unroll 1")
#ifdef __SANITIZE_ADDRESS__
// Instrumenting flattened and unrolled kernels would take many minutes.
#define CRKFR_UNROLL
#define CRKFR_UNROLL_BY_4
#define CRKFR_KERNEL
#else
#define CRKFR_UNROLL _Pragma("GCC unroll 32")
#define CRKFR_UNROLL_BY_4 _Pragma("GCC unroll 4")
// Marks a hot loop: all that it calls is inlined, so that systems need no annotations. Avoid
// always_inline below it, at which GCC stops flattening.
#define CRKFR_KERNEL __attribute__((flatten, noinline))
#endif

namespace crkfr {

/// What the lanes hold. Time, geometry, totals and files are double in either program.
#ifdef CRKFR_SINGLE
using Real = float;
#else
using Real = double;
#endif
constexpr bool is_single = sizeof(Real) < sizeof(double);
constexpr double rounding_of_lanes = std::numeric_limits<Real>::epsilon();

/// For a tolerance, or another number that depends on the lanes' precision.
template <class T>
constexpr T by_precision(T for_double, T for_single) {
  return is_single ? for_single : for_double;
}

using Simd = xsimd::batch<Real>;
using Mask = Simd::batch_bool_type;
using SimdArray = std::vector<Simd>;

constexpr int lanes = static_cast<int>(Simd::size);

// With these, one pointwise formula serves doubles too. The other types bring their own.
using std::abs, std::exp, std::log, std::sqrt;
inline double max(double a, double b) { return std::max(a, b); }
inline double min(double a, double b) { return std::min(a, b); }
inline double select(bool condition, double a, double b) { return condition ? a : b; }
inline bool any(bool condition) { return condition; }

inline Real &lane(Simd &x, int l) { return reinterpret_cast<Real *>(&x)[l]; }
inline double lane(const Simd &x, int l) { return reinterpret_cast<const Real *>(&x)[l]; }

/// A mask whose lane l is bit l.
inline Mask mask_of(unsigned bits) {
  Simd flags(0.);
  for (int l = 0; l < lanes; ++l) lane(flags, l) = (bits >> l) & 1U;
  return flags > Simd(0.);
}

inline unsigned bits_of(const Mask &mask) {
  const Simd flags = select(mask, Simd(1.), Simd(0.));
  unsigned bits = 0;
  for (int l = 0; l < lanes; ++l) bits |= lane(flags, l) > 0 ? 1U << l : 0;
  return bits;
}

/// Calls `action` with the place of each bit that is set.
template <class Action>
void for_each_bit(unsigned bits, const Action &action) {
  for (; bits != 0; bits &= bits - 1) action(__builtin_ctz(bits));
}

inline Mask all_lanes() { return Simd(0.) == Simd(0.); }

inline double largest(const Simd &x) {
  double result = lane(x, 0);
  for (int l = 1; l < lanes; ++l) result = std::max(result, lane(x, l));
  return result;
}

inline double smallest(const Simd &x) { return -largest(-x); }
/// xsimd has renamed its own.
inline double sum_of_lanes(const Simd &x) {
  double sum = lane(x, 0);
  for (int l = 1; l < lanes; ++l) sum += lane(x, l);
  return sum;
}

/// The number of batches that hold `count` items.
constexpr int batches_for(int count) { return (count + lanes - 1) / lanes; }

}  // namespace crkfr
