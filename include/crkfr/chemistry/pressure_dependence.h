// The factor by which a third body or the pressure multiplies a reaction's rate, both ways.
#pragma once

#include "crkfr/mechanisms/mechanism.h"
#include "crkfr/numerics/simd.h"

namespace crkfr {

struct Temperature {
  explicit Temperature(const Simd &kelvin) : value(kelvin), logarithm(log(kelvin)), inverse(1. / kelvin) {}

  /// d ln k/dT
  Simd growth_of(const Arrhenius &rate) const { return inverse * (rate.exponent + rate.activation * inverse); }
  Simd rate_of(const Arrhenius &rate) const {
    return rate.factor * exp(rate.exponent * logarithm - rate.activation * inverse);
  }

  Simd value, logarithm, inverse;
};

/// With its derivative by the third body's concentration, and that of its logarithm by T.
struct RateFactor {
  Simd value, by_third_body, growth;
};

/// A rate that is given by pressures counts as 1 without this, and has all species as its third body.
RateFactor pressure_factor(const Reaction &reaction, const Temperature &temperature, const Simd &third_body);

}  // namespace crkfr
