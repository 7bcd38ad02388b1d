// The changes of state of any gas, from its enthalpy and its speed of sound.
#include "crkfr/gases/thermodynamics.h"

namespace crkfr {
namespace {

// The counts are fixed, so that the results are smooth enough for the steady solver's differences.
constexpr int steps_on_isentrope = 3, steps_of_newton = 4;

}  // namespace

Simd *Thermodynamics::copy_of(const Simd *w, SimdArray &room) const {
  room.assign(w, w + physics.variables.size());
  return room.data();
}

void Thermodynamics::expand(Simd *w, const Simd &new_pressure) const {
  compress(w, exp(log(new_pressure / w[pressure()]) / exponent(w)));
  w[pressure()] = new_pressure;
}

/// dp = ρ dh and dρ = dp/c², by the classical Runge–Kutta method.
void Thermodynamics::accelerate(Simd *w, const Simd &kinetic_energy) const {
  using Pair = Vec<Simd, 2>;
  const Simd step = -kinetic_energy / static_cast<Real>(steps_on_isentrope);
  const auto move = [&](const Pair &by, Simd *gas) {
    compress(gas, 1. + by[0] / density(gas));
    gas[pressure()] += by[1];
  };
  for (int i = 0; i < steps_on_isentrope; ++i) {
    Pair change = Pair::zero(), sum = change;
    for (const auto &[share, weight] : {std::pair(0., 1.), {0.5, 2.}, {0.5, 2.}, {1., 1.}}) {
      Simd *gas = copy_of(w, on_isentrope);
      move(Simd(share) * change, gas);
      const Simd rise = density(gas) * step;
      change = {{rise / thermal(gas).sound_squared, rise}};
      sum += Simd(weight / 6) * change;
    }
    move(sum, w);
  }
}

Simd Thermodynamics::choking_speed(const Simd *w) const {
  const Simd n = exponent(w);
  return sqrt(2. * n / (n + 1.) * w[pressure()] / density(w));
}

void Thermodynamics::cool_by_speed(Simd *w, const Simd &total_enthalpy, const Simd &mass_flux) const {
  for (int i = 0; i < steps_of_newton; ++i) {
    const Thermal now = thermal(w);
    const Simd speed = mass_flux / density(w), excess = now.enthalpy + 0.5 * speed * speed - total_enthalpy;
    warm_to(w, now.temperature - excess / (now.heat_capacity + speed * speed / now.temperature));
  }
}

void Thermodynamics::throttle(Simd *w, const Simd &total_temperature, const Simd &mass_flux) const {
  set_temperature(w, total_temperature);
  if (const Simd sonic = mass_flux * choking_speed(w) / exponent(w); any(sonic > w[pressure()])) {
    w[pressure()] = max(w[pressure()], sonic);
    set_temperature(w, total_temperature);
  }
  Simd enthalpy = thermal(w).enthalpy;
  cool_by_speed(w, enthalpy, mass_flux);
  // The reservoir has a higher pressure, and so another enthalpy.
  for (int i = 0; i < 2 && !is_ideal(); ++i) {
    Simd *reservoir = copy_of(w, aside);
    const Simd speed = mass_flux / density(w);
    accelerate(reservoir, -0.5 * speed * speed);
    const Thermal at_rest = thermal(reservoir);
    enthalpy += at_rest.heat_capacity * (total_temperature - at_rest.temperature);
    cool_by_speed(w, enthalpy, mass_flux);
  }
}

/// From a perfect gas's compression, Newton's method goes on to that with [h] = {1/ρ} [p].
Simd Thermodynamics::pass_shock(Simd *w, const Simd &new_pressure) const {
  const Thermal ahead = thermal(w);
  const Simd n = exponent(w), volume = 1. / density(w), rise = max(new_pressure - w[pressure()], Simd(0.)),
             strength = rise / w[pressure()];
  compress(w, (2. * n + (n + 1.) * strength) / (2. * n + (n - 1.) * strength));
  w[pressure()] += rise;
  const Simd of_perfect_gas = sqrt(ahead.sound_squared * (1. + (n + 1.) / (2. * n) * strength));
  if (is_perfect()) return of_perfect_gas;
  const auto excess = [&](const Simd *gas) {
    return thermal(gas).enthalpy - ahead.enthalpy - 0.5 * (volume + 1. / density(gas)) * rise;
  };
  constexpr double nudge = by_precision(1e-6, 1e-3);
  for (int i = 0; i < steps_of_newton; ++i) {
    Simd *denser = copy_of(w, aside);
    compress(denser, Simd(1 + nudge));
    const Simd now = excess(w);
    compress(w, 1. + min(max(nudge * now / (now - excess(denser)), Simd(-0.2)), Simd(0.2)));
  }
  const Simd squeeze = volume - 1. / density(w);
  return select(squeeze > nudge * volume, volume * sqrt(rise / squeeze), of_perfect_gas);
}

}  // namespace crkfr
