// Keeps the fluxes through a face within what the cells on its sides hold of each stock. See equations/stocks.h.
#pragma once

#include "crkfr/equations/stocks.h"
#include "crkfr/equations/system.h"

namespace crkfr {

/// Whether the system has members `face_slip(kind, a, b, n)`, by which the volume passes through a face faster than
/// {v}·n, and `product_at(a, b, velocity)`, which is what a then sees more.
template <class System, class = void>
inline constexpr bool has_face_slip = false;
template <class System>
inline constexpr bool has_face_slip<System, std::void_t<decltype(&System::template face_slip<Axis<0>>)>> = true;

template <class System, class Point>
auto velocity_of([[maybe_unused]] const System &system, const Point &a) {
  if constexpr (has_bulk<System>)
    return system.bulk(a).v;
  else
    return a.v;
}

/// One side of a face at one node.
template <class System>
struct Supply {
  const Vec<Simd, System::n_variables> &state;
  /// σ, times the normal's length.
  const Simd &speed;
  /// See limiters/stocks.cc.
  const Simd *stocks;
};

/// `flux` is without the product, and along the outward normal `sign` · n. A side may lose a stock at the speed at
/// which Rusanov's flux would let it flow into a vacuum, since those speeds together set the step. The volume passes
/// through the face by `slip` faster than the mean of the two sides' velocities.
template <class System, class Flux, class N>
Flux rationed([[maybe_unused]] const System &system, const Flux &flux, [[maybe_unused]] const Supply<System> &own,
              [[maybe_unused]] const Supply<System> &other, [[maybe_unused]] const N &n,
              [[maybe_unused]] const Simd &sign, [[maybe_unused]] const Simd &slip = Simd(0.)) {
  if constexpr (constexpr int count = System::n_stocks; count > 0) {
    const auto a = system.point(own.state), b = system.point(other.state);
    const Simd v_a = sign * dot(velocity_of(system, a), n), v_b = sign * dot(velocity_of(system, b), n);
    const Rations<count> rations = {max(Simd(0.), own.speed + v_a) * *as_vectors<count>(own.stocks),
                                    max(Simd(0.), other.speed - v_b) * *as_vectors<count>(other.stocks)};
    if constexpr (has_face_slip<System>) {
      // What the two sides' products have in common passes through the face as a flux does.
      const Flux shared = system.product_at(a, b, 0.5 * (v_b - v_a));
      return system.rationed(flux + shared, a, b, mean(v_a, v_b) + slip, rations) - shared;
    } else {
      return system.rationed(flux, a, b, mean(v_a, v_b), rations);
    }
  } else {
    return flux;
  }
}

/// A quick test, which no cell passes that `confine` would change.
template <class System>
Mask may_lack_stock(const System &system, ConstNodes u, double least_share) {
  auto least = system.stocks(u.vector<System::n_variables>(0)), most = least;
  for (int node = 1; node < u.n_nodes(); ++node) {
    const auto stocks = system.stocks(u.vector<System::n_variables>(node));
    for_each_place<System::n_stocks>([&](int i) {
      least[i] = min(least[i], stocks[i]);
      most[i] = max(most[i], stocks[i]);
    });
  }
  Mask is_low = !all_lanes();
  for_each_place<System::n_stocks>([&](int i) {
    is_low = is_low | (least[i] < (System::least_stock > 0 ? least_share * max(most[i], Simd(0.)) : Simd(0.)));
  });
  return is_low;
}

}  // namespace crkfr
