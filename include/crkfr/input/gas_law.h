// p = ρ R T, by which formulas know the temperature of a gas or a mixture, and a state may give it.
#pragma once

#include "crkfr/discretisation/point_function.h"
#include "crkfr/formulas/formula.h"
#include "crkfr/kernels/physics.h"

namespace crkfr {

struct GasLaw {
  static constexpr const char *temperature_name = "T";

  /// None unless the system is a mixture or one gas with `rho` and `p`, and has no variable of its own with the
  /// temperature's name.
  static std::optional<GasLaw> of(const Physics &physics);

  /// T as a formula in the primitive variables.
  std::string temperature() const;
  /// The definitions and T, unless the user has a T of their own.
  Definitions with_temperature(Definitions definitions) const;

  /// The state from one that has T in the `place` of the density or the pressure.
  std::shared_ptr<PointFunction> state_from(std::shared_ptr<PointFunction> given, int place) const;
  /// The same for what is added to a state.
  std::shared_ptr<PointFunction> change_from(std::shared_ptr<PointFunction> given, int place) const;

  /// A mixture's densities are all given, so its T can only stand for p.
  bool is_mixture() const { return density < 0; }

  /// Places among the primitive variables.
  int density, pressure;
  /// The places of the densities, each with its R.
  std::vector<std::pair<int, double>> gas_constants;
};

}  // namespace crkfr
