// Follows the reactions at a fixed volume and energy, with one state and one step size in each lane.
#pragma once

#include "crkfr/chemistry/kinetics.h"

namespace crkfr {

/// It takes Rosenbrock steps of the method Rodas3 (Sandu and others, 1997), which is L-stable and of third order.
class Reactor {
 public:
  /// All three must outlive it.
  Reactor(const Mechanism &mechanism, const SpeciesEnergies &species_energies, Kinetics &its_kinetics);

  /// Tries a step in each lane, and keeps it where its error is small enough.
  void attempt();
  /// Of the way from the `start`: what rounding and the clipping at 0 have done to the elements is taken out.
  const SimdArray &conserving_changes();

  /// Concentrations, of which the present ones are not negative.
  SimdArray start, present;
  /// ρe, the time that is left, and the step to try next.
  Simd energy = Simd(0.), time_left = Simd(0.), step = Simd(0.);

 private:
  SpeciesEnergies::Sums heat_of(const SimdArray &concentrations);
  Mask factorise(const Simd &per_step);
  Simd relative_error() const;

  const SpeciesEnergies &table;
  Kinetics &kinetics;
  int n, n_elements;
  std::vector<double> molar_masses;
  /// By species, and then by element.
  std::vector<double> atoms;
  LaneMatrix matrix, of_elements;
  SimdArray rates, by_temperature, trial, scratch, multipliers;
  std::array<SimdArray, 4> stages;
};

}  // namespace crkfr
