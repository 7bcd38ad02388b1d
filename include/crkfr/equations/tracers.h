// Tracers, such as a dye or a fuel, which the flow of another system carries: u = (that system's, ρY of each).
#pragma once

#include "crkfr/equations/stocks.h"
#include "crkfr/equations/viscosity.h"

namespace crkfr {

inline Key tracer_bounds_key() {
  return {"Tracer bounds", "0, 1", "The least and the greatest value of all tracers, which the scheme keeps, or none."};
}

/// `Flow` is one gas whose density is its first variable. The first `n_bounded` tracers keep within the bounds.
template <class Flow, int count, int n_bounded>
class WithTracers : public Flow {
  static constexpr int first = Flow::n_variables;

 public:
  static constexpr int dim = Flow::dim, n_variables = first + count, n_tracers = count;
  static constexpr int n_diffused = n_variables - Flow::first_diffused;
  /// Each tracer's room to its lower and to its upper bound.
  static constexpr int n_stocks = 2 * n_bounded;
  static constexpr bool has_passive_variables = true;
  using Gradient = ByDirection<Simd, n_diffused, dim>;

  template <class T>
  using State = Vec<T, n_variables>;

  template <class T>
  struct Point : Flow::template Point<T> {
    Vec<T, count> Y;
  };

  static std::vector<Field> fields() {
    std::vector<Field> all = Flow::fields();
    for (int j = 1; j <= count; ++j) all.push_back({Field::fraction, "Y", "rho_Y", 1, "_" + std::to_string(j)});
    return all;
  }

  explicit WithTracers(Constants &constants) : Flow(constants), per_schmidt(1 / constants.number(schmidt_key())) {
    if constexpr (n_bounded > 0) {
      const std::vector<double> bounds = constants.numbers(tracer_bounds_key(), 2);
      lowest = bounds[0] - slack_of_shares * std::abs(bounds[0]);
      highest = bounds[1] + slack_of_shares * std::abs(bounds[1]);
    }
  }

  template <class T>
  Point<T> point(const State<T> &u) const {
    return {Flow::point(u.template part<first>(0)), T(1. / u[0]) * u.template part<count>(first)};
  }

  // See `has_implicit_temperature` and `searches_in_groups`.
  template <int n, class T, class States>
  Vec<Point<T>, n> points(const States &state, const std::optional<Vec<T, n>> &guesses = {}) const {
    const auto flow = Flow::template points<n, T>(state, guesses);
    return Vec<Point<T>, n>::from([&](int i) {
      return Point<T>{flow[i], T(1. / flow[i].rho) * state(i).template part<count>(first)};
    });
  }
  Point<Simd> point_of(const State<Simd> &w) const {
    return {Flow::point_of(w.template part<first>(0)), w.template part<count>(first)};
  }
  static State<Simd> state_of(const Point<Simd> &a) { return joined(Flow::state_of(a), a.rho * a.Y); }

  template <class T>
  State<T> primitive(const Point<T> &a) const {
    return joined(Flow::template primitive<T>(a), a.Y);
  }

  template <class T>
  State<T> conserved(const State<T> &w) const {
    return joined(Flow::conserved(w.template part<first>(0)), w[0] * w.template part<count>(first));
  }

  template <class T, class N>
  State<T> flux(const Point<T> &a, const N &n) const {
    return carrying(Flow::template flux<T>(a, n), a.Y);
  }

  template <class Flux, class T, class N>
  State<T> two_point_flux(Flux, const Point<T> &a, const Point<T> &b, const N &n) const {
    return carrying(Flow::template two_point_flux<T>(Flux(), a, b, n), mean(a.Y, b.Y));
  }

  template <class Flux, class T, class N>
  State<T> product(Flux, const Point<T> &a, const Point<T> &b, const N &n) const {
    return resized<n_variables>(Flow::template product<Flux, T>(Flux(), a, b, n));
  }

  /// With it, the whole flux of mass takes along the tracers of the side that it comes from (Larrouturou, 1991).
  template <class N>
  State<Simd> face_correction(Contact, const Point<Simd> &a, const Point<Simd> &b, const N &n,
                              const Simd &speed) const {
    const Vec<Simd, first> flow = Flow::face_correction(Contact(), a, b, n, speed);
    const Simd from_a = 0.5 * a.rho * (speed + dot(a.v, n)), from_b = 0.5 * b.rho * (speed - dot(b.v, n));
    const Simd mass = from_a - from_b + flow[0];
    return joined(flow, (max(mass, Simd(0.)) - from_a) * a.Y + (min(mass, Simd(0.)) + from_b) * b.Y);
  }

  template <class T>
  State<T> source(const Point<T> &a) const {
    return resized<n_variables>(Flow::template source<T>(a));
  }

  Vec<Simd, n_diffused> diffused(const Point<Simd> &a) const {
    Vec<Simd, n_diffused> w = resized<n_diffused>(Flow::diffused(a));
    w.set_part(n_diffused - count, a.Y);
    return w;
  }
  /// Fick's law. It takes an `EddyViscosity` if the flow does.
  template <class... Eddy, class = std::enable_if_t<sizeof...(Eddy) == 0 || has_eddy_viscosity<Flow>>>
  Gradient diffusive_flux(const Point<Simd> &a, const Gradient &gradient, const Eddy &...eddy) const {
    typename Flow::Gradient of_flow;
    for_each_index<dim>([&](int d) { of_flow[d] = resized<Flow::n_diffused>(gradient[d]); });
    of_flow = Flow::diffusive_flux(a, of_flow, eddy...);
    const Simd coefficient = mixing(a, eddy...);
    Gradient flux;
    for_each_index<dim>([&](int d) {
      flux[d] = resized<n_diffused>(of_flow[d]);
      flux[d].set_part(n_diffused - count, coefficient * gradient[d].template part<count>(n_diffused - count));
    });
    return flux;
  }
  template <class... Eddy>
  Simd diffusivity(const Point<Simd> &a, const Eddy &...eddy) const {
    return max(Flow::diffusivity(a, eddy...), mixing(a, eddy...) * (1. / a.rho));
  }

  Vec<Simd, n_stocks> stocks(const State<Simd> &u) const {
    return Vec<Simd, n_stocks>::from(
        [&](int i) { return i % 2 == 0 ? u[first + i / 2] - lowest * u[0] : highest * u[0] - u[first + i / 2]; });
  }

  State<Simd> rationed(State<Simd> flux, const Point<Simd> &, const Point<Simd> &, const Simd &,
                       Rations<n_stocks> rations) const {
    for_each_index<n_bounded>([&](int j) {
      rations.allow((highest - lowest) * flux[0], 2 * j, 2);
      flux[first + j] += rations.correction(2 * j, stocks(flux)[2 * j]);
      flux[first + j] -= rations.correction(2 * j + 1, stocks(flux)[2 * j + 1]);
    });
    return flux;
  }

  /// Scales each Y alone towards its mean by mass.
  void confine(Nodes u, const SimdArray &weights) const {
    for (int v = first; v < first + n_bounded; ++v) {
      Simd mass(0.), amount(0.), thinnest = u[0][0], least(Range::infinity), most(-Range::infinity);
      for (int node = 0; node < u.n_nodes(); ++node) {
        const Simd rho = u[node][0], Y = u[node][v] / rho;
        mass += weights[node] * rho;
        amount += weights[node] * u[node][v];
        thinnest = min(thinnest, rho);
        least = min(least, Y);
        most = max(most, Y);
      }
      const Simd mean = amount / mass;
      const Simd excess = max(share_below(Simd(lowest), least, mean), share_below(Simd(-highest), -most, -mean));
      const Mask is_out = (excess > Simd(0.)) & (thinnest > Simd(0.));
      if (!any(is_out)) continue;
      for (int node = 0; node < u.n_nodes(); ++node)
        u[node][v] = select(is_out, u[node][v] - excess * (u[node][v] - mean * u[node][0]), u[node][v]);
    }
  }

 private:
  /// The density times the tracers' diffusivity.
  Simd mixing(const Point<Simd> &a, const EddyViscosity &eddy = {}) const {
    return per_schmidt * Flow::viscosity_at(a) + (1 / EddyViscosity::prandtl) * eddy.mu;
  }

  template <class T>
  static State<T> joined(const Vec<T, first> &flow, const Vec<T, count> &tracers) {
    State<T> u;
    u.set_part(0, flow);
    u.set_part(first, tracers);
    return u;
  }

  template <class T>
  static State<T> carrying(const Vec<T, first> &flux, const Vec<T, count> &Y) {
    return joined(flux, flux[0] * Y);
  }

  double per_schmidt;
  double lowest = 0, highest = 0;
};

template <class Flow, int count, int n_bounded>
inline constexpr bool is_plain_gas<WithTracers<Flow, count, n_bounded>> = is_plain_gas<Flow>;
template <class Flow, int count, int n_bounded>
inline constexpr int n_gases<WithTracers<Flow, count, n_bounded>> = n_gases<Flow>;

}  // namespace crkfr
