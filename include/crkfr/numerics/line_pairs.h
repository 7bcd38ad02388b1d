// Unrolled loops over the n nodes of a line and their pairs, on values that stay in registers.
#pragma once

#include "crkfr/numerics/simd.h"

#include <array>

namespace crkfr {

/// GCC would load a value anew for each use, and the two loads of a cycle would then set the speed.
inline Simd in_register(Simd value) {
#ifdef __x86_64__
  Simd::register_type bits = value;
  asm("" : "+v"(bits));
  value = bits;
#endif
  return value;
}

template <int n>
struct LinePairs {
  static constexpr int n_pairs = n * (n - 1) / 2;
  using ByNode = std::array<Simd, n>;
  using ByPair = std::array<Simd, n_pairs>;

  template <class Action>
  static void for_each_node(const Action &action) {
    CRKFR_UNROLL for (int p = 0; p < n; ++p) action(p);
  }

  /// Calls `action(the pair's number, p, q)` for p < q.
  template <class Action>
  static void for_each_pair(const Action &action) {
    CRKFR_UNROLL for (int p = 0; p < n - 1; ++p) {
      CRKFR_UNROLL for (int q = 1; q < n; ++q) {
        if (q > p) action(number(p, q), p, q);
      }
    }
  }

  /// The same for an action with many steps. On a long line it stays a loop, since the compiler would spill
  /// each step of each pair.
  template <class Action>
  static void loop_over_pairs(const Action &action) {
    if constexpr (n < 6) {
      for_each_pair(action);
    } else {
      static constexpr auto nodes = nodes_of_pairs();
      CRKFR_NO_UNROLL for (int k = 0; k < n_pairs; ++k) action(k, nodes[k][0], nodes[k][1]);
    }
  }

  static constexpr std::array<std::array<int, 2>, n_pairs> nodes_of_pairs() {
    std::array<std::array<int, 2>, n_pairs> nodes = {};
    for (int p = 0; p < n; ++p)
      for (int q = p + 1; q < n; ++q) nodes[number(p, q)] = {p, q};
    return nodes;
  }

  static constexpr int number(int p, int q) { return p * (2 * n - p - 1) / 2 + q - p - 1; }

  template <class Value>
  static ByNode load(const Value &value) {
    ByNode values;
    for_each_node([&](int p) { values[p] = in_register(value(p)); });
    return values;
  }

  /// The compiler drops an addition to −0, and not one to 0.
  static ByNode zeros() {
    ByNode sums;
    for_each_node([&](int p) { sums[p] = Simd(-0.); });
    return sums;
  }

  /// Adds `flux(the pair's number, p, q)` to node p, and takes it from node q.
  template <class Flux>
  static void pass(ByNode &sums, const Flux &flux) {
    for_each_pair([&](int k, int p, int q) {
      const Simd value = flux(k, p, q);
      sums[p] += value;
      sums[q] -= value;
    });
  }
};

}  // namespace crkfr
