// The fluxes at faces and between subcells, along the outward normal `sign` · n.
#pragma once

#include "crkfr/kernels/points.h"
#include "crkfr/kernels/rationing.h"
#include "crkfr/kernels/trace.h"

namespace crkfr {

/// Calls `action(direction, face, its nodes)`.
template <int dim, class Action>
void for_each_face(const Element &element, const Action &action) {
  for_each_index<dim>([&](auto d) {
    for (int face = 2 * d; face < 2 * d + 2; ++face) action(d, face, element.face_nodes[face].data());
  });
}

/// max(c, c_h) along a unit normal.
template <class System, class Point, class N>
Simd fastest_wave(const System &system, const Point &a, const N &n) {
  if constexpr (System::has_cleaning)
    return max(system.wave_speed(a, n), Simd(system.cleaning_speed));
  else
    return system.wave_speed(a, n);
}

/// σ, times the length of n.
template <class System, class Point, class N>
Simd signal_speed(const System &system, const Point &a, const N &n) {
  if constexpr (is_plain_gas<System>)
    return system.flow_speed(a, n) + system.wave_speed_times_length(a, n);
  else
    return system.flow_speed(a, n) + fastest_wave(system, a, unit(n)) * length(n);
}

template <class System, class Point>
Mask is_admissible(const System &system, const Point &a) {
  const auto positives = system.positives(a);
  Mask admissible = all_lanes();
  for_each_index<sizeof(positives) / sizeof(Simd)>([&](int i) { admissible = admissible & (positives[i] > Simd(0.)); });
  return admissible;
}

/// A flux or a source: a state without its given fields.
template <class System>
using RateOf = Vec<Simd, n_evolved<System>>;

template <class System, class State>
RateOf<System> damped_jump(const System &system, const State &a, const State &b) {
  return resized<n_evolved<System>>(system.damped_jump(a, b));
}

/// N(a, b) − N(a, a), which vanishes with the jump.
template <class System, class Point, class N>
auto product_jump(const System &system, const Point &a, const Point &b, const N &n) {
  return system.product(Central(), a, b, n) - system.product(Central(), a, a, n);
}

/// The integral of B dg from a to b, by the trapezoidal rule. It balances the flux's jump in a lake at rest.
template <class System, class Point, class N>
auto path_integral(const System &system, const Point &a, const Point &b, const N &n) {
  return product_jump(system, a, b, n) - product_jump(system, b, a, n);
}

/// A flux as a sees it.
template <class System, class State, class Point, class N>
State with_product(const System &system, const State &flux, const Point &a, const Point &b, const N &n) {
  if constexpr (System::has_product)
    return flux + product_jump(system, a, b, n);
  else
    return flux;
}

/// How much of a correction to Rusanov's flux keeps admissible the state that the flux leaves on one side. `start` is
/// that side's U, and `outflow` its R − F without the correction.
template <class System, class State>
Simd admissible_share(const System &system, State start, const RateOf<System> &outflow,
                      const RateOf<System> &correction, const Simd &per_speed) {
  start -= per_speed * outflow;
  State corrected = start;
  corrected -= per_speed * correction;
  const auto at_corrected = system.point(corrected);
  if (all(is_admissible(system, at_corrected))) return Simd(1.);
  const auto with = system.positives(at_corrected);
  const auto without = system.positives(system.point(start));
  Simd share(1.);
  for_each_index<sizeof(with) / sizeof(Simd)>([&](int i) {
    // A pressure is concave, and lies above its chord, only while the densities are positive.
    const Simd part = i < System::n_densities ? Simd(0.) : without[i] / (without[i] - with[i]);
    share = select(with[i] > Simd(0.), share, select(without[i] > Simd(0.), min(part, share), Simd(0.)));
  });
  return share;
}

/// One side of a face, as the kernels see its trace.
template <int size>
struct FaceSide {
  FaceSide(ConstTrace trace, int first_stock)
      : nodes(trace.nodes<size>()), states(trace.states().vectors<size>()), stocks(trace.data() + first_stock) {}

  const TraceNode<size> *nodes;
  const Vec<Simd, size> *states;
  const Simd *stocks;
};

/// R, from the time averages of both sides. If it `is_guarded`, a correction to Rusanov's flux must not empty
/// either side of a large jump.
template <class FaceFlux, class System, int size, class N>
RateOf<System> time_averaged_flux(const System &system, const FaceSide<size> &own_side,
                                  const FaceSide<size> &other_side, int k, const N &n, const Simd &sign,
                                  [[maybe_unused]] bool is_guarded) {
  const TraceNode<size> &own = own_side.nodes[k], &other = other_side.nodes[k];
  constexpr int n_rates = n_evolved<System>;
  const Simd speed = max(own.speed, other.speed);
  RateOf<System> flux =
      0.5 * (resized<n_rates>(own.flux - other.flux) - speed * damped_jump(system, own.average, other.average));
  Simd slip(0.);
  if constexpr (!std::is_same_v<FaceFlux, Rusanov>) {
    // The correction wants the states in the order in which n meets them.
    const bool is_outward = lane(sign, 0) > 0;
    auto [a, b] = pair_of_points(system, (is_outward ? own : other).average, (is_outward ? other : own).average);
    const RateOf<System> correction = sign * system.face_correction(FaceFlux(), a, b, n, speed);
    Simd share(1.);
    if (const Mask guarded = abs(own.speed - other.speed) > 0.05 * speed; is_guarded && any(guarded)) {
      const Simd per_speed = 1. / speed;
      share = min(admissible_share(system, own.average, flux - resized<n_rates>(own.flux), correction, per_speed),
                  admissible_share(system, other.average, flux + resized<n_rates>(other.flux), correction, -per_speed));
      share = select(guarded, share, Simd(1.));
    }
    flux += share * correction;
    if constexpr (has_face_slip<System>) slip = share * sign * system.face_slip(FaceFlux(), a, b, n);
  }
  flux = rationed(system, flux, {own.average, own.speed, own_side.stocks},
                  {other.average, other.speed, other_side.stocks}, n, sign, slip);
  if constexpr (has_face_slip<System>)
    flux += system.product_at(system.point(own.average), system.point(other.average), slip);
  if constexpr (System::has_product && System::n_given > 0)
    flux += (0.5 * sign) * path_integral(system, system.point(own.average), system.point(other.average), n);
  else if constexpr (System::has_product)
    flux += sign * product_jump(system, system.point(own.average), system.point(other.average), n);
  return flux;
}

/// r(u, u′)
template <class System, int size, class N>
RateOf<System> first_order_flux(const System &system, const FaceSide<size> &own, const FaceSide<size> &other, int k,
                                const N &n, const Simd &sign) {
  const Supply<System> inside = {own.states[k], own.nodes[k].speed, own.stocks},
                       outside = {other.states[k], other.nodes[k].speed, other.stocks};
  auto a = system.point(inside.state), b = system.point(outside.state);
  RateOf<System> flux = sign * volume_flux<Central>(system, a, b, n) -
                        (0.5 * max(inside.speed, outside.speed)) * damped_jump(system, inside.state, outside.state);
  flux = rationed(system, flux, inside, outside, n, sign);
  if constexpr (System::has_product) flux += sign * product_jump(system, a, b, n);
  return flux;
}

/// (1 − α_face) R + α_face r at node k.
template <class FaceFlux, class System, int size, class N>
RateOf<System> blended_flux(const System &system, const FaceSide<size> &own, const FaceSide<size> &other, int k,
                            const N &n, const Simd &sign, const Simd &blending, bool any_blending, bool is_guarded) {
  const RateOf<System> flux = time_averaged_flux<FaceFlux>(system, own, other, k, n, sign, is_guarded);
  if (!any_blending) return flux;
  return (1. - blending) * flux + blending * first_order_flux(system, own, other, k, n, sign);
}

/// A mortar does not see a cell's own values, but interpolates or splits them. The conserved variables feel that
/// through their fluxes. So a finished trace holds this flux of the carried variables too, and the cell takes its own
/// off again.
template <class System, int size, class N>
RateOf<System> carried_flux(const System &system, const FaceSide<size> &side, int k, const N &n, const Simd &blending) {
  const RateOf<System> flux = system.carried(system.point(side.nodes[k].average), side.stocks, n);
  if (!any(blending > Simd(0.))) return flux;
  return (1. - blending) * flux + blending * system.carried(system.point(side.states[k]), side.stocks, n);
}

/// What `blended_flux` gives from the other side, given what it gives from this one. They differ by their products.
/// A slip is not counted, so a system with interfaces finds both.
template <class System, int size, class N>
RateOf<System> flux_of_other_side([[maybe_unused]] const System &system, const RateOf<System> &flux,
                                  [[maybe_unused]] const FaceSide<size> &own,
                                  [[maybe_unused]] const FaceSide<size> &other, [[maybe_unused]] int k,
                                  [[maybe_unused]] const N &n, [[maybe_unused]] const Simd &sign,
                                  [[maybe_unused]] const Simd &blending, [[maybe_unused]] bool any_blending) {
  if constexpr (System::has_product) {
    const auto difference = [&](const Vec<Simd, size> &u, const Vec<Simd, size> &u_other) -> RateOf<System> {
      return sign * path_integral(system, system.point(u), system.point(u_other), n);
    };
    const RateOf<System> averaged = difference(own.nodes[k].average, other.nodes[k].average);
    if (!any_blending) return averaged - flux;
    return (1. - blending) * averaged + blending * difference(own.states[k], other.states[k]) - flux;
  } else {
    return Simd(-1.) * flux;
  }
}

}  // namespace crkfr
