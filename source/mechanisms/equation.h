// The equation of a reaction, such as "H + O2 (+M) <=> HO2 (+M)".
#pragma once

#include "yaml_value.h"

#include <map>

namespace crkfr::mechanisms {

struct ReactionEquation {
  using Side = std::map<std::string, double>;

  /// Without the third body.
  Side reactants, products;
  bool is_reversible = true;
  /// "M", the name of a species, or empty.
  std::string third_body;
  /// Whether the third body stands in parentheses.
  bool has_falloff = false;
};

/// From the whole entry of a reaction, whose type and efficiencies help to tell which species is a third body.
ReactionEquation read_equation(const YamlValue &entry);

}  // namespace crkfr::mechanisms
