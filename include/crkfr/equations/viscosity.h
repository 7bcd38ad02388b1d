// The viscous stress and the heat flux of a Newtonian gas, with Stokes' hypothesis.
#pragma once

#include "crkfr/equations/gas.h"

namespace crkfr {

inline Key schmidt_key() {
  return {"Schmidt number", "1", "The viscosity over the density and the diffusivity of tracers or species.",
          Range::above(0)};
}

class Transport {
 public:
  explicit Transport(Constants &constants)
      : mu(constants.coefficient(
            {"Viscosity", "0",
             "The dynamic viscosity: a number, or a formula in x, y, z, the primitive variables and the temperature T.",
             Range::at_least(0)},
            "T")),
        kappa(constants.coefficient(
            {"Conductivity", "none",
             "The heat conductivity, in the place of the Prandtl number. It is given as the viscosity is.",
             Range::at_least(0)},
            "")),
        has_conductivity(kappa.constant >= 0) {
    const double prandtl = constants.number(
        {"Prandtl number", "0.72", "The viscosity times c_p, over the heat conductivity.", Range::above(0)});
    if (mu.is_zero() || has_conductivity)
      constants.has_no_effect(has_conductivity ? "beside Conductivity" : "without Viscosity");
    per_prandtl = has_conductivity ? 0 : 1 / prandtl;
    kappa.constant = std::max(kappa.constant, 0.);
  }

  bool is_viscous() const { return !mu.is_zero(); }
  bool is_active() const { return !mu.is_zero() || !kappa.is_zero(); }

  Simd viscosity(const Simd &temperature) const { return mu(temperature) + medium.viscosity; }
  /// Beyond what the Prandtl number gives.
  Simd conductivity() const { return kappa.constant + medium.conductivity; }

  double per_prandtl = 0;
  Medium medium;

 private:
  Coefficient mu, kappa;
  bool has_conductivity;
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
        per_capacity((gamma - 1) / gas_constant),
        conduction(gamma / (gamma - 1) * transport.per_prandtl),
        fastest(std::max(4. / 3, gamma * transport.per_prandtl)),
        eddy_conduction(gamma / ((gamma - 1) * EddyViscosity::prandtl)),
        eddy_fastest(std::max(4. / 3, gamma / EddyViscosity::prandtl)) {}

  DiffusionTraits traits() const { return {transport.is_active(), transport.is_viscous(), gas_constant}; }
  void set_medium(const Medium &medium) { transport.medium = medium; }

  /// From the gradients of v and θ = p/ρ, which come first.
  template <int m, int n, std::size_t dim>
  void flux(const Gas<Simd, m> &a, const std::array<Vec<Simd, n>, dim> &gradient, std::array<Vec<Simd, n>, dim> &result,
            const EddyViscosity &eddy = {}) const {
    const Simd viscosity = at(a);
    viscous_flux<0>(a.v, viscosity + eddy.mu,
                    conduction * viscosity + eddy_conduction * eddy.mu + per_gas_constant * transport.conductivity(),
                    gradient, result);
  }

  /// Of momentum or heat, whichever spreads faster.
  template <int m>
  Simd diffusivity(const Gas<Simd, m> &a, const EddyViscosity &eddy = {}) const {
    return (max(fastest * at(a), per_capacity * transport.conductivity()) + eddy_fastest * eddy.mu) * (1. / a.rho);
  }

  template <int m>
  Simd at(const Gas<Simd, m> &a) const {
    return transport.viscosity(per_gas_constant * a.temperature);
  }

 private:
  Transport transport;
  double gas_constant, per_gas_constant;
  double per_capacity;  ///< 1/c_v
  double conduction;    ///< γ/((γ − 1) Pr)
  double fastest;
  double eddy_conduction, eddy_fastest;
};

}  // namespace crkfr
