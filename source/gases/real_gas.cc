// The thermodynamics of a gas whose p(ρ, T) and e(ρ, T) the user gives.
#include "crkfr/equations/equation_of_state.h"
#include "crkfr/gases/thermodynamics.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

constexpr Real no_value = std::numeric_limits<Real>::quiet_NaN();

class RealGasThermodynamics final : public Thermodynamics {
 public:
  RealGasThermodynamics(const Physics &system, std::string table_names)
      : Thermodynamics(system), tables(std::move(table_names)) {}

  Simd pressure_at(const Simd *w, const Simd &temperature) const override { return partials(w[0], temperature).p; }

  void set_temperature(Simd *w, const Simd &temperature) const override {
    // Most formulas ask for the same state at node after node.
    if (!all((w[pressure()] == latest.pressure) & (temperature == latest.temperature)))
      latest = {w[pressure()], temperature, stable_density(w[pressure()], temperature)};
    w[0] = latest.density;
  }

  void warm_to(Simd *w, const Simd &temperature) const override {
    const Simd near = polished(w[0], w[pressure()], temperature);
    w[0] = any(isnan(near)) ? select(isnan(near), stable_density(w[pressure()], temperature), near) : near;
  }

  std::string complaint(const Simd *u, int l) const override {
    const double rho = lane(u[0], l);
    if (!(rho > 0) || lane(select(physics.real_gas.is_in_range(u), Simd(1.), Simd(0.)), l) > 0) return {};
    const Simd temperature = physics.real_gas.temperature(u);
    if (std::isnan(lane(temperature, l))) return without_temperature(u, l);
    const Partials<Simd> at = partials(u[0], temperature);
    const std::string state =
        fmt::format("the state rho = {:.6g}, T = {:.6g}, p = {:.6g} ", rho, lane(temperature, l), lane(at.p, l));
    if (lane(at.misses, l) > 0) return state + "lies outside " + tables;
    if (!(lane(at.e_T, l) > 0)) return state + "has an Internal energy that does not rise with T";
    if (!(lane(at.p_T, l) > 0)) return state + "has a Pressure that does not rise with T";
    return state + fmt::format("is not stable, as the square of its speed of sound is {:.4g}",
                               lane(at.p_rho + at.p_T / at.e_T * (at.p / (u[0] * u[0]) - at.e_rho), l));
  }

  void calibrate(const Simd *w) override {
    const Thermal found = thermal(w);
    if (all((found.sound_squared > Simd(0.)) & (found.temperature > Simd(0.)) & (w[pressure()] > Simd(0.))))
      physics.real_gas.set_reference(lane(w[0], 0), lane(found.temperature, 0));
  }

 private:
  bool is_ideal() const override { return false; }

  Partials<Simd> partials(const Simd &rho, const Simd &temperature) const {
    return physics.real_gas.partials(rho, temperature);
  }

  std::string without_temperature(const Simd *u, int l) const {
    Simd twice_kinetic(0.);
    for (int v = 1; v < pressure(); ++v) twice_kinetic += u[v] * u[v] / u[0];
    const double energy = lane((u[pressure()] - 0.5 * twice_kinetic) / u[0], l);
    return fmt::format("no temperature gives the gas of rho = {:.6g} {}", lane(u[0], l),
                       std::isnan(energy) ? "its pressure" : fmt::format("its energy e = {:.6g}", energy));
  }

  /// By Newton's method. NaN where that leaves the phase.
  Simd polished(Simd rho, const Simd &p, const Simd &temperature) const {
    constexpr int most_steps = 30;
    for (int i = 0; i < most_steps; ++i) {
      const Partials<Simd> at = partials(rho, temperature);
      const Simd step = select(at.p_rho > Simd(0.), (p - at.p) / at.p_rho, Simd(no_value));
      rho += select(abs(step) > 0.2 * rho, 0.2 * rho * sign(step), step);
      if (!any(abs(step) > 1e-9 * rho)) return rho;
    }
    return Simd(no_value);
  }

  /// One below all roots, at which the gas is nearly ideal, or a table ends.
  Simd thin_density(const Simd &p, const Simd &temperature) const {
    constexpr int most_steps = 200;
    Simd rho(1.);
    for (int i = 0; i < most_steps; ++i) {
      const Partials<Simd> at = partials(rho, temperature), thinner = partials(0.5 * rho, temperature);
      const Mask is_ideal = (at.p > Simd(0.)) & (at.p < p) & (abs(rho * at.p_rho - at.p) < 0.1 * at.p);
      const Mask is_at_edge = (at.misses < thinner.misses) & (at.p < p);
      if (all(is_ideal | is_at_edge)) break;
      rho = select(is_ideal | is_at_edge, rho, 0.5 * rho);
    }
    return rho;
  }

  /// Climbs the isotherm until it is stiffer than an ideal gas's, beyond which it has no further root. Of a vapour and
  /// a liquid, the one with less Gibbs energy is stable. That rises by ∫ dp/ρ, in the form of Maxwell's areas.
  Simd stable_density(const Simd &p, const Simd &temperature) const {
    constexpr int most_steps = 3000;
    Simd rho = thin_density(p, temperature), best(no_value), gibbs(0.), least(Range::infinity);
    Partials<Simd> at = partials(rho, temperature);
    Mask is_done = !all_lanes();
    for (int i = 0; i < most_steps && !all(is_done); ++i) {
      const Mask is_ideal = abs(rho * at.p_rho - at.p)<0.02 * at.p, rises = at.p_rho> Simd(0.);
      const Simd reach = select(is_ideal, rho, 0.04 * rho);
      const Simd next = rho + select(rises, min(reach, max(abs(at.p), p) / at.p_rho), reach);
      const Partials<Simd> then = partials(next, temperature);
      const Mask crosses = (!is_done) & (at.p < p) & (then.p >= p);
      const Simd root = rho + (next - rho) * (p - at.p) / (then.p - at.p);
      const Simd at_root = gibbs + 0.5 * (at.p - p) * (1. / rho - 1. / root);
      best = select(crosses & (at_root < least), root, best);
      least = select(crosses, min(at_root, least), least);
      gibbs += (mean(at.p, then.p) - p) * (1. / rho - 1. / next);
      is_done = is_done | isnan(then.p) |
                ((then.p >= p) & ((next * then.p_rho > (1 - 1e-9) * then.p) | (then.misses > Simd(0.))));
      rho = select(is_done, rho, next);
      at = then;
    }
    return polished(best, p, temperature);
  }

  std::string tables;
  mutable struct { Simd pressure = Simd(0.), temperature = Simd(0.), density = Simd(no_value); } latest;
};

}  // namespace

std::shared_ptr<Thermodynamics> real_gas(const Physics &physics, const std::string &tables) {
  return std::make_shared<RealGasThermodynamics>(physics, tables);
}

}  // namespace crkfr
