// Puts the cell-local operator together for a system, a flux, a kind of cell and a degree.
#pragma once

#include "crkfr/kernels/field_operator.h"
#include "crkfr/kernels/gas_operator.h"
#include "crkfr/kernels/local_operator.h"

namespace crkfr {

/// Sums the system's pointwise flux and product, pair by pair.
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

/// Gives the same in less time for a system that has `n_gases`.
template <class System, class Flux, class Metric, int n>
class SplitOperator final : public VolumeKernel<System> {
  using Base = VolumeKernel<System>;

 public:
  SplitOperator(const System &system, const Element &element) : gases(system, element), field(system, element) {}

  void apply(const typename Base::Point *points, ConstNodes terms, double weight, typename Base::State *rate,
             const Traces &traces, Prefetcher &ahead) const override {
    gases.apply(points, Metric::of(terms), weight, rate, traces, ahead);
    if constexpr (System::has_product) field.add(points, Metric::of(terms), weight, rate, traces, ahead);
  }

 private:
  struct NoField {
    NoField(const System &, const Element &) {}
  };

  GasOperator<System, Flux, Metric, n> gases;
  std::conditional_t<System::has_product, FieldOperator<System, Metric, n>, NoField> field;
};

template <class System, class Flux>
inline constexpr bool splits = n_gases<System> != 0 && !std::is_same_v<Flux, Central>;

/// Whether the operator is compiled for this degree. Each takes seconds, so the larger systems have the usual ones.
template <class System, class Flux, class Metric>
constexpr bool is_compiled_for(int degree) {
  constexpr bool is_for_one_run = tuned_degree<System> != 0;
  if (is_for_one_run && degree != tuned_degree<System>) return false;
  if (splits<System, Flux>) {
    const bool has_all = is_for_one_run || is_plain_gas<System> || (n_gases<System> == 1 && !Metric::curved);
    return has_all || (degree >= 2 && degree <= (Metric::curved ? 3 : 4));
  }
  // Unrolling pays while few sums spill from the registers, of which AVX-512 has twice as many.
  return (is_for_one_run ? degree <= 4 : degree == 3) &&
         System::n_variables <= (sizeof(Simd) == 64 && !Metric::curved ? 15 : 6);
}

/// A plain gas has a kernel for each kind of curved cell.
template <class System, class Flux, class Metric, int n>
std::unique_ptr<VolumeKernel<System>> compiled_operator(const System &system, const Element &element,
                                                        [[maybe_unused]] bool affine) {
  if constexpr (!splits<System, Flux>)
    return std::make_unique<GeneralOperator<System, Flux, Metric, n>>(system, element);
  else if constexpr (System::is_revolved)
    return std::make_unique<SplitOperator<System, Flux, typename Metric::OfRevolution, n>>(system, element);
  else if constexpr (!is_plain_gas<System> || !Metric::curved)
    return std::make_unique<SplitOperator<System, Flux, Metric, n>>(system, element);
  else if (affine)
    return std::make_unique<SplitOperator<System, Flux, AffineMetric<System::dim>, n>>(system, element);
  else
    return std::make_unique<SplitOperator<System, Flux, typename Metric::Varying, n>>(system, element);
}

/// `affine` says that the kernel is for those batches of a curved mesh whose metric terms are constant.
template <class System, class Flux, class Metric, int degree = 1>
std::unique_ptr<VolumeKernel<System>> choose_volume_kernel(const System &system, const Element &element,
                                                           [[maybe_unused]] bool affine) {
  if constexpr (degree > max_degree) {
    if constexpr (is_compiled_for<System, Flux, Metric>(1) && is_compiled_for<System, Flux, Metric>(max_degree))
      return nullptr;
    else
      return std::make_unique<GeneralOperator<System, Flux, Metric, 0>>(system, element);
  } else {
    if constexpr (is_compiled_for<System, Flux, Metric>(degree))
      if (element.degree == degree) return compiled_operator<System, Flux, Metric, degree + 1>(system, element, affine);
    return choose_volume_kernel<System, Flux, Metric, degree + 1>(system, element, affine);
  }
}

}  // namespace crkfr
