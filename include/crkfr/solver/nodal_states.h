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
BatchArray equilibrium_at_ancestors(const Discretisation &space);

/// Merged cells do not get an equilibrium back that halving had to flatten. This takes the difference out of a
/// solution that has `moved` with the equilibrium, where that leaves it admissible. No cell's mean changes.
void keep_departure(const Discretisation &space, const BatchArray &moved, BatchArray &u);

/// What becomes of the damped variables, such as a lake's level, where given fields change. Where water would run dry,
/// its depth stays instead.
enum class Level { ignored, kept, but_for_totals };

/// Sets the system's given fields, if it has any.
void set_given_fields(const Discretisation &space, double time, Level level, BatchArray &u);

/// Adds the function, which may use them, to the primitive variables.
void disturb(const Discretisation &space, PointFunction &function, BatchArray &u);

}  // namespace crkfr
