// What boundaries, walls and input ask of a gas. They know neither γ nor R.
#pragma once

#include "crkfr/kernels/physics.h"

namespace crkfr {

/// Its functions take the primitive variables of one node, and keep the composition and the velocity.
class Thermodynamics {
 public:
  explicit Thermodynamics(const Physics &system) : physics(system) {}
  virtual ~Thermodynamics() = default;

  virtual Thermal thermal(const Simd *w) const { return physics.thermal(w); }
  /// That of these densities at a temperature.
  virtual Simd pressure_at(const Simd *w, const Simd &temperature) const = 0;
  /// Scales the densities, of which only the proportions count. Where two phases have this pressure, it takes the
  /// stable one.
  virtual void set_temperature(Simd *w, const Simd &temperature) const = 0;
  /// The same for a gas that is near that state already, and keeps its phase.
  virtual void warm_to(Simd *w, const Simd &temperature) const { set_temperature(w, temperature); }

  /// To another pressure at its own entropy. That is exact for a small change, and for any of a perfect gas.
  void expand(Simd *w, const Simd &new_pressure) const;
  /// At its own entropy, until so much of its enthalpy has become kinetic energy.
  virtual void accelerate(Simd *w, const Simd &kinetic_energy) const;
  /// That at which a gas from this state of rest becomes sonic. It is exact for a perfect gas.
  Simd choking_speed(const Simd *w) const;
  /// To the state in which it has this total temperature and this flux of mass. It keeps its pressure, unless the
  /// flow would then be supersonic.
  void throttle(Simd *w, const Simd &total_temperature, const Simd &mass_flux) const;
  /// Through a shock to a higher pressure (Rankine and Hugoniot). Returns the shock's speed relative to the gas ahead.
  Simd pass_shock(Simd *w, const Simd &new_pressure) const;

  /// The variable whose gradient conducts heat, over the temperature.
  double diffused_per_degree() const { return physics.diffusion.gas_constant; }
  /// Why the equation of state does not hold for a conserved state, as in "the state … lies outside …".
  virtual std::string complaint(const Simd * /*u*/, int /*l*/) const { return {}; }
  /// Gets a state of the run before it starts.
  virtual void calibrate(const Simd * /*w*/) {}

  Simd density(const Simd *w) const { return physics.fluid->density(w); }

 protected:
  /// Whether the enthalpy depends on the temperature alone.
  virtual bool is_ideal() const { return true; }
  /// Whether the heat capacities are constant too.
  virtual bool is_perfect() const { return false; }
  /// ρc²/p, which is γ in an ideal gas.
  virtual Simd exponent(const Simd *w) const { return density(w) * thermal(w).sound_squared / w[pressure()]; }
  /// At its pressure, to the temperature at which it has this total enthalpy and this flux of mass.
  virtual void cool_by_speed(Simd *w, const Simd &total_enthalpy, const Simd &mass_flux) const;

  int pressure() const { return physics.fluid->energy; }
  void compress(Simd *w, const Simd &factor) const {
    for (const int v : physics.fluid->densities) w[v] *= factor;
  }

  const Physics &physics;

 private:
  /// It holds until the next call.
  Simd *copy_of(const Simd *w, SimdArray &room) const;

  mutable SimdArray on_isentrope, aside;
};

/// For a system with a `fluid` whose pressure is ρRT.
std::shared_ptr<Thermodynamics> ideal_gases(const Physics &physics);
/// `tables` names those of its formulas, for messages.
std::shared_ptr<Thermodynamics> real_gas(const Physics &physics, const std::string &tables);

/// Whether the system is a gas or a mixture, with no other variables but tracers.
inline bool is_gas_alone(const Physics &physics) {
  return (physics.heat_ratio > 0 || physics.has_thermal) && physics.fluid &&
         physics.variables.fields.size() == physics.fluid->densities.size() + 2 + physics.fluid->tracers.size();
}

}  // namespace crkfr
