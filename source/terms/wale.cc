// The wall-adapting local eddy viscosity of Nicoud and Ducros (1999): ν_t = (c Δ)² |Q|³/(|S|⁵ + |Q|^(5/2)), with S the
// rate of strain, and Q the symmetric part of (∇v)² without its trace.
#include "crkfr/terms/eddy_viscosity.h"

namespace crkfr {
namespace {

/// Of the symmetric part, given the entries.
template <class Entry>
Simd squared_norm(const Vec<Simd, 3> &diagonal, const Entry &entry) {
  const Vec<Simd, 3> sums = {{entry(0, 1) + entry(1, 0), entry(1, 2) + entry(2, 1), entry(2, 0) + entry(0, 2)}};
  return dot(diagonal, diagonal) + 0.5 * dot(sums, sums);
}

struct Wale {
  static Simd viscosity(const ResolvedVelocity &v) {
    constexpr double c = 0.5;
    const ResolvedVelocity::Tensor &g = v.gradient;
    const auto once = [&](int i, int j) { return g[i][j]; };
    const auto twice = [&](int i, int j) { return g[i][0] * g[0][j] + g[i][1] * g[1][j] + g[i][2] * g[2][j]; };
    const Simd third_of_trace = (1. / 3) * (twice(0, 0) + twice(1, 1) + twice(2, 2));
    // Times Δ, a gradient is a speed, whose sixth power is in range whatever the unit of length.
    const Simd area = v.width * v.width;
    const Simd s = area * squared_norm(Vec<Simd, 3>::from([&](int i) { return once(i, i); }), once);
    const Simd q_squared =
        area * (area * squared_norm(Vec<Simd, 3>::from([&](int i) { return twice(i, i) - third_of_trace; }), twice));
    const Simd q = sqrt(q_squared);
    return (c * c) * v.width * (q * q_squared / never_zero(s * s * sqrt(s) + q_squared * sqrt(q)));
  }
};

const EddyModelRegistration<Wale> registration("wale");

}  // namespace
}  // namespace crkfr
