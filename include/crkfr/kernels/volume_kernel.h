// The cell-local operator of one system, behind which its flux and the degree hide.
#pragma once

#include "crkfr/kernels/prefetcher.h"
#include "crkfr/kernels/trace.h"

namespace crkfr {

template <class System>
class VolumeKernel {
 public:
  using Point = typename System::template Point<Simd>;
  using State = Vec<Simd, System::n_variables>;

  virtual ~VolumeKernel() = default;
  /// As `Kernels::local_operator`.
  virtual void apply(const Point *points, ConstNodes terms, double weight, State *rate, const Traces &traces,
                     Prefetcher &ahead) const = 0;
};

}  // namespace crkfr
