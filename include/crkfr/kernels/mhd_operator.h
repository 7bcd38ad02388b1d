// The cell-local operator of MHD with the entropy-conservative flux on Cartesian cells. It gives what local_operator.h
// gives in less time.
//
// The flux is a gas's, plus terms of the field. Each of those, and the product too, is a value at one node times a
// value at the other. So its sum over a line is that first value times a derivative, and needs no work per pair.
#pragma once

#include "crkfr/kernels/gas_operator.h"
#include "crkfr/numerics/line_derivative.h"

namespace crkfr {

/// For n nodes on a line.
template <class System, int n>
class MhdOperator final : public VolumeKernel<System> {
  static constexpr int dim = System::dim, size = System::n_variables;
  static constexpr int momentum = 1, energy = 4, field = 5, psi = 8;
  using Point = typename VolumeKernel<System>::Point;
  using State = typename VolumeKernel<System>::State;
  using Metric = CartesianMetric<dim>;
  using Vector = Vec<Simd, 3>;

 public:
  MhdOperator(const System &equations, const Element &reference)
      : system(equations),
        element(reference),
        gas(system.ideal_gas(), element),
        matrix(element, HalvedMatrix::strong) {}

  void apply(const Point *points, ConstNodes terms, double weight, State *rate, const Traces &traces,
             Prefetcher &ahead) const override {
    gas.apply(points, terms, weight, rate, traces, ahead);
    for_each_index<dim>([&](auto d) { add_field<d>(points, Metric::of(terms), weight, rate, traces); });
  }

 private:
  /// Of B, of v ∧ B and of ψ along a line, each with a minus.
  struct Slopes {
    Vector B, induction;
    Simd psi;
  };

  template <int d>
  CRKFR_KERNEL void add_field(const Point *points, Metric metric, double weight, State *rate,
                              const Traces &traces) const {
    constexpr int step = power(n, d), stride = step * sizeof(Point) / sizeof(Simd);
    const LineDerivative<n> derivative(matrix, -metric.scale(d, 0));
    const Simd cleaning(system.cleaning_speed);
    TraceNode<size> *lower = traces[2 * d].template nodes<size>(), *upper = traces[2 * d + 1].template nodes<size>();
    for (const int first : element.face_nodes[2 * d]) {
      const Point *line = points + first;
      std::array<Vector, n> inductions;
      for_each_index<n>([&](int p) { inductions[p] = wedge(line[p * step].v, line[p * step].B, Axis<d>()); });
      add_flux<d>(line[0], inductions[0], cleaning, Simd(-weight), lower++->flux);
      add_flux<d>(line[(n - 1) * step], inductions[n - 1], cleaning, Simd(weight), upper++->flux);

      std::array<Slopes, n> slopes;
      derivative.template apply<stride>(&line->psi, [&](int p, const Simd &slope) { slopes[p].psi = slope; });
      for_each_index<3>([&](auto i) {
        derivative.template apply<stride>(&line->B[i], [&](int p, const Simd &slope) { slopes[p].B[i] = slope; });
        if constexpr (i != d)
          derivative.template apply<3>(&inductions[0][i],
                                       [&](int p, const Simd &slope) { slopes[p].induction[i] = slope; });
      });
      for_each_index<n>([&](int p) { add_rate<d>(line[p * step], slopes[p], cleaning, rate[first + p * step]); });
    }
  }

  /// The field's part of f, at the end of a line.
  template <int d>
  static void add_flux(const Point &a, const Vector &induction, const Simd &cleaning, const Simd &weight, State &flux) {
    const Simd normal_field = weight * a.B[d];
    Simd pressure = -a.B[d] * a.B[d], poynting = cleaning * a.psi * a.B[d];
    for_each_index<3>([&](auto i) {
      if constexpr (i != d) {
        pressure += a.B[i] * a.B[i];
        poynting += a.B[i] * induction[i];
        flux[momentum + i] -= normal_field * a.B[i];
        flux[field + i] += weight * induction[i];
      }
    });
    flux[momentum + d] += (0.5 * weight) * pressure;
    flux[energy] += weight * poynting;
    flux[field + d] += (weight * cleaning) * a.psi;
    flux[psi] += cleaning * normal_field;
  }

  /// With Powell's term, the stress leaves the Lorentz force. The energy changes by its work, and as the field's does.
  template <int d>
  static void add_rate(const Point &a, const Slopes &slopes, const Simd &cleaning, State &rate) {
    Vector force = Vector::zero(), of_field = slopes.B[d] * a.v;
    for_each_index<3>([&](auto i) {
      if constexpr (i != d) {
        force[i] = -a.B[d] * slopes.B[i];
        force[d] += a.B[i] * slopes.B[i];
        of_field[i] += slopes.induction[i];
      }
    });
    of_field[d] += cleaning * slopes.psi;
    const Simd of_psi = cleaning * slopes.B[d] + a.v[d] * slopes.psi;
    rate.set_part(momentum, rate.template part<3>(momentum) + force);
    rate[energy] += dot(a.v, force) + dot(a.B, of_field) + a.psi * of_psi;
    rate.set_part(field, d == 0 ? of_field : rate.template part<3>(field) + of_field);
    rate[psi] = d == 0 ? of_psi : rate[psi] + of_psi;
  }

  const System &system;
  const Element &element;
  GasOperator<System, EntropyConservative, Metric, n> gas;
  HalvedMatrix matrix;
};

}  // namespace crkfr
