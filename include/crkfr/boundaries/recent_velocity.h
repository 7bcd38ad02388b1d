// What an outlet that lets sound out knows of the past.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// The velocity, averaged over the recent past. Sound is what the present one has beyond that.
struct RecentVelocity {
  /// With 0 there is none.
  double relaxation_time = 0;
  /// At the nodes of the discretisation with this serial number.
  const BatchArray *values = nullptr;
  long serial = 0;
};

}  // namespace crkfr
