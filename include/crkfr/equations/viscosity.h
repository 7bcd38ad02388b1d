// The viscous stress and the heat flux of a Newtonian gas, with Stokes' hypothesis.
#pragma once

#include "crkfr/equations/gas.h"

namespace crkfr {

inline Key schmidt_key() {
  return {"Schmidt number", "1", "The viscosity over the density and the diffusivity of tracers or species.",
          Range::above(0)};
}

struct Transport {
  explicit Transport(Constants &constants)
      : mu(constants.coefficient(
            {"Viscosity", "0", "The dynamic viscosity: a number, or a formula in the temperature T.",
             Range::at_least(0)},
            "T")),
        prandtl(constants.number(
            {"Prandtl number", "0.72", "The viscosity times c_p, over the heat conductivity.", Range::above(0)})) {
    if (mu.is_zero()) constants.has_no_effect("without Viscosity");
  }

  Coefficient mu;
  double prandtl;
};

/// Sets the fluxes of momentum and energy, from the gradients of v and of a temperature. In both these start at
/// `first`.
template <int first, int m, int n, std::size_t dim>
void viscous_flux(const Vec<Simd, m> &v, const Simd &viscosity, const Simd &conductivity,
                  const std::array<Vec<Simd, n>, dim> &gradient, std::array<Vec<Simd, n>, dim> &result) {
  Simd expansion = gradient[0][first];
  for_each_index<dim - 1>([&](int d) { expansion += gradient[d + 1][first + d + 1]; });
  for_each_index<dim>([&](auto d) {
    Vec<Simd, m> strain = gradient[d].template part<m>(first);
    for_each_index<dim>([&](int i) { strain[i] += gradient[i][first + d]; });
    strain[d] -= 2. / 3 * expansion;
    const Vec<Simd, m> stress = viscosity * strain;
    result[d].set_part(first, stress);
    result[d][first + m] = dot(v, stress) + conductivity * gradient[d][first + m];
  });
}

/// Of a single gas.
class Viscosity {
 public:
  Viscosity(Constants &constants, double gamma)
      : transport(constants),
        gas_constant(constants.number(
            {"Gas constant", "1", "R in p = rho R T, which defines the temperature.", Range::above(0)})),
        per_gas_constant(1 / gas_constant),
        conduction(gamma / ((gamma - 1) * transport.prandtl)),
        fastest(std::max(4. / 3, gamma / transport.prandtl)),
        eddy_conduction(gamma / ((gamma - 1) * EddyViscosity::prandtl)),
        eddy_fastest(std::max(4. / 3, gamma / EddyViscosity::prandtl)) {}

  DiffusionTraits traits() const { return {!transport.mu.is_zero(), !transport.mu.is_zero(), gas_constant}; }

  /// From the gradients of v and θ = p/ρ, which come first.
  template <int m, int n, std::size_t dim>
  void flux(const Gas<Simd, m> &a, const std::array<Vec<Simd, n>, dim> &gradient, std::array<Vec<Simd, n>, dim> &result,
            const EddyViscosity &eddy = {}) const {
    const Simd viscosity = at(a);
    viscous_flux<0>(a.v, viscosity + eddy.mu, conduction * viscosity + eddy_conduction * eddy.mu, gradient, result);
  }

  /// Of momentum or heat, whichever spreads faster.
  template <int m>
  Simd diffusivity(const Gas<Simd, m> &a, const EddyViscosity &eddy = {}) const {
    return (fastest * at(a) + eddy_fastest * eddy.mu) * (1. / a.rho);
  }

  template <int m>
  Simd at(const Gas<Simd, m> &a) const {
    return transport.mu(per_gas_constant * a.temperature);
  }

 private:
  Transport transport;
  double gas_constant, per_gas_constant;
  double conduction;  ///< γ/((γ − 1) Pr)
  double fastest;
  double eddy_conduction, eddy_fastest;
};

}  // namespace crkfr
