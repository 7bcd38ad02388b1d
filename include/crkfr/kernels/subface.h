// The flux between the edges of two subcells, and the product from there to their centres.
#pragma once

#include "crkfr/kernels/sloped.h"

namespace crkfr {

template <class System>
struct SubcellEdge {
  Vec<Simd, System::n_variables> w, u;
  typename System::template Point<Simd> point;
};

/// The normal points from the lower edge to the upper one.
template <class System, class FaceFlux, class N>
class SubfaceFlux {
  using Edge = SubcellEdge<System>;
  using Point = typename System::template Point<Simd>;
  using Rate = RateOf<System>;

 public:
  /// `damping` is how far the flux is Rusanov's.
  SubfaceFlux(const System &equations, const Edge &lower, const Edge &upper, const N &normal, const Simd &damping)
      : system(equations),
        low(lower),
        high(upper),
        n(normal),
        a(passing(low, high)),
        b(passing(high, low)),
        speed_a(signal_speed(system, a.point, n)),
        speed_b(signal_speed(system, b.point, n)) {
    const Simd speed = max(speed_a, speed_b);
    flux = volume_flux<Central>(system, a.point, b.point, n) - (0.5 * speed) * damped_jump(system, a.u, b.u);
    if constexpr (!std::is_same_v<FaceFlux, Rusanov>) {
      flux += (1. - damping) * system.face_correction(FaceFlux(), a.point, b.point, n, speed);
      if constexpr (has_face_slip<System>) slip = (1. - damping) * system.face_slip(FaceFlux(), a.point, b.point, n);
    }
  }

  /// The flux, within the stocks of the two sides.
  Rate within(const Simd *stocks_a, const Simd *stocks_b) const {
    return rationed(system, flux, {a.u, speed_a, stocks_a}, {b.u, speed_b, stocks_b}, n, Simd(1.), slip);
  }

  /// What the centre of the lower (0) or the upper (1) subcell sees beyond the flux.
  template <int side>
  Rate product_for(const Point &centre) const {
    [[maybe_unused]] const Point &own = side == 0 ? low.point : high.point;
    if constexpr (n_gases < System >> 0) {
      return Simd(2.) * product_jump(system, centre, system.point(from_sloped(system, mean(low.w, high.w))), n);
    } else if constexpr (has_face_slip<System>) {
      // A carried share passes at the flux's own velocity, and is measured against the centre's.
      const Simd v_a = dot(a.point.v, n), v_b = dot(b.point.v, n), velocity = mean(v_a, v_b) + slip;
      return system.product_at(a.point, b.point, 0.5 * (v_b - v_a)) + system.product_at(centre, a.point, velocity) +
             system.product_at(centre, b.point, velocity);
    } else if constexpr (System::has_dry_land) {
      return path_integral(system, centre, own, n) +
             system.bank_force(own, side == 0 ? a.point : b.point, n, side == 0 ? 1. : -1.);
    } else {
      return path_integral(system, centre, own, n) +
             Simd(0.5) * path_integral(system, own, side == 0 ? high.point : low.point, n);
    }
  }

  Rate flux;

 private:
  /// Over a step in the bottom, only what lies above it (Audusse and others, 2004).
  decltype(auto) passing(const Edge &own, [[maybe_unused]] const Edge &other) const {
    if constexpr (System::has_dry_land) {
      const auto w = system.above_step(own.w, other.w), u = system.from_sloped(w);
      return Edge{w, u, system.point(u)};
    } else {
      return (own);
    }
  }

  const System &system;
  const Edge &low, &high;
  N n;
  std::conditional_t<System::has_dry_land, const Edge, const Edge &> a, b;
  Simd speed_a, speed_b, slip = Simd(0.);
};

}  // namespace crkfr
