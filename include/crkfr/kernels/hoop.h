// The sources of a body of revolution at one stage. See equations/revolved.h.
#pragma once

#include "crkfr/equations/system.h"
#include "crkfr/kernels/cell_metric.h"

namespace crkfr {

template <class System, class Metric>
struct Hoop {
  using State = Vec<Simd, System::n_variables>;
  using Point = typename System::template Point<Simd>;

  CRKFR_KERNEL void add(ConstNodes defects) const {
    const System local = system;
    for (int node = 0, n_nodes = element.n_nodes; node < n_nodes; ++node) {
      const Simd per_radius = metric.per_radius(node);
      local.hoop(points[node], [&](int v, const Simd &source) { add_source(node, v, per_radius * source); });
      // With weighted normals, the volume terms give a uniform state a product. The subcells' do not.
      if constexpr (System::has_product) {
        const Normal<Simd, 2> spread = {{{defects.empty() ? Simd(0.) : defects[node][0], per_radius}}};
        rate[node] += local.product(Central(), points[node], points[node], spread);
      }
    }
    if (!defects.empty()) cancel(defects);
  }

  /// So that a uniform stream along the axis stays uniform. With one flux for the whole cell, no total changes.
  void cancel(ConstNodes defects) const {
    const int last = element.n - 1;
    auto flux = system.flux(points[0], Axis<0>());
    for (const int corner : {last, last * element.n, element.n_nodes - 1})
      flux += system.flux(points[corner], Axis<0>());
    for (int node = 0; node < element.n_nodes; ++node)
      for_each_index<n_evolved<System>>(
          [&](int v) { add_source(node, v, 0.25 * flux[v] * defects[node][System::is_axial(v) ? 0 : 1]); });
  }

  void add_source(int node, int v, const Simd &source) const {
    rate[node][v] += source;
    if (average) average[node][v] += weight * source;
  }

  const System &system;
  const Element &element;
  const Point *points;
  Metric metric;
  double weight;
  State *rate, *average;
};

}  // namespace crkfr
