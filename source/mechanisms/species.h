// The species of a phase.
#pragma once

#include "sections.h"

namespace crkfr::mechanisms {

/// Sets the mechanism's elements and species.
void read_species(const YamlValue &phase, Sections &sections, bool with_transport, Mechanism &mechanism);

/// Sets a species' temperatures and polynomials.
void read_thermo(const YamlValue &thermo, const Units &outer, Species &species);

/// From the whole entry of a species.
Molecule read_molecule(const YamlValue &entry);

}  // namespace crkfr::mechanisms
