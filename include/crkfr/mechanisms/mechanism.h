// The species and reactions of an ideal-gas phase, in kg, kmol, m, s and K.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace crkfr {

/// In J/(kmol K), and in Pa.
constexpr double molar_gas_constant = 8314.46261815324, standard_pressure = 101325;

/// In NASA's form of nine numbers (McBride, Zehe and Gordon, 2002), at the standard pressure:
///   c_p/R = a0/T² + a1/T + a2 + a3 T + a4 T² + a5 T³ + a6 T⁴,
/// with a7 as the constant of h/R, and a8 as that of s/R.
using NasaPolynomial = std::array<double, 9>;

/// A molecule, as the kinetic theory of gases sees it.
struct Molecule {
  /// 0 for an atom, 2 for a linear molecule and 3 for any other.
  int n_rotations;
  /// Of Lennard-Jones's potential, in K and m.
  double well_depth, diameter;
  /// In C m and m³.
  double dipole, polarizability;
  /// The collisions that relax its rotation at 298 K.
  double rotational_relaxation;
};

struct Species {
  std::string name;
  double molar_mass;
  /// In the order of the mechanism's elements.
  std::vector<double> atoms;
  /// Polynomial i holds from `temperatures[i]` to the next. They rise, and may begin at 0 and end at infinity.
  std::vector<double> temperatures;
  std::vector<NasaPolynomial> polynomials;
  std::optional<Molecule> molecule;
};

/// k = factor · T^exponent · exp(−activation/T)
struct Arrhenius {
  double factor = 0, exponent = 0, activation = 0;
};

/// F_cent = (1 − a) exp(−T/t3) + a exp(−T/t1) + exp(−t2/T) (Gilbert, Luther and Troe, 1983). A term whose
/// temperature is 0 is left out.
struct Troe {
  double a, t3, t1, t2;
};

/// By the places of species.
using BySpecies = std::map<int, double>;

struct Reaction {
  enum Kind { elementary, three_body, falloff, by_pressure };

  Kind kind = elementary;
  bool is_reversible = true;
  /// Without M. A third body that is named, as in H + O2 + AR, stands on both sides of an elementary reaction.
  BySpecies reactants, products;
  /// Of the forward rate. They are the reactants' numbers unless the file gives others.
  BySpecies orders;
  /// With falloff, the limits at high and at low pressure.
  Arrhenius rate, low_pressure_rate;
  /// None is Lindemann's falloff.
  std::optional<Troe> troe;
  /// Of the third body.
  double usual_efficiency = 1;
  BySpecies efficiencies;
  /// At each pressure, the rates that add up. ln k is linear in ln p between them, and constant beyond.
  std::map<double, std::vector<Arrhenius>> by_pressures;
};

struct Mechanism {
  std::string phase;
  /// Those that the species have, with their atomic weights.
  std::vector<std::pair<std::string, double>> elements;
  std::vector<Species> species;
  std::vector<Reaction> reactions;
};

}  // namespace crkfr
