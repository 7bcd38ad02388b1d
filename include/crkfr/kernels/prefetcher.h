// Brings the next batches into the cache while this one is computed. The processor does not foresee
// that, and asking for all of it at once would stall as long as waiting for it.
#pragma once

#include "crkfr/numerics/nodes.h"

namespace crkfr {

constexpr int cache_line = 64;

/// For a few lines, which would each stall a task as long as a hundred operations take. GCC drops a call of a function
/// that only prefetches.
template <class T>
__attribute__((always_inline)) inline void fetch_now(const T *first, int count = 1) {
  for (int byte = 0; byte < count * static_cast<int>(sizeof(T)); byte += cache_line)
    __builtin_prefetch(reinterpret_cast<const char *>(first) + byte, 0, 2);
}

class Prefetcher {
 public:
  /// What finds no room is not fetched.
  void add(ConstNodes values) {
    if (values.empty() || n_waiting == static_cast<int>(waiting.size())) return;
    const auto bytes = (values[values.n_nodes()] - values.data()) * static_cast<int>(sizeof(Simd));
    waiting[n_waiting++] = {reinterpret_cast<const char *>(values.data()), static_cast<int>(bytes + group - 1) / group};
    n_groups += waiting[n_waiting - 1].n_groups;
  }
  /// Spreads what has been added evenly.
  void divide(int n_portions) { per_portion = (std::exchange(n_groups, 0) + n_portions - 1) / n_portions; }
  void clear() { n_waiting = current.n_groups = 0; }

  void fetch_portion() {
    for (int i = 0; i < per_portion; ++i) {
      if (current.n_groups == 0 && n_waiting > 0) current = waiting[--n_waiting];
      if (current.n_groups == 0) return;
      CRKFR_UNROLL for (int byte = 0; byte < group; byte += cache_line) __builtin_prefetch(current.next + byte, 0, 2);
      current = {current.next + group, current.n_groups - 1};
    }
  }

 private:
  /// In bytes.
  static constexpr int group = 8 * cache_line;
  struct Stretch {
    const char *next;
    int n_groups;
  };

  std::array<Stretch, 12> waiting = {};
  Stretch current = {};
  int n_waiting = 0, n_groups = 0, per_portion = 0;
};

}  // namespace crkfr
