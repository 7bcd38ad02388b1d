// The keys of `Equations` from which a real gas, or a mixture with a mechanism, gets what its system needs.
#pragma once

#include "crkfr/discretisation/problem.h"
#include "crkfr/equations/thermal_mixture.h"
#include "crkfr/input/parameters.h"
#include "crkfr/mechanisms/mechanism.h"

namespace crkfr {

/// Adds the class `CompiledGas` to the problem's code, and gives its physics their thermodynamics.
void read_equation_of_state(Parameters &parameters, Section &equations, Problem &problem);

struct MechanismKeys {
  /// None without `Mechanism`. Collective.
  static std::optional<MechanismKeys> read(Parameters &parameters, Section &equations);

  /// Gives the physics the species' names and their reactions.
  void equip(Physics &physics) const;

  Mechanism mechanism;
  std::shared_ptr<SpeciesData> data;
  bool is_averaged;
};

}  // namespace crkfr
