// The elements of a phase, and their atomic weights.
#pragma once

#include "sections.h"

namespace crkfr::mechanisms {

class Elements {
 public:
  /// A phase that declares none has those of its species.
  Elements(const YamlValue &phase, Sections &sections);

  /// Whether the phase skips a species for its elements.
  bool leaves_out(const YamlValue &species) const;
  /// Sets a species' atoms and molar mass.
  void compose(const YamlValue &composition, Species &species);
  /// Gives the mechanism those that its species have, and cuts the species' atoms to match.
  void list_in(Mechanism &mechanism) const;

 private:
  void add(const YamlValue &symbol, double weight);

  bool are_declared = false, skips_others = false;
  std::vector<std::pair<std::string, double>> weights;
  std::map<std::string, std::size_t> places;
};

}  // namespace crkfr::mechanisms
