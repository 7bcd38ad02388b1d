// Shear shallow water in 2D: u = (h, m, E), with the symmetric tensor E = ½ h (P + v ⊗ v).
#pragma once

#include "crkfr/equations/system.h"

namespace crkfr {

class ShearShallowWater : public SystemDefaults {
 public:
  static constexpr const char *name = "shear shallow water";
  static constexpr int dim = 2, n_variables = 6;
  static constexpr bool has_product = true;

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
    return {u[0], v, T(2. * per_depth) * u.template part<3>(3) - symmetric_product(v, v)};
  }

  template <class T>
  State<T> primitive(const Point<T> &a) const {
    return state(a.h, a.v, a.P);
  }

  template <class T>
  State<T> conserved(const State<T> &w) const {
    const Point<T> a = {w[0], w.template part<2>(1), w.template part<3>(3)};
    return state(a.h, a.h * a.v, (0.5 * a.h) * (a.P + symmetric_product(a.v, a.v)));
  }

  template <class T, class N>
  State<T> flux(const Point<T> &a, const N &n) const {
    const T mass = a.h * dot(a.v, n);
    const Vec<T, 2> traction = a.h * times(a.P, n);
    return state(mass, mass * a.v + traction + hydrostatic(a) * n,
                 (0.5 * mass) * (a.P + symmetric_product(a.v, a.v)) + symmetric_product(a.v, traction));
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
    return state(mass, M + mean(hydrostatic(a), hydrostatic(b)) * n,
                 (0.5 * mass) * (means.inverse_second * R - vv) + symmetric_product(M, v));
  }

  /// v ⊙ ∇G. The usual g m ⊙ ∇h is equal for smooth flow, but drives P negative in a dam break.
  template <class Flux, class T, class N>
  State<T> product(Flux, const Point<T> &a, const Point<T> &b, const N &n) const {
    const Vec<T, 2> force = Vec<T, 2>::zero() + mean(hydrostatic(a), hydrostatic(b)) * n;
    return state(T(0.), Vec<T, 2>::zero(), symmetric_product(a.v, force));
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
  static State<T> state(const T &mass, const Vec<T, 2> &momentum, const Tensor<T> &energy) {
    return {{mass, momentum[0], momentum[1], energy[0], energy[1], energy[2]}};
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
