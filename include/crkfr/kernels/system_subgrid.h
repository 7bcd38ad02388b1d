// The part with the pointwise functions of captured cells.
#pragma once

#include "crkfr/kernels/part.h"
#include "crkfr/kernels/sloped.h"
#include "crkfr/kernels/subface.h"
#include "crkfr/kernels/subgrid_kernels.h"

namespace crkfr {

template <class System, class Metric, int face_flux>
class SystemSubgrid final : public SubgridKernels {
  static constexpr int dim = System::dim, size = System::n_variables;
  using Point = typename System::template Point<Simd>;
  using State = Vec<Simd, size>;
  using Rate = RateOf<System>;
  using FaceFlux = FaceFluxOf<System, face_flux>;

 public:
  explicit SystemSubgrid(const PartInput &input) : system(input.system<System>()) {}

  CRKFR_KERNEL void to_sloped(ConstNodes u, Nodes w) const override {
    const System local = system;
    for (int i = 0; i < w.n_nodes(); ++i) w.vector<size>(i) = sloped(local, local.point(u.vector<size>(i)));
  }

  CRKFR_KERNEL void from_sloped(ConstNodes w, Nodes u) const override {
    for (int i = 0; i < u.n_nodes(); ++i) u.vector<size>(i) = conserved(system, w.vector<size>(i));
  }

  CRKFR_KERNEL void stocks([[maybe_unused]] ConstNodes w, [[maybe_unused]] double share,
                           [[maybe_unused]] Nodes values) const override {
    if constexpr (System::n_stocks > 0)
      for (int i = 0; i < values.n_nodes(); ++i) {
        const auto held = system.stocks(conserved(system, w.vector<size>(i)));
        for (int k = 0; k < System::n_stocks; ++k) values[i][k] = share * max(held[k], Simd(0.));
      }
  }

  CRKFR_KERNEL void drift(ConstNodes w, ConstNodes slopes, const Along &along, ConstNodes per_widths, double time,
                          Nodes moved) const override {
    const System local = system;
    with_normals(along, [&](const auto &normal_at) {
      for (int i = 0; i < moved.n_nodes(); ++i)
        moved.vector<size>(i) +=
            drift_of(local, w.vector<size>(i), slopes.vector<size>(i), normal_at(i), time * *per_widths[i]);
    });
  }

  CRKFR_KERNEL void flux(const Edges &a, const Edges &b, const LaneShift &shift, const Along &along, Nodes fluxes,
                         [[maybe_unused]] Nodes for_b) const override {
    const System local = system;
    with_normals(along, [&](const auto &normal_at) {
      for (int i = 0; i < fluxes.n_nodes(); ++i) {
        const Edge low = edge(local, a.w.vector<size>(i), [&] { return a.fallback.vector<size>(i); }),
                   high =
                       edge(local, shift(b.w, i).vector<size>(), [&] { return shift(b.fallback, i).vector<size>(); });
        const SubfaceFlux<System, FaceFlux, decltype(normal_at(i))> subface(local, low, high, normal_at(i),
                                                                            max(*a.damping[i], shift(b.damping, i)[0]));
        Rate flux = subface.flux;
        if constexpr (System::n_stocks > 0) {
          const auto beyond = shift(b.stocks, i).vector<System::n_stocks>();
          flux = subface.within(a.stocks[i], &beyond[0]);
        }
        if constexpr (System::has_product) {
          for_b.vector<size>(i) =
              resized<size>(flux + subface.template product_for<1>(point(local, shift(b.centre, i).vector<size>())));
          flux += subface.template product_for<0>(point(local, a.centre.vector<size>(i)));
        }
        fluxes.vector<size>(i) = resized<size>(flux);
      }
    });
  }

  void carried([[maybe_unused]] ConstNodes u, [[maybe_unused]] const Simd *stocks, [[maybe_unused]] ConstNodes normals,
               [[maybe_unused]] Nodes fluxes) const override {
    if constexpr (System::has_interfaces)
      for (int k = 0; k < u.n_nodes(); ++k)
        fluxes.vector<size>(k) = resized<size>(
            system.carried(system.point(u.vector<size>(k)), stocks, Normal<Simd, dim>{normals.vector<dim>(k)}));
  }

  CRKFR_KERNEL void end_step([[maybe_unused]] ConstNodes start, [[maybe_unused]] ConstNodes slopes,
                             [[maybe_unused]] double dt, [[maybe_unused]] Nodes u) const override {
    if constexpr (has_stepped<System>)
      for (int i = 0; i < u.n_nodes(); ++i)
        u.vector<size>(i) = system.stepped(start.vector<size>(i), u.vector<size>(i), slopes.vector<3>(i), dt);
  }

  CRKFR_KERNEL void add_hoop([[maybe_unused]] ConstNodes w, [[maybe_unused]] ConstNodes per_radius,
                             [[maybe_unused]] bool is_plane, [[maybe_unused]] Nodes rate) const override {
    if constexpr (System::is_revolved)
      for (int i = 0; i < rate.n_nodes(); ++i) {
        const Point a = point(system, w.vector<size>(i));
        system.hoop(a, [&](int v, const Simd &source) { rate[i][v] += *per_radius[i] * source; });
        if (is_plane) rate.vector<size>(i) -= *per_radius[i] * system.flux(a, Axis<1>());
      }
  }

  CRKFR_KERNEL SubcellSurvey survey(ConstNodes u, const std::array<Crossing, 3> &crossings,
                                    Nodes indicator) const override {
    const System local = system;
    Simd frequency(0.), flow_frequency(0.), witness(0.);
    Mask admissible = all_lanes();
    for (int i = 0; i < u.n_nodes(); ++i) {
      const Point a = local.point(u.vector<size>(i));
      Simd flow(0.), waves(0.);
      for_each_index<dim>([&](auto d) {
        const auto normal = normal_of<d>(crossings[d].unit_normals, i);
        flow += *crossings[d].per_widths[i] * local.flow_speed(a, normal);
        waves += *crossings[d].per_widths[i] * local.wave_speed(a, normal);
      });
      frequency = max(frequency, flow + waves);
      flow_frequency = max(flow_frequency, flow);
      // Maxima drop a NaN, but a sum keeps it.
      witness += flow + waves;
      if constexpr (System::has_passive_variables) for_each_index<size>([&](int v) { witness += abs(u[i][v]); });
      admissible = admissible & is_admissible(local, a);
      *indicator[i] = local.indicator(a);
    }
    bool is_within_bounds = true;
    if constexpr (System::n_stocks > 0) is_within_bounds = !any(may_lack_stock(local, u, 0));
    return {frequency, flow_frequency, all(admissible & (witness < Simd(Range::infinity))), is_within_bounds};
  }

 private:
  using Edge = SubcellEdge<System>;

  static State conserved(const System &local, const State &w) { return crkfr::from_sloped(local, w); }
  static Point point(const System &local, const State &w) { return point_of_sloped(local, w); }

  template <class Fallback>
  static Edge edge(const System &local, State w, const Fallback &fallback) {
    if constexpr (has_bounded<System>) w = local.bounded(w);
    Point at = point(local, w);
    if (const Mask admissible = is_admissible(local, at); __builtin_expect(!all(admissible), 0)) {
      const State other = fallback();
      w = State::from([&](int v) { return select(admissible, w[v], other[v]); });
      if constexpr (System::has_implicit_temperature) at = point(local, w);
    }
    if constexpr (System::has_implicit_temperature)
      return {w, local.state_of(at), at};
    else
      return {w, conserved(local, w), point(local, w)};
  }

  template <int d>
  static auto normal_of([[maybe_unused]] ConstNodes normals, [[maybe_unused]] int chunk) {
    if constexpr (Metric::curved)
      return Normal<Simd, dim>{normals.vector<dim>(chunk)};
    else
      return Axis<d>();
  }

  /// Calls `action` with a function that gives a chunk's normal.
  template <class Action>
  static void with_normals(const Along &along, const Action &action) {
    for_each_index<Metric::curved ? 1 : dim>([&](auto d) {
      if (Metric::curved || along.direction == d)
        action([normals = along.normals](int chunk) { return normal_of<decltype(d)::value>(normals, chunk); });
    });
  }

  const System &system;
};

}  // namespace crkfr
