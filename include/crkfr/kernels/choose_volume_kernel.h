// Picks the fastest form of the cell-local operator for a system, a flux, a kind of cell and a degree.
#pragma once

#include "crkfr/kernels/gas_operator.h"
#include "crkfr/kernels/local_operator.h"
#include "crkfr/kernels/mhd_operator.h"

namespace crkfr {

template <class System, class Flux, class Metric, int fixed_n>
class GeneralOperator final : public VolumeKernel<System> {
  using Base = VolumeKernel<System>;

 public:
  GeneralOperator(const System &equations, const Element &reference) : system(equations), element(reference) {}

  void apply(const typename Base::Point *points, ConstNodes terms, double weight, typename Base::State *rate,
             const Traces &traces, Prefetcher &ahead) const override {
    LocalOperator<System, Flux, Metric, fixed_n>::apply(system, element, points, Metric::of(terms), weight, rate,
                                                        traces, ahead);
  }

 private:
  const System &system;
  const Element &element;
};

template <class System, class Flux, class Metric>
std::unique_ptr<VolumeKernel<System>> gas_operator(const System &system, const Element &element) {
  std::unique_ptr<VolumeKernel<System>> kernel;
  for_each_index<max_degree>([&](auto i) {
    if constexpr (tuned_degree<System> == 0 || tuned_degree<System> == i + 1) {
      if (element.n != i + 2) return;
      if constexpr (is_plain_gas<System>)
        kernel = std::make_unique<GasOperator<System, Flux, Metric, i + 2>>(system.ideal_gas(), element);
      else
        kernel = std::make_unique<MhdOperator<System, i + 2>>(system, element);
    }
  });
  return kernel;
}

/// `affine` says that the kernel is for those batches of a curved mesh whose metric terms are constant.
template <class System, class Flux, class Metric>
std::unique_ptr<VolumeKernel<System>> choose_volume_kernel(const System &system, const Element &element,
                                                           [[maybe_unused]] bool affine) {
  if constexpr ((is_plain_gas<System> || (is_plain_mhd<System> && !Metric::curved)) && !std::is_same_v<Flux, Central>) {
    if constexpr (tuned_degree < System >> 0)
      if (element.degree != tuned_degree<System>)
        return std::make_unique<GeneralOperator<System, Flux, Metric, 0>>(system, element);
    if constexpr (System::is_revolved)
      return gas_operator<System, Flux, typename Metric::OfRevolution>(system, element);
    else if constexpr (Metric::curved)
      return affine ? gas_operator<System, Flux, AffineMetric<System::dim>>(system, element)
                    : gas_operator<System, Flux, typename Metric::Varying>(system, element);
    else
      return gas_operator<System, Flux, Metric>(system, element);
  } else {
    // Unrolling pays while few sums spill from the registers, of which AVX-512 has twice as many.
    // It is slow to compile, so it is done for the usual cases.
    if constexpr (System::n_variables <= (sizeof(Simd) == 64 && !Metric::curved ? 15 : 6))
      if (element.degree == 3) return std::make_unique<GeneralOperator<System, Flux, Metric, 4>>(system, element);
    return std::make_unique<GeneralOperator<System, Flux, Metric, 0>>(system, element);
  }
}

}  // namespace crkfr
