// The negative Spalart–Allmaras model with no trip (Allmaras, Johnson and Spalart, 2012): u = (a gas's, ρν̃). The gas
// carries ν̃ as its last tracer. The source reads gradients and the wall's distance, and so is a term.
#pragma once

#include "crkfr/equations/tracers.h"

namespace crkfr {

/// With the paper's names. χ is ν̃/ν.
struct SpalartAllmarasModel {
  static constexpr double c_b1 = 0.1355, c_b2 = 0.622, sigma = 2. / 3, kappa = 0.41, c_w2 = 0.3, c_w3 = 2, c_v1 = 7.1,
                          c_v2 = 0.7, c_v3 = 0.9, c_t3 = 1.2, c_t4 = 0.5, c_n1 = 16,
                          c_w1 = c_b1 / (kappa * kappa) + (1 + c_b2) / sigma;

  /// ν_t/ν̃
  static Simd f_v1(const Simd &chi) {
    const Simd cube = max(chi * chi * chi, Simd(0.));
    return cube / (cube + c_v1 * c_v1 * c_v1);
  }

  /// The diffusivity of ν̃, over ν.
  static Simd spreading(const Simd &chi) {
    const Simd cube = min(chi * chi * chi, Simd(0.));
    return (1 / sigma) * (1. + chi * (c_n1 + cube) / (c_n1 - cube));
  }

  /// Production less destruction. The distance d enters as `slope` = ν̃/d, which is finite on the wall too.
  static Simd balance(const Simd &nu_tilde, const Simd &chi, const Simd &vorticity, const Simd &slope) {
    const Simd shear = vorticity * nu_tilde, squared = slope * slope, wall = (1 / (kappa * kappa)) * squared;
    const Simd f_v2 = 1. - chi / (1. + chi * f_v1(chi)), f_t2 = c_t3 * exp(-c_t4 * min(chi * chi, Simd(100.)));
    // S̄ν̃ and S̃ν̃
    const Simd addend = f_v2 * wall, modified = shear + select(addend >= -c_v2 * shear, addend,
                                                               shear * (c_v2 * c_v2 * shear + c_v3 * addend) /
                                                                   ((c_v3 - 2 * c_v2) * shear - addend));
    const Simd positive = c_b1 * (1. - f_t2) * modified + c_b1 * f_t2 * wall -
                          c_w1 * f_w(select(wall < 10. * modified, wall / modified, Simd(10.))) * squared;
    return select(slope >= Simd(0.), positive, c_b1 * (1 - c_t3) * shear + c_w1 * squared);
  }

  static Simd f_w(const Simd &r) {
    const auto sixth_power = [](const auto &x) { return (x * x * x) * (x * x * x); };
    const Simd g = r + c_w2 * (sixth_power(r) - r);
    return g * sqrt(cbrt((1 + sixth_power(c_w3)) / (sixth_power(g) + sixth_power(c_w3))));
  }
};

template <class Flow>
struct WithOneMoreTracer {
  using Type = WithTracers<Flow, 1, 0>;
};
template <class Flow, int count, int n_bounded>
struct WithOneMoreTracer<WithTracers<Flow, count, n_bounded>> {
  using Type = WithTracers<Flow, count + 1, n_bounded>;
};

template <class Flow>
class SpalartAllmaras : public WithOneMoreTracer<Flow>::Type {
  using Carrier = typename WithOneMoreTracer<Flow>::Type;
  using At = typename Carrier::template Point<Simd>;
  static constexpr int last = Carrier::n_diffused - 1;

 public:
  using Carrier::Carrier;
  using typename Carrier::Gradient;

  Gradient diffusive_flux(const At &a, const Gradient &gradient) const {
    const Viscosities found = viscosities(a);
    Gradient flux = Carrier::diffusive_flux(a, gradient, found.eddy);
    for_each_index<Carrier::dim>([&](int d) { flux[d][last] = found.of_model * gradient[d][last]; });
    return flux;
  }

  Simd diffusivity(const At &a) const {
    const Viscosities found = viscosities(a);
    return max(Carrier::diffusivity(a, found.eddy), found.of_model / a.rho);
  }

 private:
  struct Viscosities {
    EddyViscosity eddy;
    Simd of_model;
  };

  Viscosities viscosities(const At &a) const {
    const Simd molecular = this->viscosity_at(a), modelled = a.rho * a.Y[Carrier::n_tracers - 1],
               chi = modelled / molecular;
    return {{modelled * SpalartAllmarasModel::f_v1(chi)}, molecular * SpalartAllmarasModel::spreading(chi)};
  }
};

template <class Flow>
inline constexpr bool is_plain_gas<SpalartAllmaras<Flow>> = is_plain_gas<Flow>;
template <class Flow>
inline constexpr int n_gases<SpalartAllmaras<Flow>> = n_gases<Flow>;

}  // namespace crkfr
