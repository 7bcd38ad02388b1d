// a^b as 2^(b log₂ a), for laws such as a viscosity's. The library's takes three times as long, since it provides for
// every special case, and its operations wait for one another.
#pragma once

#include "crkfr/numerics/simd.h"

#include <array>
#include <cstdint>

namespace crkfr {
namespace powers {

using Bits = std::uint64_t __attribute__((vector_size(sizeof(Simd))));
constexpr int fraction_bits = 52;
constexpr std::uint64_t bits_of_one = 0x3ff0000000000000, bits_of_root_of_half = 0x3fe6a09e667f3bcd,
                        bits_of_two_to_52 = 0x4330000000000000;

template <class To, class From>
To same_bits(const From &from) {
  To to;
  __builtin_memcpy(static_cast<void *>(&to), &from, sizeof(to));
  return to;
}

/// Σ c[first + i] x^i by Estrin's scheme, whose chains of dependent operations are short.
template <int first, int count>
Simd series(const double *c, const std::array<Simd, 4> &x_1_2_4_8) {
  constexpr int level = count > 8 ? 3 : count > 4 ? 2 : count > 2 ? 1 : 0, half = 1 << level;
  if constexpr (count == 1)
    return Simd(c[first]);
  else
    return series<first, half>(c, x_1_2_4_8) + x_1_2_4_8[level] * series<first + half, count - half>(c, x_1_2_4_8);
}

template <std::size_t count>
Simd series(const std::array<double, count> &c, const Simd &x) {
  const Simd x2 = x * x, x4 = x2 * x2;
  return series<0, count>(c.data(), {x, x2, x4, x4 * x4});
}

/// The Taylor series of 2^x in x, and of log₂((1 + s)/(1 − s))/s in s².
constexpr auto of_exp2 = [] {
  std::array<double, 13> c = {1};
  for (int i = 1; i < 13; ++i) c[i] = c[i - 1] * M_LN2 / i;
  return c;
}();
constexpr auto of_log2 = [] {
  std::array<double, 10> c = {};
  for (int i = 0; i < 10; ++i) c[i] = 2 * M_LOG2E / (2 * i + 1);
  return c;
}();

/// Of a positive number, as 2^e m with m between √½ and √2.
inline Simd binary_logarithm(const Simd &x) {
  const Bits bits = same_bits<Bits>(x), biased = (bits + (bits_of_one - bits_of_root_of_half)) >> fraction_bits;
  const Simd e = same_bits<Simd>(biased | bits_of_two_to_52) - (0x1p52 + 1023);
  const Simd m = same_bits<Simd>(bits - (biased << fraction_bits) + bits_of_one), s = (m - 1.) / (m + 1.);
  return e + s * series(of_log2, s * s);
}

/// Adding 1.5 × 2^52 rounds, and leaves the whole number in the last bits.
inline Simd two_to_the(const Simd &y) {
  const Simd shifted = y + 0x1.8p52, rest = y - (shifted - 0x1.8p52);
  return same_bits<Simd>(same_bits<Bits>(series(of_exp2, rest)) + (same_bits<Bits>(shifted) << fraction_bits));
}

__attribute__((noinline)) inline Simd of_any(Simd a, Simd b) { return select(b == Simd(0.), Simd(1.), pow(a, b)); }

}  // namespace powers

/// Its error is a few roundings of b log₂ a.
inline Simd real_power(const Simd &a, const Simd &b) {
  if constexpr (is_single) return powers::of_any(a, b);
  const Mask is_plain = (a > Simd(1e-30)) & (a < Simd(1e30)) & (abs(b) < Simd(10.));
  const Simd plain = powers::two_to_the(b * powers::binary_logarithm(a));
  return __builtin_expect(all(is_plain), 1) ? plain : select(is_plain, plain, powers::of_any(a, b));
}

}  // namespace crkfr
