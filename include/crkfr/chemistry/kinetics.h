// The rates at which a mechanism's reactions make each species, and their derivatives, with one state in each lane.
//
// The reactions are a table, and no generated code. A loop's overhead is shared by all lanes, nothing is compiled for a
// new mechanism, and the code of a large one stays in the processor's cache.
#pragma once

#include "crkfr/chemistry/lane_matrix.h"
#include "crkfr/chemistry/pressure_dependence.h"
#include "crkfr/equations/species_energies.h"

namespace crkfr {

/// Concentrations are in kmol/m³. The mechanism and the energies must outlive it.
class Kinetics {
 public:
  Kinetics(const Mechanism &mechanism, const SpeciesEnergies &species_energies);

  void find_rates(const Simd *concentrations, const Simd &temperature, Simd *rates);
  /// Also their derivatives by the concentrations, at a fixed temperature, and by that.
  void linearise(const Simd *concentrations, const Simd &temperature, Simd *rates, LaneMatrix &jacobian,
                 Simd *by_temperature);
  /// The sum of all reactions' rates, forwards and backwards.
  Simd turnover(const Simd *concentrations, const Simd &temperature);

  /// The e_k of the last call, per mass.
  SimdArray energies;

 private:
  struct Weighted {
    int species;
    double weight;
  };

  /// A product of concentrations: of up to three plain ones, or else of any powers.
  struct Product {
    Product(const BySpecies &orders, const BySpecies &consumed, int one);

    /// The others are the place of a 1.
    int n_factors = 0;
    std::array<int, 3> factors = {};
    struct Power {
      int species;
      double order;
      /// Whether it must vanish with the species.
      bool vanishes;
    };
    std::vector<Power> powers;
  };

  struct Entry {
    const Reaction *reaction;
    Arrhenius rate;
    /// Places among the `exponentials`.
    int forwards, backwards;
    Product reactants, products;
    /// What it makes of each species, and how far each efficiency is from the usual one.
    std::vector<Weighted> changes, efficiencies;
  };

  /// A reaction's rate is its `pressure` factor times the difference of these.
  struct Progress {
    Simd forwards, backwards;
    RateFactor pressure;
  };

  Entry entry_of(const Reaction &reaction);
  Temperature prepare(const Simd *concentrations, const Simd &temperature);
  Progress progress_of(const Entry &entry, const Temperature &temperature) const;
  Simd value_of(const Product &product) const;
  Simd value_of(const Product::Power &power) const;
  void add_derivatives(const Entry &entry, const Product &product, const Simd &factor, LaneMatrix &jacobian) const;

  const SpeciesEnergies &table;
  int n;
  std::vector<Entry> entries;
  /// ln W_k + 1
  std::vector<double> offsets;
  /// The first two are 0 and 1.
  SimdArray exponentials = {Simd(0.), Simd(1.)};
  /// The concentrations, with a 1 after them; μ_k/RT at a concentration of 1; and its derivative by T.
  SimdArray amounts, potentials, potential_slopes;
  /// By row, what all columns of the Jacobian have in common.
  SimdArray by_any_species;
  Simd total = Simd(0.);
};

}  // namespace crkfr
