// The gradient and the divergence on a batch, from its own nodes alone.
#pragma once

#include "crkfr/kernels/cell_metric.h"
#include "crkfr/numerics/line_derivative.h"
#include "crkfr/numerics/nodes.h"

namespace crkfr {

/// A cube of nodes is too large for the first cache, but a layer is not. So the work comes in parts: that within each
/// layer, and that across them. A square is one layer.
struct Layer {
  /// The node under which a node's value in direction d lies.
  int place(int node, int d) const { return d < 2 ? node - shift : node; }

  int index, first;
  /// Unless they are kept, the values within each layer lie in the place of the first layer's, which stays in the
  /// cache.
  int shift;
};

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

  int n_layers() const { return dim == 3 ? n_per_line : 1; }
  Layer layer(int index, bool is_kept = true) const {
    const int first = index * n_per_line * n_per_line;
    return {index, first, is_kept ? 0 : first};
  }

  void gradient(const Simd *values, Metric metric, Simd *by_direction) const {
    gradient_across(values, metric, by_direction);
    for (int index = 0; index < n_layers(); ++index) gradient_within(layer(index), values, metric, by_direction);
  }
  void gradient_within(Layer layer, const Simd *values, Metric metric, Simd *by_direction) const {
    with_line_length([&](auto n) { gradient<n, 0, 2>(layer, values, metric, by_direction); });
  }
  void gradient_across(const Simd *values, Metric metric, Simd *by_direction) const {
    if constexpr (dim == 3) with_line_length([&](auto n) { gradient<n, 2, 1>({}, values, metric, by_direction); });
  }

  /// `room` has the size of the values of one direction. The part across the layers comes last.
  struct Divergence {
    HalvedMatrix::Form form;
    const Simd *by_direction;
    Metric metric;
    Simd *room;
    Targets targets;
  };
  void add_within(Layer layer, const Divergence &divergence) const {
    with_line_length([&](auto n) { add_divergence<n, 0, 2>(layer, divergence); });
  }
  void add_across(const Divergence &divergence) const {
    if constexpr (dim == 3) with_line_length([&](auto n) { add_divergence<n, 2, 1>({}, divergence); });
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
  template <int n, int lowest, int count>
  CRKFR_KERNEL void gradient(Layer layer, const Simd *values, Metric metric, Simd *by_direction) const {
    for_each_index<count>([&](auto i) {
      constexpr int d = lowest + i, step = power(n, d);
      const LineDerivative<n> derivative(strong, scale(metric, d));
      for_each_line<n, d>(layer, [&](int first, int v) {
        Simd *slopes = by_direction + (layer.place(first, d) * dim + d) * width + v;
        derivative.template apply<step * width>(
            values + first * width + v, [&](int p, const Simd &slope) { slopes[p * step * dim * width] = slope; });
      });
    });
  }

  template <int n, int lowest, int count>
  CRKFR_KERNEL void add_divergence(Layer layer, const Divergence &divergence) const {
    const Divergence of = divergence;
    const Simd weight(of.targets.weight);
    for_each_index<count>([&](auto i) {
      constexpr int d = lowest + i, step = power(n, d);
      const LineDerivative<n> derivative(of.form == HalvedMatrix::strong ? strong : weak, scale(of.metric, d));
      for_each_line<n, d>(layer, [&](int first, int v) {
        Simd *sums = of.room + first * width + v;
        const auto add = [&](int p, const Simd &slope) {
          Simd sum = d == 0 ? slope : sums[p * step * width] + slope;
          if (d + 1 < dim) {
            sums[p * step * width] = sum;
            return;
          }
          if (Metric::curved) sum *= of.metric.scale(d, first + p * step);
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
  int n_per_line;
};

}  // namespace crkfr
