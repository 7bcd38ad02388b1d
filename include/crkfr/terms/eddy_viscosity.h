// What a model of turbulence is made of: a formula for ν_t. Each is one file, which registers itself:
//
//   const EddyModelRegistration<MyFormula> registration("my name");
#pragma once

#include "crkfr/kernels/cell_metric.h"
#include "crkfr/kernels/eddy_kernel.h"

#include <map>
#include <string>

namespace crkfr {

/// The velocity near a node. In a plane, what belongs to z is 0.
struct ResolvedVelocity {
  using Tensor = std::array<Vec<Simd, 3>, 3>;

  /// ∂v/∂x_d
  Tensor gradient;
  /// The change of v over one filter width, h_d/(N + 1), along each of the cell's own directions.
  Tensor changes;
  /// The geometric mean of these widths.
  Simd width;
};

/// Added to a divisor that vanishes with its dividend.
inline Simd never_zero(const Simd &divisor) { return divisor + std::numeric_limits<Real>::min(); }

template <class Formula, class Metric, int dim>
class FormulaEddyKernel final : public EddyKernel {
 public:
  explicit FormulaEddyKernel(const Element &reference) : element(reference) {}

  CRKFR_KERNEL void from_slopes(const Simd *slopes, int width, ConstNodes terms, Simd *viscosities) const override {
    const Metric metric = Metric::of(terms);
    const Simd per_node(1. / element.n), mean_width = per_node * cell_width(metric);
    Vec<Simd, dim> to_change;
    for_each_index<dim>([&](int d) { to_change[d] = Metric::curved ? per_node : per_node / metric.scale(d, 0); });
    for (int node = 0, n_nodes = element.n_nodes; node < n_nodes; ++node, slopes += dim * width) {
      ResolvedVelocity velocity;
      velocity.width = mean_width;
      velocity.gradient = velocity.changes = {Vec<Simd, 3>::zero(), Vec<Simd, 3>::zero(), Vec<Simd, 3>::zero()};
      for_each_index<dim>([&](auto d) {
        const Vec<Simd, 3> slope = resized<3>(*as_vectors<dim>(slopes + d * width));
        velocity.changes[d] = to_change[d] * slope;
        if constexpr (Metric::curved)
          for_each_index<dim>([&](int x) {
            velocity.gradient[x] += (metric.scale(0, node) * metric.template normal<d>(node).components[x]) * slope;
          });
        else
          velocity.gradient[d] = slope;
      });
      viscosities[node] = Formula::viscosity(velocity);
    }
  }

 private:
  /// The edge of a cube of about the cell's volume.
  Simd cell_width(Metric metric) const {
    Simd per_volume(0.);
    if constexpr (Metric::curved)
      for (int node = 0; node < element.n_nodes; ++node) per_volume += element.weights[node] * metric.scale(0, node);
    const Simd volume = Metric::curved ? 1. / per_volume : metric.jacobian(0);
    return dim == 2 ? sqrt(volume) : cbrt(volume);
  }

  const Element &element;
};

/// By their choices in `Turbulence/Model`.
inline std::map<std::string, EddyModel> &eddy_models() {
  static std::map<std::string, EddyModel> registered;
  return registered;
}

/// The formula has a static member `viscosity(const ResolvedVelocity &)`.
template <class Formula>
class EddyModelRegistration {
 public:
  explicit EddyModelRegistration(const char *name) noexcept {
    eddy_models()[name] = [](const Element &element, bool curved) {
      return element.dim == 2 ? kernel<2>(element, curved) : kernel<3>(element, curved);
    };
  }

 private:
  template <int dim>
  static std::unique_ptr<EddyKernel> kernel(const Element &element, bool curved) {
    if (curved) return std::make_unique<FormulaEddyKernel<Formula, CurvedMetric<dim>, dim>>(element);
    return std::make_unique<FormulaEddyKernel<Formula, CartesianMetric<dim>, dim>>(element);
  }
};

}  // namespace crkfr
