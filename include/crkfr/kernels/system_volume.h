// The part with the cell-local operator, for one degree and one volume flux.
#pragma once

#include "crkfr/kernels/field_operator.h"
#include "crkfr/kernels/gas_operator.h"
#include "crkfr/kernels/kernels.h"
#include "crkfr/kernels/local_operator.h"
#include "crkfr/kernels/part.h"

namespace crkfr {

/// Gives what `LocalOperator` does in less time, for a system that has `n_gases`.
template <class System, class Flux, class Metric, int n>
class SplitOperator {
 public:
  SplitOperator(const System &system, const Element &element) : gases(system, element), field(system, element) {}

  void apply(const typename System::template Point<Simd> *points, ConstNodes terms, double weight,
             Vec<Simd, System::n_variables> *rate, const Traces &traces, Prefetcher &ahead) const {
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

template <class System, class Metric, int degree, int flux>
class SystemVolume final : public VolumeKernel {
  using Flux = VolumeFluxOf<System, flux>;
  static constexpr int n = degree + 1;
  static constexpr bool splits = (n_gases<System> != 0 || is_real_gas<System>)&&!std::is_same_v<Flux, Central>;
  /// A plain gas gains from an operator of its own for the curved mesh's parallelograms and parallelepipeds.
  static constexpr bool has_two =
      splits && (is_plain_gas<System> || is_real_gas<System>)&&Metric::curved && !System::is_revolved;

  /// With the distance between the nodes' terms as a constant, where all cells have the same.
  using Terms = std::conditional_t<System::is_revolved, typename CurvedMetric<System::dim>::WithRadius,
                                   std::conditional_t<has_two, typename CurvedMetric<System::dim>::Varying, Metric>>;
  using Operator =
      std::conditional_t<splits, SplitOperator<System, Flux, Terms, n>, LocalOperator<System, Flux, Metric, n>>;
  using AffineOperator =
      std::conditional_t<has_two, SplitOperator<System, Flux, AffineMetric<System::dim>, n>, Operator>;

 public:
  explicit SystemVolume(const PartInput &input)
      : points(input.points<System>()),
        general(input.system<System>(), *input.element),
        affine(input.system<System>(), *input.element) {}

  void apply(ConstNodes terms, double weight, Nodes rate, const Traces &traces, Prefetcher &ahead) const override {
    if (has_two && terms[1] == terms[0])
      affine.apply(points, terms, weight, rate.vectors<System::n_variables>(), traces, ahead);
    else
      general.apply(points, terms, weight, rate.vectors<System::n_variables>(), traces, ahead);
  }

 private:
  const typename System::template Point<Simd> *points;
  Operator general;
  AffineOperator affine;
};

}  // namespace crkfr
