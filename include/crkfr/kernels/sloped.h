// The variables whose slopes finite volumes take, and how slopes change them.
#pragma once

#include "crkfr/equations/gas_waves.h"
#include "crkfr/kernels/face_flux.h"

namespace crkfr {

template <class System, class Point>
auto sloped(const System &system, const Point &a) {
  if constexpr (has_sloped<System>)
    return system.sloped(a);
  else
    return system.primitive(a);
}

/// The conserved variables.
template <class System, class State>
State from_sloped(const System &system, const State &w) {
  if constexpr (has_sloped<System>)
    return system.from_sloped(w);
  else
    return system.conserved(w);
}

template <class System, class State>
auto point_of_sloped(const System &system, const State &w) {
  if constexpr (System::has_implicit_temperature)
    return system.point_of(w);
  else
    return system.point(from_sloped(system, w));
}

/// A(w) s of one ideal gas, with its field and its tracers. It takes no kinetic energy from the total, so it keeps the
/// pressure of a cold gas.
template <class System, class State, class N>
State gas_wave_term(const System &system, const State &w, const State &s, const N &n) {
  constexpr int m = sizeof(System::template Point<Simd>::v) / sizeof(Simd);
  State term = wave_term_of_gas<1, m>(w, s, n, system.ideal_gas().gamma * w[m + 1]);
  if constexpr (System::has_product) {
    const auto B = w.template part<3>(5), B_slope = s.template part<3>(5);
    const auto v_slope = s.template part<m>(1);
    const Simd B_n = dot(B, n), expansion = dot(v_slope, n), volume = 1. / w[0];
    term.set_part(1, term.template part<3>(1) - (volume * B_n) * B_slope + (volume * dot(B, B_slope)) * n);
    term.set_part(5, term.template part<3>(5) + expansion * B - B_n * v_slope + (system.cleaning_speed * s[8]) * n);
    term[8] += system.cleaning_speed * dot(B_slope, n);
  }
  return term;
}

/// What the slope s along the unit normal n adds to w, where `courant` is the time over the subcell's width.
template <class System, class State, class N>
State drift_of(const System &system, const State &w, const State &s, const N &n, const Simd &courant) {
  if constexpr (n_gases<System> == 1 && System::n_working == 0) {
    return -courant * gas_wave_term(system, w, s, n);
  } else if constexpr (has_wave_term<System>) {
    return -courant * system.wave_term(w, s, n);
  } else {
    const State u = from_sloped(system, w), half = Simd(0.5) * s;
    const auto centre = system.point(u), lower = system.point(from_sloped(system, w - half)),
               upper = system.point(from_sloped(system, w + half));
    RateOf<System> change = system.flux(upper, n) - system.flux(lower, n);
    if constexpr (System::has_product)
      change += Simd(2.) * (system.product(Central(), centre, upper, n) - system.product(Central(), centre, lower, n));
    // A central difference, so that the drifts of several directions and of the sources add up.
    const State step = resized<System::n_variables>((0.5 * courant) * change);
    return sloped(system, system.point(u - step)) - sloped(system, system.point(u + step));
  }
}

}  // namespace crkfr
