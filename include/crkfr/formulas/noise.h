// Noise that is a function of its arguments alone, and so the same on any number of ranks.
#pragma once

namespace crkfr {

/// Uniform between −1 and 1. Arguments that differ by a few roundings count as equal, so that the cells
/// on both sides of a face see the same value.
double noise(const double *arguments, int count);

}  // namespace crkfr
