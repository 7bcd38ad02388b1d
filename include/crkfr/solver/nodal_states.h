// States that formulas give, at the nodes. All functions are collective.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// At t = 0. Throws if a formula is not valid.
BatchArray state_at_nodes(const Discretisation &space, PointFunction &primitives);

/// The same with the face nodes a few roundings outside their cells, where that is admissible, and else `inside`.
BatchArray state_across_faces(const Discretisation &space, PointFunction &primitives, const BatchArray &inside);

/// The problem's equilibrium, which refined cells take from their ancestors in the user's mesh as they
/// would a solution. So adaptation keeps it, and keeps the totals.
BatchArray equilibrium_at_nodes(const Discretisation &space);

/// Merged cells do not get an equilibrium back that halving had to flatten. This takes the difference out of a
/// solution that has `moved` with the equilibrium, where that leaves it admissible. No cell's mean changes.
void keep_departure(const Discretisation &space, const BatchArray &moved, BatchArray &u);

/// Sets the system's given fields, if it has any.
void set_given_fields(const Discretisation &space, BatchArray &u);
/// The same for a solution that has moved to new cells. What dissipation acts on, such as a lake's surface, is kept as
/// far as the cells' means and admissibility allow.
void renew_given_fields(const Discretisation &space, BatchArray &u);

/// Adds the function, which may use them, to the primitive variables.
void disturb(const Discretisation &space, PointFunction &function, BatchArray &u);

}  // namespace crkfr
