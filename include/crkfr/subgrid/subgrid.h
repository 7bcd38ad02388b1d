// Shock capturing on a subgrid (after Dumbser, Zanotti, Loubère and Diot, 2014). A rough cell holds finite volumes in
// place of its polynomial, and steps with the same Δt and the same one exchange.
#pragma once

#include "crkfr/sweep/sweep.h"

namespace crkfr {

std::unique_ptr<Capturing> make_subgrid(Sweep &sweep);

}  // namespace crkfr
