// What a mixture consists of, as a section gives it: in moles, or by the mass fractions.
#pragma once

#include "crkfr/discretisation/point_function.h"
#include "crkfr/equations/variables.h"
#include "crkfr/input/parameters.h"

namespace crkfr {

/// What follows `rho_` and `Y_` in the names of a species' variables.
inline std::string species_suffix(const Variables &variables, int species) { return variables.fields[species].suffix; }

class Composition {
 public:
  /// None unless the system is a mixture.
  static std::vector<Key> keys(const Variables &variables);

  /// Reads these keys.
  Composition(Section &section, const Variables &system_variables);

  bool is_given() const { return !where.empty(); }
  /// Takes another section's, and writes that into this one's resolved parameters.
  void adopt(const Composition &other, Section &section);
  /// The mass fractions.
  std::shared_ptr<PointFunction> compile(const Definitions &definitions, int dim) const;

  /// By species: the moles or the mass fraction.
  std::vector<Formula> amounts;
  /// The start of a message about it.
  std::string where;

 private:
  void read_moles(const Formula &list);
  std::size_t place_of(const std::string &name) const;

  const Variables *variables;
  /// By key.
  std::vector<std::string> texts;
  bool is_in_moles = false;
};

}  // namespace crkfr
