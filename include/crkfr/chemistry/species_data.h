// From a mechanism's species to the tables that the kernels read.
#pragma once

#include "crkfr/equations/mixture_averaged.h"
#include "crkfr/equations/species_energies.h"
#include "crkfr/mechanisms/mechanism.h"

namespace crkfr {

/// A polynomial is followed this far beyond the temperatures that its file gives. Then the heat capacity stays as it
/// is.
constexpr double cold_margin = 2. / 3, hot_margin = 1.2;

/// Throws bad input if a heat capacity is not positive.
SpeciesEnergies species_energies(const Mechanism &mechanism);

/// By the kinetic theory of gases. Each species needs its `molecule`.
MixtureAveraged mixture_averaged(const Mechanism &mechanism, const SpeciesEnergies &energies);

}  // namespace crkfr
