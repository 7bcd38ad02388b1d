// Takes an amount from a whole line of nodes, which changes the cell's mean as taking it from one end would.
#pragma once

#include "crkfr/kernels/face_flux.h"

namespace crkfr {

/// Evenly, or where there are interfaces by mass: a share of what the water has too much would throw the air about.
template <int d, class System, class Metric, class State>
void spread_along_line([[maybe_unused]] const System &system, const Element &element, Metric metric,
                       [[maybe_unused]] const State *u, int first, const RateOf<System> &amount, State *rate) {
  const int n = element.n, step = power(n, d);
  if constexpr (System::has_interfaces && has_bulk<System>) {
    const auto density = [&](int p) { return system.bulk(system.point(u[first + p * step])).rho; };
    Simd mass(0.);
    for (int p = 0; p < n; ++p) mass += element.line.weights[p] * density(p);
    const Simd per_mass = 1. / mass;
    for (int p = 0, node = first; p < n; ++p, node += step)
      rate[node] -= (metric.scale(d, node) * density(p) * per_mass) * amount;
  } else {
    for (int node = first; node < first + n * step; node += step) rate[node] -= metric.scale(d, node) * amount;
  }
}

}  // namespace crkfr
