// The second-order subcell scheme: limited slopes, half a step inside each subcell (MUSCL–Hancock), and the run's face
// flux between the subcells.
#pragma once

#include "crkfr/kernels/carbuncle_cure.h"
#include "crkfr/kernels/kernels.h"
#include "crkfr/kernels/part.h"
#include "crkfr/kernels/spreading.h"
#include "crkfr/kernels/subcell_slopes.h"

namespace crkfr {

template <class System, class Metric, int face_flux>
class SharpSubcells final : public SubcellKernel {
  static constexpr int dim = System::dim, size = System::n_variables;
  using Point = typename System::template Point<Simd>;
  using State = Vec<Simd, size>;
  using Rate = RateOf<System>;
  using FaceFlux = FaceFluxOf<System, face_flux>;

 public:
  explicit SharpSubcells(const PartInput &input)
      : system(input.system<System>()), element(*input.element), slopes(element) {}

  void apply(ConstNodes states, ConstNodes terms, double dt, const Mask &troubled, Nodes rates) override {
    const State *u = states.vectors<size>();
    State *rate = rates.vectors<size>();
    const Metric metric = Metric::of(terms);
    const Simd sharpness = select(troubled, Simd(0.), Simd(1.));
    load(u, rate);
    std::array<Simd, dim> strengths;
    for_each_index<dim>([&](auto d) { strengths[d] = slopes.template find<d>(metric, sharpness); });
    if constexpr (System::has_interfaces) slopes.damp_sound_at_interfaces();
    const CarbuncleCure<dim> cure(element, metric, strengths);
    slopes.shares = cure.slope_shares;
    if (dt > 0) take_half_step(u, metric, dt);
    for_each_index<dim>([&](auto d) { add_lines<d>(u, metric, sharpness * cure.correction_shares[d], rate); });
  }

 private:
  /// A state on a subcell's edge, in both of its forms.
  struct Edge {
    State u;
    Point point;
  };

  CRKFR_KERNEL void load(const State *u, State *rate) {
    const System local = system;
    for (int node = 0, n_nodes = element.n_nodes; node < n_nodes; ++node) {
      const Point a = local.point(u[node]);
      slopes.load(local, node, a);
      rate[node] = State::zero();
    }
  }

  /// Moves each subcell's centre, and its edges with it. One that would become inadmissible stays.
  CRKFR_KERNEL void take_half_step(const State *u, Metric metric, double dt) {
    const System local = system;
    std::array<int, dim> place = {};
    for (int node = 0, n_nodes = element.n_nodes; node < n_nodes; ++node) {
      State middle = u[node];
      for_each_index<dim>([&](auto d) {
        const auto normal = metric.template normal<d>(node);
        const Point lower = local.point(from_sloped(local, slopes.template edge<d>(node, place[d], 0))),
                    upper = local.point(from_sloped(local, slopes.template edge<d>(node, place[d], 1)));
        Rate change = local.flux(upper, normal) - local.flux(lower, normal);
        if constexpr (System::has_product) change += own_product(local, local.point(u[node]), lower, upper, normal);
        middle -= (0.5 * dt * element.inverse_weights[place[d]] * metric.scale(d, node)) * change;
      });
      const Point a = local.point(middle);
      slopes.centre(node) = either(is_admissible(local, a), sloped(local, a), slopes.centre(node));
      for (int d = 0; d < dim && ++place[d] == element.n; ++d) place[d] = 0;
    }
  }

  template <int d>
  CRKFR_KERNEL void add_lines(const State *u, Metric metric, Simd sparing, State *rate) const {
    const System local = system;
    for (const int first : element.face_nodes[2 * d]) add_line<d>(local, u, metric, first, sparing, rate);
  }

  template <int d>
  void add_line(const System &local, const State *u, Metric metric, int first, const Simd &sparing, State *rate) const {
    const int n = element.n, step = power(n, d);
    Rate mismatch = Rate::zero(), entering = Rate::zero();
    Edge lower = edge<d>(local, u, first, 0, 0);
    for (int p = 0, node = first; p < n; ++p, node += step) {
      const Edge upper = edge<d>(local, u, node, p, 1);
      const auto normal = metric.template normal<d>(node);
      Rate change = entering;
      if constexpr (System::has_product) change -= inner_product<d>(local, metric, first, p, lower.point, upper.point);
      if (p == 0 || p == n - 1)
        add_lag(local, u[node], (p == 0 ? lower : upper).point, normal, p == 0 ? -1 : 1, change, mismatch);
      if (p + 1 < n) {
        lower = edge<d>(local, u, node + step, p + 1, 0);
        const auto between = metric.template subcell_normal<d>(element, first, step, p);
        const Simd speed = max(signal_speed(local, upper.point, between), signal_speed(local, lower.point, between));
        const Rate shared = flux(local, upper, lower, between, speed, sparing);
        change -= with_product(local, shared, upper.point, lower.point, between);
        entering = with_product(local, shared, lower.point, upper.point, between);
        if constexpr (has_face_slip<System> && !std::is_same_v<FaceFlux, Rusanov>) {
          const Simd slip = sparing * local.face_slip(FaceFlux(), upper.point, lower.point, between);
          change -= local.product_at(upper.point, lower.point, slip);
          entering += local.product_at(lower.point, upper.point, slip);
        }
      }
      rate[node] += (element.inverse_weights[p] * metric.scale(d, node)) * change;
    }
    spread_along_line<d>(local, element, metric, u, first, mismatch, rate);
  }

  /// The product inside subcell p. To move as the fluxes do, a carried variable needs the normals of the two edges.
  template <int d>
  Rate inner_product(const System &local, Metric metric, int first, int p, const Point &lower,
                     const Point &upper) const {
    const int n = element.n, step = power(n, d), node = first + p * step;
    const Point centre = local.point(from_sloped(local, slopes.centre(node)));
    if constexpr (System::has_interfaces && Metric::curved) {
      const auto normal = [&](int q) {
        return metric.template subcell_normal<d>(element, first, step, std::clamp(q, 0, n - 2));
      };
      return own_product(local, centre, lower, centre, normal(p - 1)) +
             own_product(local, centre, centre, upper, normal(p));
    } else {
      return own_product(local, centre, lower, upper, metric.template normal<d>(node));
    }
  }

  /// The flux through the cell's face is that of uⁿ, half a step behind the others. The end subcell gets the difference
  /// back, and the whole line pays for it and for the product's share.
  template <class N>
  static void add_lag(const System &local, const State &u, const Point &advanced, const N &normal, double sign,
                      Rate &change, Rate &mismatch) {
    const Point start = local.point(u);
    const Rate lag = Simd(sign) * (local.flux(start, normal) - local.flux(advanced, normal));
    change += lag;
    mismatch += lag;
    if constexpr (System::has_product) mismatch += Simd(2 * sign) * product_jump(local, advanced, start, normal);
  }

  template <class N>
  static Rate flux(const System &local, const Edge &a, const Edge &b, const N &normal, const Simd &speed,
                   [[maybe_unused]] const Simd &sparing) {
    const Rate rusanov =
        volume_flux<Central>(local, a.point, b.point, normal) - (0.5 * speed) * damped_jump(local, a.u, b.u);
    if constexpr (std::is_same_v<FaceFlux, Rusanov>)
      return rusanov;
    else
      return rusanov + sparing * local.face_correction(FaceFlux(), a.point, b.point, normal, speed);
  }

  /// B(centre) (g(upper) − g(lower))
  template <class N>
  static Rate own_product(const System &local, const Point &centre, const Point &lower, const Point &upper,
                          const N &normal) {
    return Simd(2.) *
           (local.product(Central(), centre, upper, normal) - local.product(Central(), centre, lower, normal));
  }

  /// One that is not admissible takes uⁿ.
  template <int d>
  Edge edge(const System &local, const State *u, int node, int p, int side) const {
    State state = from_sloped(local, slopes.template edge<d>(node, p, side));
    Point point = local.point(state);
    if (const Mask admissible = is_admissible(local, point); __builtin_expect(!all(admissible), 0)) {
      state = either(admissible, state, u[node]);
      point = local.point(state);
    }
    return {state, point};
  }

  static State either(const Mask &first, const State &a, const State &b) {
    return State::from([&](int v) { return select(first, a[v], b[v]); });
  }

  const System &system;
  const Element &element;
  SubcellSlopes<System, Metric> slopes;
};

}  // namespace crkfr
