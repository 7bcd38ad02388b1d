// Random numbers that need no generator's state.
#pragma once

namespace crkfr {

/// Uniform between −1 and 1, and a function of its arguments alone, so the same on any number of ranks. Arguments that
/// differ by a few roundings count as equal, so that the cells on both sides of a face see the same value.
double noise(const double *arguments, int count);

}  // namespace crkfr
