// The part with the gradient and the divergence of what diffuses, from a cell's own nodes alone.
#pragma once

#include "crkfr/kernels/diffusion_kernels.h"
#include "crkfr/kernels/part.h"
#include "crkfr/numerics/line_derivative.h"

namespace crkfr {

template <class System, class Metric, int degree>
class CellDerivatives final : public DerivativeKernels {
  static constexpr int dim = System::dim, width = System::n_diffused, size = System::n_variables, n = degree + 1;

 public:
  explicit CellDerivatives(const PartInput &input)
      : strong(*input.element, HalvedMatrix::strong), weak(*input.element, HalvedMatrix::weak) {}

  void gradient_within(Layer layer, const Simd *values, ConstNodes terms, Simd *by_direction) const override {
    gradient<0, 2>(layer, values, terms, by_direction);
  }
  void gradient_across(const Simd *values, ConstNodes terms, Simd *by_direction) const override {
    if constexpr (dim == 3) gradient<2, 1>({}, values, terms, by_direction);
  }
  void add_within(Layer layer, const Divergence &divergence) const override { add_divergence<0, 2>(layer, divergence); }
  void add_across(const Divergence &divergence) const override {
    if constexpr (dim == 3) add_divergence<2, 1>({}, divergence);
  }

 private:
  /// 1/h_d. A curved cell divides by J when all directions are summed.
  static Simd scale(Metric metric, int d) { return Metric::curved ? Simd(1.) : metric.scale(d, 0); }

  /// Calls `action(the line's first node, variable)`.
  template <int d, class Action>
  static void for_each_line(Layer layer, const Action &action) {
    for (int line = 0; line < (d == 2 ? n * n : n); ++line) {
      const int first = layer.first + line * (d == 0 ? n : 1);
      if constexpr (n == 4)
        for_each_index<width>([&](int v) { action(first, v); });
      else
        for (int v = 0; v < width; ++v) action(first, v);
    }
  }

  /// Along `count` directions from the `lowest` on.
  template <int lowest, int count>
  CRKFR_KERNEL void gradient(Layer layer, const Simd *values, ConstNodes terms, Simd *by_direction) const {
    const Metric metric = Metric::of(terms);
    for_each_index<count>([&](auto i) {
      constexpr int d = lowest + i, step = power(n, d);
      const LineDerivative<n> derivative(strong, scale(metric, d));
      for_each_line<d>(layer, [&](int first, int v) {
        Simd *slopes = by_direction + (layer.place(first, d) * dim + d) * width + v;
        derivative.template apply<step * width>(
            values + first * width + v, [&](int p, const Simd &slope) { slopes[p * step * dim * width] = slope; });
      });
    });
  }

  template <int lowest, int count>
  CRKFR_KERNEL void add_divergence(Layer layer, const Divergence &divergence) const {
    const Divergence of = divergence;
    const Metric metric = Metric::of(of.metric);
    const Simd weight(of.targets.weight);
    for_each_index<count>([&](auto i) {
      constexpr int d = lowest + i, step = power(n, d);
      const LineDerivative<n> derivative(of.is_weak ? weak : strong, scale(metric, d));
      for_each_line<d>(layer, [&](int first, int v) {
        Simd *sums = of.room + first * width + v;
        const auto add = [&](int p, const Simd &slope) {
          Simd sum = d == 0 ? slope : sums[p * step * width] + slope;
          if (d + 1 < dim) {
            sums[p * step * width] = sum;
            return;
          }
          if (Metric::curved) sum *= metric.scale(d, first + p * step);
          (of.targets.total + first * size + v)[p * step * size] += sum;
          if (of.targets.weighted_total)
            (of.targets.weighted_total + first * size + v)[p * step * size] += weight * sum;
        };
        derivative.template apply<step * dim * width>(of.by_direction + (layer.place(first, d) * dim + d) * width + v,
                                                      add);
      });
    });
  }

  HalvedMatrix strong, weak;
};

}  // namespace crkfr
