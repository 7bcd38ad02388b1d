// The inner waves of the HLLD flux (Miyoshi and Kusano, 2005): a contact between two rotational waves.
#pragma once

#include "crkfr/equations/gas.h"

namespace crkfr {

/// Between two states whose fast waves are taken to travel at ∓λ, as in Rusanov's flux. Both get the mean normal field,
/// so the jumps of that and of ψ are in no inner wave.
template <class T>
class HlldFan {
 public:
  /// (ρ, m, E) and B.
  struct Correction {
    Vec<T, 5> fluid;
    Vec<T, 3> B;
  };

  /// HLLD's flux less Rusanov's, which is ½ Σ (λ − |S|) Δu over the inner waves. `n` is a unit normal. It is 0 where
  /// the waves are not in order.
  template <class Point, class N>
  static Correction correction(const IdealGas &gas, const Point &a, const Point &b, const N &n, const T &speed) {
    const T B_n = 0.5 * dot(a.B + b.B, n);
    const Side left = side(a, n, -speed), right = side(b, n, speed);
    const T contact = (right.mass_flux * right.v_n - left.mass_flux * left.v_n - right.pressure + left.pressure) /
                      (right.mass_flux - left.mass_flux);
    const Star l = star(gas, left, contact, B_n), r = star(gas, right, contact, B_n);

    // The tangential velocity and field between the rotational waves.
    const T per_roots = 1. / (l.root + r.root), sign = select(B_n < T(0.), T(-1.), T(1.));
    const Vec<T, 3> v = per_roots * (l.root * l.v + r.root * r.v + sign * (r.B - l.B));
    const Vec<T, 3> B = per_roots * (l.root * r.B + r.root * l.B + (sign * l.root * r.root) * (r.v - l.v));

    const T per_product = abs(B_n) / (l.root * r.root);
    const T left_speed = contact - per_product * r.root, right_speed = contact + per_product * l.root;
    const auto in_order = (left.mass_flux < T(0.)) & (right.mass_flux > T(0.)) & (abs(contact) < speed) &
                          (min(a.rho, b.rho) > T(0.)) & (min(a.p, b.p) > T(0.));
    const auto excess = [&](const T &wave) { return 0.5 * max(speed - abs(wave), T(0.)); };
    const T middle = excess(contact), on_left = excess(left_speed) - middle, on_right = excess(right_speed) - middle;

    // The three jumps add up to that between the two star states.
    const Vec<T, 3> left_momentum = (on_left * l.rho) * (v - l.v), right_momentum = (on_right * r.rho) * (r.v - v);
    const T work = dot(v, B), mass = middle * (r.rho - l.rho);
    const T energy = middle * (r.energy - l.energy) +
                     sign * (on_left * l.root * (work - l.work) + on_right * r.root * (work - r.work));
    const Vec<T, 3> momentum =
        (middle * r.rho) * r.v - (middle * l.rho) * l.v + left_momentum + right_momentum + (mass * contact) * n;
    const Vec<T, 3> field = middle * (r.B - l.B) + on_left * (B - l.B) + on_right * (r.B - B);
    const Vec<T, 5> fluid = gas_vector(mass, momentum, energy);
    return {Vec<T, 5>::from([&](int i) { return select(in_order, fluid[i], T(0.)); }),
            Vec<T, 3>::from([&](int i) { return select(in_order, field[i], T(0.)); })};
  }

 private:
  /// Its vectors are tangential. The pressure is the gas's and the tangential field's.
  struct Side {
    T rho, v_n;
    Vec<T, 3> v, B;
    T gas_pressure, pressure, speed;
    T mass_flux;  ///< ρ (S − v_n)
  };

  /// Behind a fast wave.
  struct Star {
    T rho, root;
    Vec<T, 3> v, B;
    T work;    ///< v·B
    T energy;  ///< without the normal field's
  };

  template <class Point, class N>
  static Side side(const Point &a, const N &n, const T &speed) {
    const T v_n = dot(a.v, n);
    const Vec<T, 3> B = tangential(a.B, n);
    return {a.rho, v_n, tangential(a.v, n), B, a.p, a.p + 0.5 * dot(B, B), speed, a.rho * (speed - v_n)};
  }

  static Star star(const IdealGas &gas, const Side &a, const T &contact, const T &B_n) {
    const T gap = a.speed - contact, push = contact - a.v_n, inertia = a.mass_flux * gap;
    // Where the fast and the rotational wave meet, the tangential field vanishes with this divisor.
    const T divisor = max(inertia - B_n * B_n, 0.05 * inertia);
    const T per_both = 1. / (divisor * gap), per_gap = per_both * divisor, turn = push * (per_both * gap);
    const Vec<T, 3> v = a.v - (B_n * turn) * a.B, B = (1. + a.mass_flux * turn) * a.B;
    const T rho = a.mass_flux * per_gap, work = dot(v, B);
    const T energy = gas.heat_capacity * a.gas_pressure + (a.pressure - a.gas_pressure) +
                     0.5 * a.rho * (a.v_n * a.v_n + dot(a.v, a.v));
    const T power = (a.pressure + a.mass_flux * push) * contact - a.pressure * a.v_n + B_n * (dot(a.v, a.B) - work);
    return {rho, sqrt(rho), v, B, work, ((a.speed - a.v_n) * energy + power) * per_gap};
  }
};

}  // namespace crkfr
