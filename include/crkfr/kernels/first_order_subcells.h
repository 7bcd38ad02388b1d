// The article's subcell scheme: constant states, and Rusanov's flux between them.
#pragma once

#include "crkfr/kernels/face_flux.h"
#include "crkfr/kernels/kernels.h"
#include "crkfr/kernels/part.h"

namespace crkfr {

template <class System, class Metric>
class FirstOrderSubcells final : public SubcellKernel {
  static constexpr int size = System::n_variables;
  using Point = typename System::template Point<Simd>;
  using State = Vec<Simd, size>;

 public:
  explicit FirstOrderSubcells(const PartInput &input)
      : system(input.system<System>()), element(*input.element), points(element.n_nodes) {}

  CRKFR_KERNEL void apply(ConstNodes u, ConstNodes terms, double, const Mask &, Nodes rate) override {
    const System local = system;
    for (int node = 0; node < element.n_nodes; ++node) {
      points[node] = local.point(u.vectors<size>()[node]);
      rate.vectors<size>()[node] = State::zero();
    }
    for_each_index<System::dim>([&](auto d) {
      for (const int first : element.face_nodes[2 * d])
        add_line<d>(u.vectors<size>(), Metric::of(terms), first, rate.vectors<size>());
    });
  }

 private:
  template <int d>
  void add_line(const State *u, Metric metric, int first, State *rate) const {
    const int n = element.n, step = power(n, d);
    // Each node is on the right of one pair and the left of the next. On a Cartesian cell both
    // have the same normal, and its speed carries over.
    Simd speed_a(0.);
    for (int p = 0, i = first, j = first + step; p + 1 < n; ++p, i = j, j += step) {
      const auto normal = metric.template subcell_normal<d>(element, first, step, p);
      const Point &a = points[i], &b = points[j];
      if (Metric::curved || p == 0) speed_a = signal_speed(system, a, normal);
      const Simd speed_b = signal_speed(system, b, normal);
      const RateOf<System> shared =
          volume_flux<Central>(system, a, b, normal) - (0.5 * max(speed_a, speed_b)) * damped_jump(system, u[i], u[j]);
      rate[i] -= (metric.scale(d, i) * element.inverse_weights[p]) * with_product(system, shared, a, b, normal);
      rate[j] += (metric.scale(d, j) * element.inverse_weights[p + 1]) * with_product(system, shared, b, a, normal);
      speed_a = speed_b;
    }
  }

  const System &system;
  const Element &element;
  std::vector<Point> points;
};

}  // namespace crkfr
