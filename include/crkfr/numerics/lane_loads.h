// Assembles a batch from lanes of others.
#pragma once

#include "crkfr/numerics/simd.h"

#include <array>
#include <utility>

namespace crkfr {

using LanePointers = std::array<const Real *, lanes>;

inline const Real *lane_address(const Simd &x, int l) { return reinterpret_cast<const Real *>(&x) + l; }

template <std::size_t... l>
Simd load_lanes(const LanePointers &from, int offset, std::index_sequence<l...>) {
  return Simd::register_type{from[l][offset]...};
}

/// Takes the numbers that lie `index` batches behind each pointer. It works in registers: through memory, the load
/// would wait for the lanes' stores.
inline Simd load_lanes(const LanePointers &from, int index) {
  return load_lanes(from, index * lanes, std::make_index_sequence<lanes>());
}

}  // namespace crkfr
