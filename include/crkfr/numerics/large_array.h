// Memory that a sweep passes through.
#pragma once

#include "crkfr/numerics/simd.h"

namespace crkfr {

/// Zeros, on huge pages where the system has them. Looking up small ones can take a tenth of a step.
SimdArray large_array(std::size_t size);

}  // namespace crkfr
