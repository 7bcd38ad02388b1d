// Brings the next batch into the cache while this one is computed. The processor does not foresee
// that, and asking for all of it at once would stall as long as waiting for it.
#pragma once

#include "crkfr/numerics/nodes.h"

namespace crkfr {

class Prefetcher {
 public:
  Prefetcher() = default;
  Prefetcher(ConstNodes next_u, ConstNodes next_rate, int n_portions)
      : u(next_u.data()), rate(next_rate.data()), size(next_u.size()), portion((size + n_portions - 1) / n_portions) {}

  void fetch_portion() {
    for (const int end = std::min(done + portion, size); done < end; ++done) {
      __builtin_prefetch(u + done, 0, 2);
      __builtin_prefetch(rate + done, 0, 2);
    }
  }

 private:
  const Simd *u = nullptr, *rate = nullptr;
  int size = 0, portion = 0, done = 0;
};

}  // namespace crkfr
