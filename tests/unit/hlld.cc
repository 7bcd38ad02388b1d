#include <gtest/gtest.h>

#include "crkfr/equations/mhd.h"
#include "systems.h"

namespace crkfr {
namespace {

using System = Mhd<3>;
using State = Vec<Simd, 9>;
using Checks = SystemChecks<System>;

class Hlld : public testing::Test {
 protected:
  Hlld() { system.cleaning_speed = 0; }

  /// Rusanov's flux with the correction, between two sets of primitive variables.
  template <class N>
  State flux(const State &left, const State &right, const N &n) const {
    const State u = system.conserved(left), u_right = system.conserved(right);
    const auto a = system.point(u), b = system.point(u_right);
    const auto speed_of = [&](const auto &at) {
      return system.flow_speed(at, n) + system.wave_speed(at, unit(n)) * length(n);
    };
    const Simd speed = max(speed_of(a), speed_of(b));
    return mean(system.flux(a, n), system.flux(b, n)) - (0.5 * speed) * (u_right - u) +
           system.face_correction(Contact(), a, b, n, speed);
  }

  template <class N>
  State exact_flux(const State &primitives, const N &n) const {
    return system.flux(system.point(system.conserved(primitives)), n);
  }

  State random_primitives() { return system.primitive(system.point(checks.random_state())); }

  System system = make_system<System>();
  Checks checks = Checks(system, 1);
};

/// An isolated wave's flux is that of the side from which it comes.
State upwind(const Simd &speed, const State &left, const State &right) {
  return State::from([&](int v) { return select(speed > Simd(0.), left[v], right[v]); });
}

TEST_F(Hlld, AContactIsExact) {
  for (int trial = 0; trial < 20; ++trial) {
    const State left = random_primitives();
    State right = left;
    right[0] = random_primitives()[0];
    const auto n = checks.random_normal();
    const State exact = upwind(dot(left.part<3>(1), n), exact_flux(left, n), exact_flux(right, n));
    EXPECT_LT(Checks::difference(flux(left, right, n), exact), 1e-13);
  }
}

TEST_F(Hlld, ARotationalDiscontinuityIsExact) {
  for (int trial = 0; trial < 40; ++trial) {
    const double sense = trial % 2 == 0 ? 1 : -1;
    State left = random_primitives();
    // A weak normal field, so that the fast wave is well apart from this one.
    left[5] *= 0.5;
    State right = left;
    right[6] = 0.6 * left[6] - 0.8 * left[7];
    right[7] = 0.8 * left[6] + 0.6 * left[7];
    const Simd root = sqrt(left[0]);
    for (const int d : {1, 2}) right[1 + d] -= sense * (right[5 + d] - left[5 + d]) / root;
    const Axis<0> n;
    const State exact = upwind(left[1] + sense * left[5] / root, exact_flux(left, n), exact_flux(right, n));
    EXPECT_LT(Checks::difference(flux(left, right, n), exact), 1e-13);
  }
}

TEST_F(Hlld, BothSidesAgreeAndTheNormalFieldKeepsRusanovsDamping) {
  for (int trial = 0; trial < 20; ++trial) {
    const State left = random_primitives(), right = random_primitives();
    const auto n = checks.random_normal();
    EXPECT_LT(Checks::difference(flux(left, right, n), Simd(-1.) * flux(right, left, Simd(-1.) * n)), 1e-13);
    const State correction = system.face_correction(Contact(), system.point(system.conserved(left)),
                                                    system.point(system.conserved(right)), n, Simd(20.));
    EXPECT_LT(Checks::worst(dot(correction.part<3>(5), n)) + Checks::worst(correction[8]), 1e-13);
  }
}

}  // namespace
}  // namespace crkfr
