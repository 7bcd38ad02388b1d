// What the systems with a magnetic field and GLM divergence cleaning share.
#pragma once

#include "crkfr/equations/gas.h"

namespace crkfr {

class Magnetised : public SystemDefaults {
 public:
  static constexpr bool has_product = true, has_source = true, has_cleaning = true;

  double cleaning_factor;
  double cleaning_speed = 0;  ///< c_h

 protected:
  explicit Magnetised(Constants &constants)
      : cleaning_factor(constants.number({"Cleaning factor", "0.5",
                                          "The speed of the waves that clean the divergence of B, as a fraction of the "
                                          "largest that needs no shorter step.",
                                          Range::between(0, 1)})) {}

  static Field magnetic_field() { return {Field::magnetic, "B", "B", 3}; }
  static Field cleaning_field() { return {Field::scalar, "psi", "psi"}; }

  template <class T>
  static T field_energy(const Vec<T, 3> &B, const T &psi) {
    return 0.5 * (dot(B, B) + psi * psi);
  }

  // For field_operator.h, a system has three members. `magnetic_flux(a, n, action)` calls `action(v, value)` for the
  // field's part of the flux. `magnetic_terms(a, b, n)` are symmetric, and each is twice a mean. From their sums over a
  // line, `magnetic_rate(a, sums, n, action)` gives the sum of the field's part of f_S + N, but for a multiple of n
  // that depends on a alone. There n tells only the kind of the normals. With `has_nodal_terms`, the terms are
  // `magnetic_terms(a, n)` plus the same of b.

  /// The terms of the induction equation and of ψ, which come first.
  template <int dim, class N>
  static Vec<Simd, 4 + dim> field_terms(const Vec<Simd, 3> &induction, const Vec<Simd, 3> &B, const Simd &psi,
                                        const N &n) {
    Vec<Simd, 4 + dim> terms;
    terms.set_part(0, induction);
    terms[3] = dot(B, n);
    terms.set_part(4, components<dim>(psi * n));
    return terms;
  }

  struct FieldRate {
    Simd divergence;
    Vec<Simd, 3> B;
    Simd psi, energy;
  };

  /// V is the velocity that carries the field.
  template <int dim, class Point, int n_terms, class N>
  FieldRate field_rate(const Point &a, const Vec<Simd, 3> &V, const Vec<Simd, n_terms> &sums, const N &n) const {
    const auto slope = from_components(sums.template part<dim>(4), n);
    const Vec<Simd, 3> B = plus_wedge(sums[3] * V + Simd(cleaning_speed) * slope, sums.template part<3>(0), n);
    const Simd psi = cleaning_speed * sums[3] + dot(V, slope);
    return {sums[3], B, psi, dot(a.B, B) + a.psi * psi};
  }

  template <class T, class Action>
  static void for_components(int first, const Vec<T, 3> &values, const Action &action) {
    for_each_index<3>([&](int i) { action(first + i, values[i]); });
  }

  /// The total pressure, which is even across a current sheet. At low β it would hide slow shocks, so the field's part
  /// is capped.
  template <class T>
  static T shock_pressure(const T &p, const T &B_squared) {
    return p + min(T(0.5 * B_squared), T(4. * p));
  }

  /// The square of the fast magnetosonic speed, where B_n is the field along the unit normal.
  template <class T>
  static T fast_speed_squared(const IdealGas &gas, const Gas<T, 3> &a, const T &B_squared, const T &B_n) {
    const T sound = gas.gamma * a.p, sum = sound + B_squared;
    // Rounding can take the discriminant below zero where the sound and Alfvén speeds meet.
    const T discriminant = max(sum * sum - 4. * sound * B_n * B_n, T(0.));
    return (0.5 / a.rho) * (sum + sqrt(discriminant));
  }
};

}  // namespace crkfr
