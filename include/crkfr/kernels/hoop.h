// The part with the sources of a body of revolution. See equations/revolved.h.
#pragma once

#include "crkfr/kernels/part.h"

namespace crkfr {

class HoopKernel {
 public:
  using Interface = HoopKernel;
  virtual ~HoopKernel() = default;

  /// Adds them at the current stage to `rate`, and weight times them to `average` unless that is empty. `defects` may
  /// be empty: see axis/hoop.cc.
  virtual void add(ConstNodes metric, ConstNodes defects, double weight, Nodes rate, Nodes average) const = 0;
};

template <class System, class Metric>
class SystemHoop final : public HoopKernel {
 public:
  explicit SystemHoop(const PartInput &input)
      : system(input.system<System>()), element(*input.element), points(input.points<System>()) {}

  CRKFR_KERNEL void add(ConstNodes terms, ConstNodes defects, double weight, Nodes rate, Nodes average) const override {
    const System local = system;
    const Metric metric = Metric::of(terms);
    auto *const rates = rate.vectors<System::n_variables>();
    auto *const averages = average.empty() ? nullptr : average.vectors<System::n_variables>();
    const auto add_source = [&](int node, int v, const Simd &source) {
      rates[node][v] += source;
      if (averages) averages[node][v] += weight * source;
    };
    for (int node = 0, n_nodes = element.n_nodes; node < n_nodes; ++node) {
      const Simd per_radius = metric.per_radius(node);
      local.hoop(points[node], [&](int v, const Simd &source) { add_source(node, v, per_radius * source); });
      // With weighted normals, the volume terms give a uniform state a product. The subcells' do not.
      if constexpr (System::has_product) {
        const Normal<Simd, 2> spread = {{{defects.empty() ? Simd(0.) : defects[node][0], per_radius}}};
        rates[node] += local.product(Central(), points[node], points[node], spread);
      }
    }
    if (!defects.empty()) cancel(defects, add_source);
  }

 private:
  /// So that a uniform stream along the axis stays uniform. With one flux for the whole cell, no total changes.
  template <class Add>
  void cancel(ConstNodes defects, const Add &add_source) const {
    const int last = element.n - 1;
    auto flux = system.flux(points[0], Axis<0>());
    for (const int corner : {last, last * element.n, element.n_nodes - 1})
      flux += system.flux(points[corner], Axis<0>());
    for (int node = 0; node < element.n_nodes; ++node)
      for_each_index<n_evolved<System>>(
          [&](int v) { add_source(node, v, 0.25 * flux[v] * defects[node][System::is_axial(v) ? 0 : 1]); });
  }

  const System &system;
  const Element &element;
  const typename System::template Point<Simd> *points;
};

}  // namespace crkfr
