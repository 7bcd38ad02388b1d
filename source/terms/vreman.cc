// The eddy viscosity of Vreman (2004): ν_t = c √(B/|∇v|²), with B the second invariant of Σ_d a_d ⊗ a_d, and a_d the
// change of v over the filter width of direction d.
#include "crkfr/terms/eddy_viscosity.h"

namespace crkfr {
namespace {

struct Vreman {
  static Simd viscosity(const ResolvedVelocity &v) {
    constexpr double c = 0.07;
    // B is a sum of squares by Cauchy and Binet. So it cannot be negative, and in a plain shear no rounding is left.
    Simd invariant(0.), size(0.);
    for_each_index<3>([&](int d) {
      const Vec<Simd, 3> area = cross(v.changes[d], v.changes[(d + 1) % 3]);
      invariant += dot(area, area);
      size += dot(v.gradient[d], v.gradient[d]);
    });
    return c * sqrt(invariant / never_zero(size));
  }
};

const EddyModelRegistration<Vreman> registration("vreman");

}  // namespace
}  // namespace crkfr
