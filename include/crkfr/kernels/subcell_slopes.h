// The limited slopes of the primitive variables in the subcells of a batch, per unit of the reference coordinate.
#pragma once

#include "crkfr/equations/variables.h"
#include "crkfr/kernels/sloped.h"

namespace crkfr {

/// The least in size if all have one sign, else 0.
inline Simd minmod(const Simd &a, const Simd &b) { return max(min(a, b), min(max(a, b), Simd(0.))); }
inline Simd minmod(const Simd &a, const Simd &b, const Simd &c) {
  return max(min(min(a, b), c), min(max(max(a, b), c), Simd(0.)));
}

/// Where a node lies in its subcell and among its neighbours.
struct SubcellPlace {
  SubcellPlace(const Quadrature &line, int p) {
    const std::vector<double> &points = line.points;
    const bool has_lower = p > 0, has_upper = p + 1 < static_cast<int>(points.size());
    double edge = 0;
    for (int q = 0; q < p; ++q) edge += line.weights[q];
    to_edge = {edge - points[p], has_upper ? edge + line.weights[p] - points[p] : 0};
    per_distance = {has_lower ? 1 / (points[p] - points[p - 1]) : 0, has_upper ? 1 / (points[p + 1] - points[p]) : 0};
    if (!has_lower || !has_upper) return;
    per_reach = {-1 / to_edge[0], 1 / to_edge[1]};
    per_span = 1 / (points[p + 1] - points[p - 1]);
  }

  /// Of an inner node, given the differences on its two sides: the centred slope, but no steeper than those that just
  /// reach a neighbour's value at the subcell's edge.
  Simd centred_slope(const Simd &before, const Simd &after) const {
    return minmod(per_span * (before + after), per_reach[0] * before, per_reach[1] * after);
  }

  /// Each is for the lower side and for the upper one. The offsets of the edges have their signs.
  std::array<double, 2> to_edge = {}, per_distance = {}, per_reach = {};
  double per_span = 0;
};

template <class System, class Metric>
class SubcellSlopes {
  static constexpr int dim = System::dim, size = System::n_variables;
  using Point = typename System::template Point<Simd>;
  using State = Vec<Simd, size>;

 public:
  explicit SubcellSlopes(const Element &reference) : element(reference), subcells(element.n_nodes) {
    for (int p = 0; p < element.n; ++p) places.emplace_back(element.line, p);
    for (const Variables::Placed &field : Variables::of<System>().fields)
      is_density[field.first] =
          field.kind == Field::partial || field.kind == Field::fraction ||
          (has_bulk<System> && field.kind == Field::positive && field.primitive == field.conserved);
  }

  void load(const System &system, int node, const Point &a) {
    Subcell &cell = subcells[node];
    cell.centre = sloped(system, a);
    if constexpr (has_bulk<System>) {
      const auto gas = system.bulk(a);
      cell.pressure = gas.shock_pressure;
      cell.density = gas.rho;
      cell.velocity = gas.v.template part<dim>(0);
    } else {
      cell.pressure = abs(system.indicator(a));
    }
  }

  /// Finds `share` times the slopes along d. Returns the strength of the strongest shock that a line crosses.
  template <int d>
  CRKFR_KERNEL Simd find(Metric metric, Simd share) {
    const int n = element.n, step = power(n, d);
    Simd strongest(0.);
    for (const int first : element.face_nodes[2 * d]) {
      Subcell *line = &subcells[first];
      const auto set = [&](int p, const Subcell &lower, const Subcell &upper, const State &slopes) {
        const Shock shock = shock_between(lower, upper, metric.template normal<d>(first + p * step));
        strongest = max(strongest, shock.strength);
        line[p * step].slopes[d] = (share * flattening(shock)) * slopes;
      };
      for (int p = 1; p < n - 1; ++p) {
        const Subcell &lower = line[(p - 1) * step], &cell = line[p * step], &upper = line[(p + 1) * step];
        const State before = cell.centre - lower.centre, after = upper.centre - cell.centre;
        const State slopes = State::from([&](int v) { return places[p].centred_slope(before[v], after[v]); });
        set(p, lower, upper, slopes);
        if (p == 1) set(0, lower, cell, end_slopes(before, slopes));
        if (p == n - 2) set(n - 1, cell, upper, end_slopes(after, slopes));
      }
      // With the whole slope, the only two subcells would agree on their edge, and nothing would be damped.
      for (int p = 0; p < 2 && n == 2; ++p) set(p, line[0], line[step], 0.5 * (line[step].centre - line[0].centre));
    }
    return strongest;
  }

  /// Sound cannot leave a drop, and limited slopes feed it a little at each reflection. So in a cell with an interface
  /// only the densities and the fractions keep theirs.
  CRKFR_KERNEL void damp_sound_at_interfaces() {
    Simd kept(1.);
    for (const int v : fractions) {
      Simd least = subcells[0].centre[v], most = least;
      for (const Subcell &cell : subcells) {
        least = min(least, cell.centre[v]);
        most = max(most, cell.centre[v]);
      }
      kept = min(kept, max(1. - (most - least) / faintest_interface, Simd(0.)));
    }
    for (Subcell &cell : subcells)
      for (State &slopes : cell.slopes)
        for (int v = 0; v < size; ++v) slopes[v] *= is_density[v] ? Simd(1.) : kept;
  }

  /// The primitive variables at a node, which may be changed, and on the lower or upper edge of its subcell along d.
  /// `p` is the node's place on that line.
  State &centre(int node) { return subcells[node].centre; }
  const State &centre(int node) const { return subcells[node].centre; }
  template <int d>
  State edge(int node, int p, int side) const {
    return subcells[node].centre + (places[p].to_edge[side] * shares[d]) * subcells[node].slopes[d];
  }

  /// How much of each direction's slopes the edges take.
  std::array<Simd, dim> shares = {};

 private:
  /// So much water doubles the density of air.
  static constexpr double faintest_interface = 1e-3;

  struct Subcell {
    State centre;
    std::array<State, dim> slopes;
    /// What tells a shock.
    Simd pressure, density;
    Vec<Simd, dim> velocity;
  };

  struct Shock {
    /// The difference of the pressures, over the lesser, where the flow is compressed. Else 0.
    Simd strength;
    /// 1 if the gas runs into the shock, as at a bow shock, and 0 if the shock runs into gas at rest.
    Simd standing;
  };

  template <class N>
  static Shock shock_between(const Subcell &lower, const Subcell &upper, [[maybe_unused]] const N &normal) {
    const Simd zero(0.), rise = upper.pressure - lower.pressure;
    const Simd least = min(lower.pressure, upper.pressure);
    if constexpr (has_bulk<System>) {
      const Simd a = dot(lower.velocity, normal), b = dot(upper.velocity, normal), closing = max(a - b, zero);
      // A shock has [p] = ρ [v]² ρ/[ρ]. So this bound spares it, but lets the strength vanish with the compression, and
      // rounding decides nothing.
      const Simd impact = 30. * (lower.density + upper.density) * closing * closing / squared_length(normal);
      const Simd inflow = select(rise > zero, a + b, -(a + b)) / closing;
      return {min(abs(rise), impact) / least, select(closing > zero, max(min(inflow, Simd(1.)), zero), zero)};
    } else {
      // An indicator may be 0.
      return {select(rise != zero, min(abs(rise) / least, Simd(1e6)), zero), zero};
    }
  }

  /// Whole slopes would leave ripples behind a shock. They fall to half between the strengths 0.2 and 1. Those of a
  /// standing shock fall further, or it would cling to the mesh's lines and shed vorticity at each step between them.
  static Simd flattening(const Shock &shock) {
    return max(min(1.125 - 0.625 * shock.strength, Simd(1.)), Simd(0.5)) /
           (1. + 0.5 * shock.standing * max(shock.strength - 1., Simd(0.)));
  }

  /// The slope to the one neighbour, but no steeper than that neighbour's own. Unlimited, it would overshoot at a jump.
  State end_slopes(const State &difference, const State &inner) const {
    return State::from([&](int v) { return minmod(places[0].per_distance[1] * difference[v], inner[v]); });
  }

  const Element &element;
  std::vector<SubcellPlace> places;
  std::vector<Subcell> subcells;
  std::array<bool, size> is_density = {};
  std::vector<int> fractions = Variables::of<System>().tracers();
};

}  // namespace crkfr
