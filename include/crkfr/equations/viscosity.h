// The viscous stress and the heat flux of a Newtonian gas, with Stokes' hypothesis.
#pragma once

#include "crkfr/equations/gas.h"

namespace crkfr {

class Viscosity {
 public:
  Viscosity(Constants &constants, double gamma)
      : mu(constants.coefficient(
            {"Viscosity", "0", "The dynamic viscosity: a number, or a formula in the temperature T.",
             Range::at_least(0)},
            "T")) {
    const double prandtl = constants.number(
        {"Prandtl number", "0.72", "The viscosity times c_p, over the heat conductivity.", Range::above(0)});
    if (mu.is_zero()) constants.has_no_effect("without Viscosity");
    gas_constant =
        constants.number({"Gas constant", "1", "R in p = rho R T, which defines the temperature.", Range::above(0)});
    conduction = gamma / ((gamma - 1) * prandtl);
    fastest = std::max(4. / 3, gamma / prandtl);
    per_gas_constant = 1 / gas_constant;
  }

  DiffusionTraits traits() const { return {!mu.is_zero(), !mu.is_zero(), gas_constant}; }

  /// Sets the fluxes of momentum and energy, from the gradients of v and θ = p/ρ. These come first in both.
  template <int m, int n, std::size_t dim>
  void flux(const Gas<Simd, m> &a, const std::array<Vec<Simd, n>, dim> &gradient,
            std::array<Vec<Simd, n>, dim> &result) const {
    const Simd viscosity = at(a), conductivity = conduction * viscosity;
    Simd expansion = gradient[0][0];
    for_each_index<dim - 1>([&](int d) { expansion += gradient[d + 1][d + 1]; });
    for_each_index<dim>([&](auto d) {
      Vec<Simd, m> strain = gradient[d].template part<m>(0);
      for_each_index<dim>([&](int i) { strain[i] += gradient[i][d]; });
      strain[d] -= 2. / 3 * expansion;
      const Vec<Simd, m> stress = viscosity * strain;
      result[d].set_part(0, stress);
      result[d][m] = dot(a.v, stress) + conductivity * gradient[d][m];
    });
  }

  /// Of momentum or heat, whichever spreads faster.
  template <int m>
  Simd diffusivity(const Gas<Simd, m> &a) const {
    return fastest * at(a) * (1. / a.rho);
  }

 private:
  template <int m>
  Simd at(const Gas<Simd, m> &a) const {
    return mu(per_gas_constant * a.temperature);
  }

  Coefficient mu;
  double gas_constant = 1, per_gas_constant = 1;
  double conduction = 0;  ///< γ/((γ − 1) Pr)
  double fastest = 0;
};

}  // namespace crkfr
