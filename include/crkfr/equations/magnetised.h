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
