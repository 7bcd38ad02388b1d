// p = ρ R T, or the equation of a real gas, by which formulas know the temperature of a gas or a mixture, and a state
// may give it.
#pragma once

#include "crkfr/discretisation/point_function.h"
#include "crkfr/formulas/formula.h"
#include "crkfr/kernels/physics.h"

namespace crkfr {

struct GasLaw {
  static constexpr const char *temperature_name = "T";
  /// The function of rho and p that gives a real gas's.
  static constexpr const char *temperature_function = "temperature_at";

  /// None unless the system is a mixture or one gas with `rho` and `p`, and has no variable of its own with the
  /// temperature's name.
  static std::optional<GasLaw> of(const Physics &physics);

  /// T as a formula in the primitive variables.
  std::string temperature() const;
  /// The definitions with T, and a mixture's density and fractions, but for those names that the user has taken.
  Definitions with_ready_names(Definitions definitions) const;

  /// The state from one that has T in the `place` of the density or the pressure. `where` is the place of that key.
  std::shared_ptr<PointFunction> state_from(std::shared_ptr<PointFunction> given, int place,
                                            const std::string &where) const;
  /// The same for what is added to a state.
  std::shared_ptr<PointFunction> change_from(std::shared_ptr<PointFunction> given, int place,
                                             const std::string &where) const;

  /// Beside a mixture's densities, its T can only stand for p.
  bool is_mixture() const { return density < 0; }

  const Physics *physics;
  /// Places among the primitive variables.
  int density, pressure;
  /// The places of the densities, each with its R. A real gas has none.
  std::vector<std::pair<int, double>> gas_constants;
};

}  // namespace crkfr
