// The transport of dilute gases by Chapman and Enskog's theory, as Kee, Coltrin and Glarborg (2003) set it out.
#include "crkfr/chemistry/species_data.h"

#include <functional>

namespace crkfr {
namespace {

constexpr double boltzmann = 1.380649e-23, coulomb = 8.9875517862e9;

/// Of two species, with Stockmayer's potential.
class Collision {
 public:
  Collision(const Species &first, const Species &second)
      : mass(boltzmann / molar_gas_constant / (1 / first.molar_mass + 1 / second.molar_mass)) {
    const Molecule a = first.molecule.value_or(Molecule()), b = second.molecule.value_or(Molecule());
    depth = std::sqrt(a.well_depth * b.well_depth);
    diameter = (a.diameter + b.diameter) / 2;
    polarity = 0.5 * coulomb * a.dipole * b.dipole / (boltzmann * depth * std::pow(diameter, 3));
    if ((a.dipole > 0) != (b.dipole > 0)) a.dipole > 0 ? induce(a, b) : induce(b, a);
  }

  // The collision integrals are the fits of Neufeld, Janzen and Aziz (1972), with Brokaw's terms for dipoles (1969).

  /// Of a species with itself.
  double viscosity(double temperature) const {
    const double t = temperature / depth;
    const double integral = 1.16145 * std::pow(t, -0.14874) + 0.52487 * std::exp(-0.7732 * t) +
                            2.16178 * std::exp(-2.43787 * t) + 0.2 * polarity * polarity / t;
    return 5. / 16 * std::sqrt(2 * M_PI * mass * boltzmann * temperature) / (M_PI * diameter * diameter * integral);
  }

  /// Times the pressure.
  double diffusivity(double temperature) const {
    const double t = temperature / depth;
    const double integral = 1.06036 * std::pow(t, -0.1561) + 0.193 * std::exp(-0.47635 * t) +
                            1.03587 * std::exp(-1.52996 * t) + 1.76474 * std::exp(-3.89411 * t) +
                            0.19 * polarity * polarity / t;
    return 3. / 16 * std::sqrt(2 * M_PI * std::pow(boltzmann * temperature, 3) / mass) /
           (M_PI * diameter * diameter * integral);
  }

 private:
  /// A dipole induces another in its partner, which deepens the well.
  void induce(const Molecule &polar, const Molecule &other) {
    const double dipole_squared =
        coulomb * polar.dipole * polar.dipole / (boltzmann * polar.well_depth * std::pow(polar.diameter, 3));
    const double factor = 1 + 0.25 * other.polarizability / std::pow(other.diameter, 3) * dipole_squared *
                                  std::sqrt(polar.well_depth / other.well_depth);
    depth *= factor * factor;
    diameter *= std::pow(factor, -1. / 6);
  }

  /// The reduced one.
  double mass;
  double depth, diameter, polarity;
};

/// Of translation, rotation and vibration (Warnatz, 1982). `capacity` is c_v/R.
double conductivity_of(const Species &species, double capacity, double temperature) {
  const Molecule molecule = species.molecule.value_or(Molecule());
  const auto parker = [&](double at) {
    const double x = molecule.well_depth / at;
    return 1 + std::pow(M_PI, 1.5) * std::sqrt(x) * (0.5 + x) + (M_PI * M_PI / 4 + 2) * x;
  };
  const Collision own(species, species);
  const double R = molar_gas_constant / species.molar_mass, mu = own.viscosity(temperature),
               rotation = 0.5 * molecule.n_rotations;
  const double of_vibration = own.diffusivity(temperature) / (R * temperature * mu);
  const double collisions = molecule.rotational_relaxation * parker(298) / parker(temperature);
  const double exchange = (2.5 - of_vibration) / (M_PI / 2 * collisions + 5. / 3 * rotation + of_vibration);
  return mu * R * (2.5 * (1.5 - exchange * rotation) + of_vibration * (exchange * rotation + capacity - 1.5));
}

/// Through Chebyshev's points, which is nearly the best that its degree can do.
MixtureAveraged::Fit fit_of(const MixtureAveraged &range, const std::function<double(double)> &function) {
  constexpr int n = std::tuple_size_v<MixtureAveraged::Fit>;
  const double low = std::log(range.coldest), high = std::log(range.hottest);
  MixtureAveraged::Fit points, differences, powers = {};
  for (int i = 0; i < n; ++i) {
    points[i] = (low + high + (high - low) * std::cos(M_PI * (i + 0.5) / n)) / 2;
    differences[i] = function(std::exp(points[i]));
  }
  for (int order = 1; order < n; ++order)
    for (int i = n - 1; i >= order; --i)
      differences[i] = (differences[i] - differences[i - 1]) / (points[i] - points[i - order]);
  for (int i = n - 1; i >= 0; --i)
    for (int j = n - 1; j >= 0; --j) powers[j] = (j > 0 ? powers[j - 1] : differences[i]) - points[i] * powers[j];
  return powers;
}

}  // namespace

MixtureAveraged mixture_averaged(const Mechanism &mechanism, const SpeciesEnergies &energies) {
  MixtureAveraged result;
  const std::vector<Species> &all = mechanism.species;
  result.coldest = 200;
  result.hottest = 2e4;
  for (const Species &species : all)
    result.hottest = std::clamp(hot_margin * species.temperatures.back(), 3500., result.hottest);
  SimdArray capacities(all.size());
  for (std::size_t k = 0; k < all.size(); ++k) {
    const Collision own(all[k], all[k]);
    result.masses.push_back(1 / energies.gas_constants[k]);
    result.viscosity_roots.push_back(
        fit_of(result, [&](double t) { return std::sqrt(own.viscosity(t) / std::sqrt(t)); }));
    result.conductivities.push_back(fit_of(result, [&](double t) {
      energies.capacities(Simd(t), capacities.data());
      return conductivity_of(all[k], lane(capacities[k], 0) * result.masses[k], t) / std::sqrt(t);
    }));
    for (std::size_t j = 0; j < all.size(); ++j) {
      const double ratio = all[j].molar_mass / all[k].molar_mass;
      result.wilke_factors.push_back({std::pow(ratio, 0.25), 1 / std::sqrt(8 + 8 / ratio)});
      const auto resistance = [&](double t) { return std::pow(t, 1.5) / Collision(all[k], all[j]).diffusivity(t); };
      if (j > k) result.resistances.push_back(fit_of(result, resistance));
    }
  }
  return result;
}

}  // namespace crkfr
