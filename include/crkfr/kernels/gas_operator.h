// The cell-local operator for a system's gases, which gives what local_operator.h gives in less time.
//
// It uses the skew form, in which a pair adds S_pq f_S to one node and takes it from the other. And it sums one
// variable at a time, so that what a line needs at once fits in the sixteen registers of AVX2.
#pragma once

#include "crkfr/kernels/cell_metric.h"
#include "crkfr/kernels/gas_line.h"
#include "crkfr/kernels/prefetcher.h"
#include "crkfr/kernels/trace.h"

namespace crkfr {

/// For n nodes on a line.
template <class System, class Flux, class Metric, int n>
class GasOperator {
  static constexpr int dim = System::dim, size = System::n_variables;
  template <int d>
  using Line = GasLine<System, Metric, n, d>;
  using Whole = typename Line<0>::Whole;
  using Point = typename Line<0>::Point;
  using State = Vec<Simd, size>;
  using GasFlux = std::conditional_t<std::is_same_v<Flux, EntropyConservative>, typename System::GasFlux, Flux>;
  static constexpr int count = std::max(n_gases<System>, 1), energy = 1 + n_velocities<Point>;
  using Pairs = LinePairs<n>;
  using ByNode = typename Pairs::ByNode;
  using ByEnd = std::array<Simd, 2>;

 public:
  GasOperator([[maybe_unused]] const System &system, const Element &element)
      : eighths(element, Metric::varies ? 1. / 16 : 1. / 8), halves(element, Metric::varies ? 0.25 : 0.5) {
    if constexpr (n_gases<System> != 0)
      for (int k = 0; k < count; ++k) gases[k] = system.ideal_gas(k);
    for (int p = 0; p < n; ++p) lifts[p] = Simd(-element.inverse_weights[p]);
  }

  /// Sets the gases' rates, and leaves the others.
  void apply(const Whole *points, Metric metric, double weight, State *rate, const Traces &traces,
             Prefetcher &ahead) const {
    for (int gas = 0; gas < count; ++gas) apply({Simd(weight), points, gas, metric, rate, traces, ahead});
  }

 private:
  struct Batch {
    Simd weight;
    const Whole *points;
    int gas;
    Metric metric;
    State *rate;
    const Traces &traces;
    Prefetcher &ahead;
  };

  void apply(const Batch &batch) const {
    // A cube of nodes is too large for the first cache, but a layer is not.
    for (int layer = 0; layer < power(n, dim - 2); ++layer) {
      along<0>(batch, layer);
      along<1>(batch, layer);
    }
    if constexpr (dim == 3)
      for (int layer = 0; layer < n; ++layer) along<2>(batch, layer);
  }

  /// Where a line's sums go.
  struct Targets {
    const Simd &weight;
    /// −1/(w_p h)
    const ByNode &factors;
    /// These begin with the gas's density.
    Simd *rate, *lower, *upper;
  };

  /// A layer's n lines in direction d.
  template <int d>
  CRKFR_KERNEL void along(const Batch &batch, int layer) const {
    const Metric metric = batch.metric;
    const int gas = count == 1 ? 0 : batch.gas, v = System::first_of(gas);
    ByNode factors;
    Pairs::for_each_node([&](int p) { factors[p] = Metric::varies ? lifts[p] : lifts[p] * metric.scale(d, 0); });
    TraceNode<size> *lower = batch.traces[2 * d].template nodes<size>() + layer * n,
                    *upper = batch.traces[2 * d + 1].template nodes<size>() + layer * n;
    for (int line = 0; line < n; ++line) {
      batch.ahead.fetch_portion();
      const int first = layer * (d == 2 ? n : n * n) + line * (d == 0 ? n : 1);
      add_line<d>({{}, batch.points + first, gas, metric.from(first), eighths, halves},
                  {batch.weight, factors, &batch.rate[first][v], &lower[line].flux[v], &upper[line].flux[v]});
    }
  }

  template <int d>
  void add_line(const Line<d> &line, const Targets &targets) const {
    GasTransport<n> carried;
    const IdealGas &gas = gases[line.gas];
    transport(GasFlux(), gas, line, carried);
    const ByEnd masses = at_ends([&](int p, int) { return line.point(p).rho * dot(line.point(p).v, line.normal(p)); });
    finish(line, targets, energy, carried.energies,
           at_ends([&](int p, int side) { return masses[side] * enthalpy(gas, line.point(p)); }));

    ByNode sums = Pairs::zeros();
    Pairs::pass(sums, [&](int k, int, int) { return carried.half_masses[k]; });
    Pairs::for_each_node([&](int p) { sums[p] += sums[p]; });
    finish(line, targets, 0, sums, masses);
    if constexpr (Metric::curved)
      add_momentum(line, targets, carried, masses);
    else
      for_each_index<dim>([&](int i) { add_momentum_along_axis(line, targets, carried, masses, i); });
    const auto carry = [&](int v, const ByNode &Y) {
      ByNode amounts = Pairs::zeros();
      Pairs::pass(amounts, [&](int k, int p, int q) { return carried.half_masses[k] * (Y[p] + Y[q]); });
      finish(line, targets, v, amounts, at_ends([&](int p, int side) { return masses[side] * Y[p]; }));
    };
    if constexpr (dim < n_velocities<Point>) carry(1 + dim, line.velocities(dim));
    if constexpr (System::n_tracers > 0)
      for_each_index<System::n_tracers>(
          [&](int j) { carry(size - System::n_tracers + j, Pairs::load([&](int p) { return line.point(p).Y[j]; })); });
  }

  template <int d>
  static void add_momentum_along_axis(const Line<d> &line, const Targets &targets, const GasTransport<n> &carried,
                                      const ByEnd &masses, int i) {
    const ByNode v = line.velocities(i);
    ByEnd ends = at_ends([&](int p, int side) { return masses[side] * v[p]; });
    ByNode sums = Pairs::zeros();
    Pairs::pass(sums, [&](int k, int p, int q) { return carried.half_masses[k] * (v[p] + v[q]); });
    if (i == d) {
      const typename Pairs::ByPair pushes = pushes_of(line, carried);
      ends = at_ends([&](int p, int side) { return ends[side] + line.point(p).p; });
      Pairs::pass(sums, [&](int k, int, int) { return pushes[k]; });
    }
    finish(line, targets, 1 + i, sums, ends);
  }

  template <int d>
  static void add_momentum(const Line<d> &line, const Targets &targets, const GasTransport<n> &carried,
                           const ByEnd &masses) {
    const typename Pairs::ByPair pushes = pushes_of(line, carried);
    // A constant normal can wait until the pressures are summed.
    ByNode push = Pairs::zeros();
    Pairs::pass(push, [&](int k, int, int) { return pushes[k]; });

    for_each_index<dim>([&](int i) {
      const ByNode v = line.velocities(i), along = line.normals(i);
      ByNode sums = Pairs::zeros();
      if constexpr (!Metric::varies) Pairs::for_each_node([&](int p) { sums[p] = push[p] * along[0]; });
      Pairs::pass(sums, [&](int k, int p, int q) {
        const Simd moved = carried.half_masses[k] * (v[p] + v[q]);
        return Metric::varies ? moved + pushes[k] * (along[p] + along[q]) : moved;
      });
      finish(line, targets, 1 + i, sums,
             at_ends([&](int p, int side) { return masses[side] * v[p] + line.point(p).p * along[p]; }));
    });
  }

  template <int d>
  static typename Pairs::ByPair pushes_of([[maybe_unused]] const Line<d> &line,
                                          [[maybe_unused]] const GasTransport<n> &carried) {
    if constexpr (std::is_same_v<GasFlux, Chandrashekar>)
      return carried.pushes;
    else
      return line.mean_pushes();
  }

  /// Adds the sums of variable v to the rate, and its fluxes at the line's ends to both the rate and the traces.
  template <int d>
  static void finish(const Line<d> &line, const Targets &targets, int v, ByNode &sums, const ByEnd &ends) {
    const Simd weight = in_register(targets.weight), lower = in_register(ends[0]), upper = in_register(ends[1]);
    targets.lower[v] -= weight * lower;
    targets.upper[v] += weight * upper;
    sums[0] -= lower;
    sums[n - 1] += upper;
    CRKFR_UNROLL for (int near = 0; near < (n + 1) / 2; ++near) {
      const Simd factor = in_register(targets.factors[near]);
      const auto add = [&](int p) {
        Simd &total = targets.rate[p * line.step * size + v];
        const Simd sum = d == 0 ? factor * sums[p] : total + factor * sums[p];
        total = Metric::varies && d == dim - 1 ? line.metric.scale(d, p * line.step) * sum : sum;
      };
      add(near);
      if (2 * near + 1 < n) add(n - 1 - near);
    }
  }

  /// Without any field's energy.
  static Simd enthalpy([[maybe_unused]] const IdealGas &gas, const Point &a) {
    if constexpr (is_plain_gas<System> || is_real_gas<System>)
      return a.energy + a.temperature;
    else
      return 0.5 * dot(a.v, a.v) + gas.gamma * gas.heat_capacity * a.temperature;
  }

  template <class Value>
  static ByEnd at_ends(const Value &value) {
    return {value(0, 0), value(n - 1, 1)};
  }

  /// A real gas has none.
  std::array<IdealGas, count> gases;
  SkewWeights<n> eighths, halves;
  ByNode lifts;
};

}  // namespace crkfr
