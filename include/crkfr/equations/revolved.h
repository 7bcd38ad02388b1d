// A system of three dimensions whose flow is the same all round the x axis. The plane's y is the radius, and z the
// azimuth θ. The metric terms hold the radius as a weight, and this adds what is left: the vectors turn with θ.
#pragma once

#include "crkfr/equations/system.h"
#include "crkfr/numerics/dual.h"

namespace crkfr {

/// `radial` are the places of the vectors' y components.
template <class System, int... radial>
class Revolved : public System {
  static constexpr int size = System::n_variables, n_rates = n_evolved<System>;
  using At = typename System::template Point<Simd>;
  using Rate = Vec<Simd, n_rates>;

 public:
  static constexpr int dim = 2;
  static constexpr bool is_revolved = true;
  /// The first vector's swirl, whose moment is to be conserved.
  static constexpr int watched = std::array{radial + 1 ..., -1}[0];
  using Gradient = ByDirection<Simd, System::n_diffused, dim>;
  using System::System;

  /// Calls `action(v, source)` for the variables that have a hoop source, which is then to be divided by the radius.
  template <class Action>
  void hoop(const At &a, const Action &action) const {
    const Rate flux = System::flux(a, Axis<2>());
    if constexpr (System::has_product) {
      const Rate source = turned<0>(flux) + turning_product(a);
      for_each_index<n_rates>([&](auto v) { action(v, -source[v]); });
    } else {
      ((action(radial, flux[radial + 1]), action(radial + 1, -flux[radial])), ...);
    }
  }

  static constexpr bool is_axial([[maybe_unused]] int v) { return ((v + 1 == radial) || ...); }

  /// Of a gradient with no part along θ, such as that of a jump.
  Gradient diffusive_flux(const At &a, const Gradient &gradient) const {
    const auto flux = System::diffusive_flux(a, {gradient[0], gradient[1], Vec<Simd, System::n_diffused>::zero()});
    return {flux[0], flux[1]};
  }

  /// With the part along θ. It calls `action(v, source)` as `hoop` does.
  template <class Action>
  Gradient diffusive_flux(const At &a, const Gradient &gradient, const Simd &per_radius, const Action &action) const {
    constexpr int first = System::first_diffused;
    const auto flux =
        System::diffusive_flux(a, {gradient[0], gradient[1], per_radius * turned<first>(System::diffused(a))});
    ((action(radial, -flux[2][radial + 1 - first]), action(radial + 1, flux[2][radial - first])), ...);
    return {flux[0], flux[1]};
  }

 private:
  /// G u, the derivative by θ. The values begin with the variable `first`.
  template <int first, int n>
  static Vec<Simd, n> turned([[maybe_unused]] const Vec<Simd, n> &u) {
    Vec<Simd, n> result = Vec<Simd, n>::zero();
    ((result[radial - first] = -u[radial + 1 - first], result[radial + 1 - first] = u[radial - first]), ...);
    return result;
  }

  /// B_θ(u) g′(u) G u
  Rate turning_product(const At &a) const {
    const Vec<Simd, size> w = System::primitive(a), change = turned<0>(w);
    const auto moving = [&](const Vec<Simd, size> &rate) {
      return System::point(System::conserved(Vec<Dual, size>::from([&](int v) { return dual(w[v], rate[v]); })));
    };
    const auto product = System::product(Central(), moving(Vec<Simd, size>::zero()), moving(change), Axis<2>());
    return Rate::from([&](int v) { return 2. * product[v].dx(0); });
  }
};

template <class System, int... radial>
inline constexpr bool is_plain_gas<Revolved<System, radial...>> = is_plain_gas<System>;
template <class System, int... radial>
inline constexpr int n_gases<Revolved<System, radial...>> = n_gases<System>;

}  // namespace crkfr
