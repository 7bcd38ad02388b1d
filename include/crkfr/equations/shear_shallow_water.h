// Shear shallow water in 2D: u = (h, m, E), with the symmetric tensor E = ½ h (P + v ⊗ v).
//
// A shock conserves tr E + G, where G = ½ g h², and no product says so. So a working variable carries G within a step,
// and takes what the product gives to tr E. At a shock it then exceeds ½ g h² by what the shock has dissipated.
#pragma once

#include "crkfr/equations/system.h"

namespace crkfr {

class ShearShallowWater : public SystemDefaults {
 public:
  static constexpr const char *name = "shear shallow water";
  static constexpr int dim = 2, n_variables = 7, n_working = 1;
  static constexpr bool has_product = true, has_convex_flux = true;

  template <class T>
  using State = Vec<T, n_variables>;
  /// A symmetric tensor: xx, xy, yy.
  template <class T>
  using Tensor = Vec<T, 3>;

  template <class T>
  struct Point {
    T h;
    Vec<T, 2> v;
    Tensor<T> P;
    T carried;
  };

  static std::vector<Field> fields() {
    return {{Field::positive, "h", "h"}, {Field::velocity, "v", "m", 2}, {Field::stress, "P", "E", 3}};
  }
  static std::vector<std::string> positive_names() { return {"depth", "least eigenvalue of the stress h P"}; }

  explicit ShearShallowWater(Constants &constants)
      : g(constants.number({"Gravitational acceleration", "9.81", "The acceleration g.", Range::at_least(0)})) {}

  template <class T>
  Point<T> point(const State<T> &u) const {
    const T per_depth = 1. / u[0];
    const Vec<T, 2> v = per_depth * u.template part<2>(1);
    return {u[0], v, T(2. * per_depth) * u.template part<3>(3) - symmetric_product(v, v), u[6]};
  }

  template <class T>
  State<T> primitive(const Point<T> &a) const {
    return state<T>(a.h, a.v, a.P, a.carried - hydrostatic(a));
  }

  template <class T>
  State<T> conserved(const State<T> &w) const {
    const Point<T> a = {w[0], w.template part<2>(1), w.template part<3>(3), w[6]};
    return state<T>(a.h, a.h * a.v, (0.5 * a.h) * (a.P + symmetric_product(a.v, a.v)), w[6] + hydrostatic(a));
  }

  template <class T>
  State<T> completed(State<T> u) const {
    u[6] = 0.5 * g * u[0] * u[0];
    return u;
  }
  State<Simd> settled(const State<Simd> &u) const { return u; }
  State<Simd> completed_source(const State<Simd> &u, State<Simd> source) const {
    source[6] = g * u[0] * source[0];
    return source;
  }

  /// Hands what a shock has dissipated to the stress along its normal. Elsewhere that is truncation error, of either
  /// sign, which may take at most half of the stress.
  State<Simd> stepped(const State<Simd> &, State<Simd> u, const Vec<Simd, 3> &gradient, double) const {
    const Point<Simd> a = point(u);
    const Vec<Simd, 2> slope = gradient.part<2>(0), tangent = {{slope[1], -slope[0]}};
    const Simd square = dot(slope, slope), along = dot(times(a.P, Normal<Simd, 2>{tangent}), tangent);
    const Simd least = min(-0.25 * a.h * determinant(a.P) / along, Simd(0.));
    const Simd gain = select(along > Simd(0.), max((a.carried - hydrostatic(a)) / square, least), Simd(0.));
    u.set_part(3, u.part<3>(3) + gain * symmetric_product(slope, slope));
    return u;
  }

  template <class T, class N>
  State<T> flux(const Point<T> &a, const N &n) const {
    const T mass = a.h * dot(a.v, n);
    const Vec<T, 2> traction = a.h * times(a.P, n);
    return state<T>(mass, mass * a.v + traction + hydrostatic(a) * n,
                    (0.5 * mass) * (a.P + symmetric_product(a.v, a.v)) + symmetric_product(a.v, traction),
                    g * a.h * mass);
  }

  /// After Yadav and others (2023).
  template <class T, class N>
  State<T> two_point_flux(EntropyConservative, const Point<T> &a, const Point<T> &b, const N &n) const {
    // The inverse of a 2 × 2 tensor is linear in it but for the determinant, so Q = {P⁻¹}⁻¹ = R/det R
    // with R = {P/det P}, and κ Q = R/(1/det P)^ln.
    const T inverse_a = 1. / determinant(a.P), inverse_b = 1. / determinant(b.P);
    const Tensor<T> R = mean(inverse_a * a.P, inverse_b * b.P);
    const auto means = logarithmic_means(a.h, b.h, inverse_a, inverse_b);
    const Vec<T, 2> v = mean(a.v, b.v);
    const T mass = means.first * dot(v, n);
    const Vec<T, 2> M = mass * v + (mean(a.h, b.h) / determinant(R)) * times(R, n);
    const Tensor<T> vv = mean(symmetric_product(a.v, a.v), symmetric_product(b.v, b.v));
    return state<T>(mass, M + mean(hydrostatic(a), hydrostatic(b)) * n,
                    (0.5 * mass) * (means.inverse_second * R - vv) + symmetric_product(M, v),
                    g * mean(a.h, b.h) * mass);
  }

  /// v ⊙ ∇G. The usual g m ⊙ ∇h is equal for smooth flow, but drives P negative in a dam break.
  template <class Flux, class T, class N>
  State<T> product(Flux, const Point<T> &a, const Point<T> &b, const N &n) const {
    const Vec<T, 2> force = Vec<T, 2>::zero() + mean(hydrostatic(a), hydrostatic(b)) * n;
    return state<T>(T(0.), Vec<T, 2>::zero(), symmetric_product(a.v, force), -dot(a.v, force));
  }

  template <class T, class N>
  T flow_speed(const Point<T> &a, const N &n) const {
    return abs(dot(a.v, n));
  }

  template <class T, class N>
  T wave_speed(const Point<T> &a, const N &n) const {
    return sqrt(g * a.h + 3. * dot(times(a.P, n), n));
  }

  template <class T>
  Vec<T, 2> positives(const Point<T> &a) const {
    const T half_gap = 0.5 * (a.P[0] - a.P[2]);
    return {{a.h, a.h * (mean(a.P[0], a.P[2]) - sqrt(half_gap * half_gap + a.P[1] * a.P[1]))}};
  }

  template <class T>
  T indicator(const Point<T> &a) const {
    return a.h * a.h * (g * a.h + a.P[0] + a.P[2]);
  }

  template <class T>
  T entropy(const Point<T> &a) const {
    return -a.h * log(determinant(a.P) / (a.h * a.h));
  }

  template <class T, class N>
  T entropy_flux(const Point<T> &a, const N &n) const {
    return entropy(a) * dot(a.v, n);
  }

  template <class T>
  T kinetic_energy(const Point<T> &a) const {
    return 0.5 * a.h * dot(a.v, a.v);
  }

 private:
  template <class T>
  static State<T> state(const T &mass, const Vec<T, 2> &momentum, const Tensor<T> &energy, const T &carried) {
    return {{mass, momentum[0], momentum[1], energy[0], energy[1], energy[2], carried}};
  }

  /// a ⊙ b
  template <class T>
  static Tensor<T> symmetric_product(const Vec<T, 2> &a, const Vec<T, 2> &b) {
    return {{a[0] * b[0], 0.5 * (a[0] * b[1] + a[1] * b[0]), a[1] * b[1]}};
  }

  template <class T, class N>
  static Vec<T, 2> times(const Tensor<T> &P, const N &n) {
    return {{dot(P.template part<2>(0), n), dot(P.template part<2>(1), n)}};
  }

  template <class T>
  static T determinant(const Tensor<T> &P) {
    return P[0] * P[2] - P[1] * P[1];
  }

  /// G = ½ g h²
  template <class T>
  T hydrostatic(const Point<T> &a) const {
    return 0.5 * g * a.h * a.h;
  }

  double g;
};

}  // namespace crkfr
