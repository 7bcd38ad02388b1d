// Assembles batches from lanes of others.
#pragma once

#include "crkfr/numerics/simd.h"

#include <array>
#include <cstdint>
#include <utility>

namespace crkfr {

/// Each lane comes from some lane of an array, its source. It works in registers: through memory, a load would wait for
/// the lanes' stores.
class LaneGather {
 public:
  /// Lane l comes from lane `lane_of(l)` of a source. Lanes with equal `key_of(l)` have the same one.
  template <class KeyOf, class LaneOf>
  LaneGather(const KeyOf &key_of, const LaneOf &lane_of) {
    // With no branches, which the processor would mispredict.
    CRKFR_UNROLL for (int l = 0; l < lanes; ++l) {
      const bool is_other = key_of(l) != key_of(0);
      places[l] = lane_of(l) + (is_other ? lanes : 0);
      other = is_other ? l : other;
    }
    CRKFR_UNROLL for (int l = 1; l < lanes; ++l) n_third += (key_of(l) != key_of(0)) & (key_of(l) != key_of(other));
  }

  /// Fills `size` batches. `start_of(l)` is where lane l's source begins.
  template <class StartOf>
  void copy(const StartOf &start_of, int size, Simd *to) const {
    copy(start_of, size, to, std::make_index_sequence<lanes>());
  }

 private:
  template <class StartOf, std::size_t... l>
  void copy(const StartOf &start_of, int size, Simd *to, std::index_sequence<l...>) const {
    using Bits = Simd::register_type;
#ifndef __clang__
    // One instruction picks any lanes of two batches. Clang offers it only for lanes that are known when compiling.
    if (n_third == 0) {
      const Index index = {places[l]...};
      const Simd *a = start_of(0), *b = start_of(other);
      for (int i = 0; i < size; ++i) to[i] = __builtin_shuffle(Bits(a[i]), Bits(b[i]), index);
      return;
    }
#endif
    const std::array<const Real *, lanes> starts = {reinterpret_cast<const Real *>(start_of(l)) + places[l] % lanes...};
    for (int i = 0; i < size; ++i) to[i] = Bits{starts[l][i * lanes]...};
  }

  using Index [[gnu::vector_size(sizeof(Simd))]] = std::conditional_t<is_single, std::int32_t, std::int64_t>;

  /// Among the lanes of the first source and then of the other.
  std::array<int, lanes> places = {};
  /// A lane of that other source, and the number of lanes with a third.
  int other = 0, n_third = 0;
};

}  // namespace crkfr
