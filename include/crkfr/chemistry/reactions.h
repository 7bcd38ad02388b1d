// A mechanism's reactions, as they act on a mixture's conserved states.
#pragma once

#include "crkfr/chemistry/reactor.h"
#include "crkfr/numerics/nodes.h"

#include <memory>

namespace crkfr {

class Reactions {
 public:
  /// The velocity of a state has so many components.
  Reactions(Mechanism given, SpeciesEnergies species_energies, int velocities);
  Reactions(const Reactions &) = delete;

  /// The lanes in which some node may change in this time by more than the merest trace. It looks at one state, which
  /// has the most of each species and the most heat.
  Mask may_react(ConstNodes u, double time);
  /// Over the species that grow faster than at this rate in a cell's mean state, the largest ratio between two nodes.
  /// It is 1 if that is below the `negligible` one.
  Simd contrast_of_growth(ConstNodes u, const std::vector<double> &weights, const Simd &rate, double negligible);
  /// Each node and lane reacts for its own time, which may be 0. Those that do are gathered, and each lane takes the
  /// next as soon as it is done. Returns false if one was not followed to its end.
  bool follow(ConstNodes times, Nodes u);

  /// ∂ρ_k/∂t, from a conserved state.
  void source(const Simd *u, Simd *values);
  /// From the densities and the temperature. Returns the heat that is released per volume and time.
  Simd production(const Simd *densities, const Simd &temperature, Simd *values);

  /// By the lanes of the states that were followed last: the work, in steps of the flow at one node.
  Simd work = Simd(0.);

 private:
  /// A node and a lane of the states.
  struct Job {
    int node = -1, lane = 0, n_attempts = 0;
  };

  Simd internal_energy(const Simd *u) const;
  void load(const Job &job, ConstNodes times, ConstNodes u, int l);
  void store(const Job &job, const SimdArray &changes, int l, Nodes u) const;

  const Mechanism mechanism;
  const SpeciesEnergies table;
  const int n, n_velocities;
  Kinetics kinetics;
  Reactor reactor;
  std::vector<double> moles_per_mass;
  std::vector<Job> waiting;
  SimdArray concentrations, energies, mean_state, growths, contrasts;
};

}  // namespace crkfr
