// The yardsticks by which a change of a flow counts as small. All functions are collective.
#pragma once

#include "crkfr/sweep/sweep.h"

namespace crkfr {

/// Of each variable, in its own unit. That of a momentum is its value at Mach 1.
std::vector<double> largest_sizes(const Discretisation &space, const BatchArray &u);

/// Each conserved variable's largest value less its least. The components of a vector share the largest of theirs, and
/// a variable that is uniform gets a millionth of its size. A uniform density or pressure takes up the rounding of
/// the others, and so gets at least a thousandth of the share by which they vary.
std::vector<double> variations(const Discretisation &space, const BatchArray &u);

/// Whether no conserved variable varies by more than rounding.
bool is_uniform(const Discretisation &space, const BatchArray &u);

/// L²/ν, for the domain's length and the least diffusivity. It is 0 if nothing diffuses.
double diffusion_time(const Discretisation &space, const BatchArray &u);

/// What the flow through the boundaries takes to replace the domain's volume. It is infinite if there is none.
double residence_time(const Sweep &sweep, const BatchArray &u);

/// Whether both of those outlast hundreds of the waves' crossings of the domain.
bool may_be_slow(const Sweep &sweep, const Solution &solution);

/// Of each conserved variable, over the domain.
std::vector<double> root_mean_squares(const Discretisation &space, const BatchArray &values);

/// Diffusion may be so slow that it hides under the least remnant of sound. It has not, if the rates would change no
/// variable by more than this share of its variation in the `diffusion_time`. Its slowest mode lasts about a tenth of
/// that time.
constexpr double most_drift = 1e-2;

}  // namespace crkfr
