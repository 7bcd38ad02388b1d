// The thermodynamics of a gas or a mixture with p = T Σ ρ_k R_k.
#include "crkfr/gases/thermodynamics.h"

namespace crkfr {
namespace {

class IdealGases : public Thermodynamics {
 public:
  explicit IdealGases(const Physics &system) : Thermodynamics(system), gas_constants(physics.variables.gas_constants) {
    if (gas_constants.empty()) gas_constants.assign(physics.fluid->densities.size(), physics.diffusion.gas_constant);
  }

  Simd pressure_at(const Simd *w, const Simd &temperature) const override {
    Simd moles(0.);
    for (std::size_t k = 0; k < gas_constants.size(); ++k) moles += gas_constants[k] * w[physics.fluid->densities[k]];
    return moles * temperature;
  }

  void set_temperature(Simd *w, const Simd &temperature) const override {
    compress(w, w[pressure()] / pressure_at(w, temperature));
  }

 protected:
  std::vector<double> gas_constants;
};

/// One gas with a constant γ, which has closed forms.
class PerfectGas final : public IdealGases {
 public:
  explicit PerfectGas(const Physics &system)
      : IdealGases(system), gamma(physics.heat_ratio), per_theta(gamma / (gamma - 1)) {}

  Thermal thermal(const Simd *w) const override {
    const Simd theta = w[pressure()] / density(w);
    return {(1 / gas_constants[0]) * theta, per_theta * theta, gamma * theta, Simd(per_theta * gas_constants[0])};
  }

  void accelerate(Simd *w, const Simd &kinetic_energy) const override {
    const Simd cooling = 1. - kinetic_energy / thermal(w).enthalpy, compression = exp(log(cooling) / (gamma - 1));
    compress(w, compression);
    w[pressure()] *= compression * cooling;
  }

 private:
  bool is_perfect() const override { return true; }
  Simd exponent(const Simd *) const override { return Simd(gamma); }

  void cool_by_speed(Simd *w, const Simd &total_enthalpy, const Simd &mass_flux) const override {
    const Simd total = (1 / per_theta) * total_enthalpy, ratio = mass_flux / w[pressure()];
    const Simd theta = 2. * total / (1. + sqrt(1. + 2 / per_theta * ratio * ratio * total));
    compress(w, w[pressure()] / (theta * density(w)));
  }

  double gamma;
  /// The enthalpy over p/ρ.
  double per_theta;
};

}  // namespace

std::shared_ptr<Thermodynamics> ideal_gases(const Physics &physics) {
  if (physics.heat_ratio > 0) return std::make_shared<PerfectGas>(physics);
  return std::make_shared<IdealGases>(physics);
}

}  // namespace crkfr
