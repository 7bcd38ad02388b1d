// Looks ahead at the formulas in t that drive a flow. While they are still to change, a calm flow is not steady.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

struct ForcingOutlook {
  /// From this time on, the formulas keep their final values.
  double settles_at;
  /// The longest time between two looks if that is more than a step, and otherwise 0.
  double blind_for;
};

struct Lookahead {
  double now, end, step;
  /// The share of a formula's whole change in time that counts as none.
  double tolerance;
  /// Looking may cost as many evaluations as the run has taken node steps.
  double node_steps;
};

/// Formulas that use the state get `u` at all times. Collective.
ForcingOutlook look_ahead(const Discretisation &space, const BatchArray &u, const Lookahead &horizon);

}  // namespace crkfr
