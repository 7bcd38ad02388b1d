// Brings the next batch into the cache while this one is computed. The processor does not foresee
// that, and asking for all of it at once would stall as long as waiting for it.
#pragma once

#include "crkfr/numerics/nodes.h"

namespace crkfr {

class Prefetcher {
 public:
  Prefetcher() = default;
  Prefetcher(ConstNodes next_u, ConstNodes next_rate, ConstNodes next_metric)
      : waiting{next_metric, next_rate, next_u}, n_waiting(3) {}

  void fetch_portion() {
    if (next >= end) {
      if (n_waiting == 0) return;
      const ConstNodes values = waiting[--n_waiting];
      next = values.data();
      end = values[values.n_nodes()];
    }
    const char *bytes = reinterpret_cast<const char *>(next);
    CRKFR_UNROLL for (std::size_t i = 0; i < portion * sizeof(Simd); i += cache_line)
        __builtin_prefetch(bytes + i, 0, 2);
    next += std::min(portion, end - next);
  }

 private:
  /// With one for each line of each stage, this is enough for the largest system.
  static constexpr std::ptrdiff_t portion = 24;
  static constexpr std::size_t cache_line = 64;

  std::array<ConstNodes, 3> waiting;
  int n_waiting = 0;
  const Simd *next = nullptr, *end = nullptr;
};

}  // namespace crkfr
