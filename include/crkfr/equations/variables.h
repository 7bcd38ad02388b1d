// The variables of a system, for the code that knows no system.
#pragma once

#include "crkfr/equations/system.h"

namespace crkfr {

struct Variables {
  /// A field and the index of its first variable.
  struct Placed : Field {
    int first;
    std::string name() const { return primitive + suffix; }
  };

  Variables(const std::vector<Field> &system_fields, std::vector<std::string> positives, int densities);

  int size() const { return static_cast<int>(primitive_names.size()); }
  int n_positives() const { return static_cast<int>(positive_names.size()); }

  /// Null if there is no field of this kind.
  const Placed *first_of(Field::Kind kind) const;

  /// Reflects a conserved state, or a flux, in a plane with the given unit normal.
  void mirror(Simd *state, const Simd *normal, int dim) const;

  std::vector<Placed> fields;
  std::vector<std::string> primitive_names, conserved_names;
  /// Which primitive variables have no default, as zero is not admissible.
  std::vector<bool> required;
  /// The quantities that must stay positive. The first `n_densities` are densities.
  std::vector<std::string> positive_names;
  int n_densities;
};

}  // namespace crkfr
