// The HLLC flux (Toro, Spruce and Speares, 1994): a contact between two sound waves, for any equation of state.
//
// Each side keeps its own inertia in it. Rusanov's flux less the damping of the slow waves has not: it pushes the light
// side of a contact with a mean density, and is unstable from a ratio of about 30.
#pragma once

#include "crkfr/equations/system.h"

namespace crkfr {

/// Between the states a and b, where n points from a to b. All speeds are times the length of n.
template <class N>
class HllcFan {
 public:
  /// The points have `rho`, `v` and `p`.
  template <class Point>
  HllcFan(const Point &a, const Point &b, const Simd &sound_squared_a, const Simd &sound_squared_b, const N &normal)
      : n(normal), v_a(dot(a.v, n)), v_b(dot(b.v, n)) {
    const auto area_squared = squared_length(n);
    const Simd c_a = sqrt(sound_squared_a * area_squared), c_b = sqrt(sound_squared_b * area_squared);
    const Simd wave_a = min(v_a - c_a, v_b - c_b), wave_b = max(v_a + c_a, v_b + c_b);
    const Simd mass_a = a.rho * (wave_a - v_a), mass_b = b.rho * (wave_b - v_b);
    const Simd contact = ((b.p - a.p) * area_squared + mass_a * v_a - mass_b * v_b) / (mass_a - mass_b);
    // Beside a strong shock, a boundary may show a state that is not admissible. A NaN fails these too.
    is_in_order = (min(a.rho, b.rho) > Simd(0.)) & (c_a + c_b > Simd(0.)) & (wave_a < contact) & (contact < wave_b);

    is_from_a = contact > Simd(0.);
    const Simd wave = select(is_from_a, min(wave_a, Simd(0.)), max(wave_b, Simd(0.))), v = select(is_from_a, v_a, v_b);
    const Simd per_gap = 1. / ((wave - contact) * area_squared);
    const Simd lead = wave * (contact - v) * per_gap, push = select(is_from_a, mass_a, mass_b) * lead;
    velocity = v + lead * area_squared;
    pressure = push + select(is_from_a, Simd(0.5), Simd(-0.5)) * (a.p - b.p);
    power = push * contact + carried(a.p, b.p);
  }

  /// What `face_correction` gives: this flux less Rusanov's with λ = `speed`. The momentum has `m` components from the
  /// place `momentum` on, the energy follows it, and all other variables are densities. It is 0 where the waves are not
  /// in order.
  template <int momentum, int m, int size>
  Vec<Simd, size> correction(const Vec<Simd, size> &u_a, const Vec<Simd, size> &u_b, const Simd &speed) const {
    auto beyond_central = Vec<Simd, size>::from([&](int i) { return carried(u_a[i], u_b[i]); });
    beyond_central.set_part(momentum, beyond_central.template part<m>(momentum) + pressure * n);
    beyond_central[momentum + m] += power;
    return Vec<Simd, size>::from(
        [&](int i) { return if_in_order(beyond_central[i] + (0.5 * speed) * (u_b[i] - u_a[i])); });
  }

  /// The same for a share φ of the volume. It is the mean of what the two sides see, each of which also has ∓½ `slip`
  /// times the jump of φ.
  Simd correction_of_share(const Simd &jump, const Simd &speed) const {
    return if_in_order((0.5 * (speed - select(is_from_a, velocity, -velocity)) - 0.25 * (v_b - v_a)) * jump);
  }

  /// How much faster than {v}·n the volume passes through the face.
  Simd slip() const { return if_in_order(velocity - mean(v_a, v_b)); }

 private:
  /// The flux of a density, less the central one.
  Simd carried(const Simd &of_a, const Simd &of_b) const {
    const Simd from_a = select(is_from_a, velocity, Simd(0.));
    return (from_a - 0.5 * v_a) * of_a + (velocity - from_a - 0.5 * v_b) * of_b;
  }
  Simd if_in_order(const Simd &value) const { return select(is_in_order, value, Simd(0.)); }

  N n;
  Simd v_a, v_b;
  Mask is_in_order, is_from_a;
  /// That at which the side that the contact comes from passes through the face.
  Simd velocity;
  /// The face's pressure and its work, less the central flux's.
  Simd pressure, power;
};

}  // namespace crkfr
