#include "crkfr/numerics/noise.h"

#include <cmath>
#include <cstdint>
#include <cstring>

namespace crkfr {
namespace {

/// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
std::uint64_t scrambled(std::uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return bits ^ bits >> 31;
}

}  // namespace

double noise(const double *arguments, int count) {
  constexpr int dropped_bits = 20;
  std::uint64_t state = 0;
  for (int i = 0; i < count; ++i) {
    const double value = std::abs(arguments[i]) < 1e-14 ? 0 : arguments[i];
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof(bits));
    state = scrambled(state + 0x9e3779b97f4a7c15 + ((bits + (1U << (dropped_bits - 1))) >> dropped_bits));
  }
  return std::ldexp(static_cast<double>(state >> 11), -52) - 1;
}

}  // namespace crkfr
