// The gradient and the divergence on a batch, from its own nodes alone.
#pragma once

#include "crkfr/kernels/cell_metric.h"
#include "crkfr/numerics/line_derivative.h"
#include "crkfr/numerics/nodes.h"

namespace crkfr {

/// For `width` of a system's `size` variables. Values by direction lie node by node, and within a
/// node direction by direction. On a curved cell, the directions are the reference ones.
template <class Metric, int dim, int width, int size>
class CellDerivatives {
 public:
  /// Where a divergence is added: to the total, and with a weight to another unless that is null.
  struct Targets {
    Simd *total, *weighted_total;
    double weight;
  };

  explicit CellDerivatives(const Element &element)
      : strong(element, HalvedMatrix::strong), weak(element, HalvedMatrix::weak), n_per_line(element.n) {}

  void gradient(const Simd *values, Metric metric, Simd *by_direction) const {
    with_line_length([&](auto n) { gradient<n>(values, metric, by_direction); });
  }

  /// `room` has the size of the values of one direction.
  void add_divergence(HalvedMatrix::Form form, const Simd *by_direction, Metric metric, Simd *room,
                      Targets targets) const {
    with_line_length([&](auto n) {
      add_divergence<n>(form == HalvedMatrix::strong ? strong : weak, by_direction, metric, room, targets);
    });
  }

 private:
  template <class Action>
  void with_line_length(const Action &action) const {
    for_each_index<max_degree>([&](auto i) {
      if (n_per_line == i + 2) action(std::integral_constant<int, i + 2>());
    });
  }

  /// 1/h_d. A curved cell divides by J when all directions are summed.
  static Simd scale(Metric metric, int d) { return Metric::curved ? Simd(1.) : metric.scale(d, 0); }

  /// Calls `action(the line's first node, variable)`.
  template <int n, int d, class Action>
  static void for_each_line(const Action &action) {
    constexpr int step = power(n, d);
    for (int layer = 0; layer < power(n, dim); layer += n * step)
      for (int first = layer; first < layer + step; ++first) {
        if constexpr (n == 4)
          for_each_index<width>([&](int v) { action(first, v); });
        else
          for (int v = 0; v < width; ++v) action(first, v);
      }
  }

  template <int n>
  CRKFR_KERNEL void gradient(const Simd *values, Metric metric, Simd *by_direction) const {
    for_each_index<dim>([&](auto d) {
      constexpr int step = power(n, d);
      const LineDerivative<n> derivative(strong, scale(metric, d));
      for_each_line<n, d>([&](int first, int v) {
        Simd *slopes = by_direction + (first * dim + d) * width + v;
        derivative.template apply<step * width>(
            values + first * width + v, [&](int p, const Simd &slope) { slopes[p * step * dim * width] = slope; });
      });
    });
  }

  template <int n>
  CRKFR_KERNEL void add_divergence(const HalvedMatrix &matrix, const Simd *by_direction, Metric metric, Simd *room,
                                   Targets targets) const {
    const Simd weight(targets.weight);
    for_each_index<dim>([&](auto d) {
      constexpr int step = power(n, d);
      const LineDerivative<n> derivative(matrix, scale(metric, d));
      for_each_line<n, d>([&](int first, int v) {
        Simd *sums = room + first * width + v;
        derivative.template apply<step * dim * width>(
            by_direction + (first * dim + d) * width + v, [&](int p, const Simd &slope) {
              Simd sum = d == 0 ? slope : sums[p * step * width] + slope;
              if (d + 1 < dim) {
                sums[p * step * width] = sum;
                return;
              }
              if (Metric::curved) sum *= metric.scale(d, first + p * step);
              (targets.total + first * size + v)[p * step * size] += sum;
              if (targets.weighted_total) (targets.weighted_total + first * size + v)[p * step * size] += weight * sum;
            });
      });
    });
  }

  HalvedMatrix strong, weak;
  int n_per_line;
};

}  // namespace crkfr
