// Checks that a system's formulas fit together. Each check returns a message that names the formula at fault, or
// nothing.
#pragma once

#include "crkfr/formula_systems/term_values.h"

#include <random>

namespace crkfr {

class Mathematics {
 public:
  /// The states are conserved variables with the given fields, and must be admissible.
  Mathematics(const FormulaSystem &checked, std::vector<Numbers> states);

  /// These hold for every state, so they are also tried beside the given ones, where a velocity of 0 hides nothing:
  /// the conversions undo each other, fluxes are linear in n, and the two-point flux is symmetric and consistent.
  std::string identities() const;
  /// The two-point flux and the product conserve the entropy.
  std::string entropy_conservation() const;
  /// The system is hyperbolic and no wave is faster than the user says: on the given states, or on those beside them.
  std::string wave_speeds(bool beside) const;
  /// On the given states, diffusion damps in every direction.
  std::string diffusion() const;
  /// No state between the given ones has far faster waves than they.
  std::string speeds_between_states() const;
  /// Whether a wall with this unit normal would let something through.
  bool leaks(const Numbers &at_wall, const Numbers &n) const;

 private:
  /// |v·n| plus the wave speed, and its largest value on the given states.
  double bound(const Numbers &state, const Numbers &n) const;
  double largest_bound() const;
  Numbers axis(int d) const;
  /// `describe` gets the variable in which the lists differ.
  std::string equality(const TermList &left, const TermList &right,
                       const std::function<std::string(int)> &describe) const;
  std::string linearity(const TermList &terms, const Formula &key) const;
  std::string wave_speed_at(const Numbers &state, const Numbers &normal) const;
  std::string diffusion_along(const std::vector<std::vector<TermValue>> &matrices, const Numbers &n) const;
  Numbers disturbed(const Numbers &state, std::mt19937 &generator) const;
  bool is_admissible(const Numbers &state) const;
  Numbers normal(std::size_t trial) const;
  std::string describe(const Numbers &state) const;

  const FormulaSystem &system;
  const Variables variables;
  std::vector<Numbers> given, nearby;
};

}  // namespace crkfr
