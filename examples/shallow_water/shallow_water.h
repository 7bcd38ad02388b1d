// Shallow water over a bottom: u = (h, m). The bottom's height b is a given field, which follows them in a state.
#pragma once

#include <crkfr/equations/system.h>

class ShallowWater : public crkfr::SystemDefaults {
 public:
  static constexpr const char *name = "shallow water";
  static constexpr int dim = 2, n_variables = 4, n_given = 1;
  static constexpr bool has_product = true;

  template <class T>
  using State = crkfr::Vec<T, n_variables>;
  template <class T>
  using Rate = crkfr::Vec<T, n_variables - n_given>;

  /// What the other functions need of a state, worked out once per node.
  template <class T>
  struct Point {
    T h;
    crkfr::Vec<T, 2> v;
    T b;
  };

  static std::vector<crkfr::Field> fields() {
    using crkfr::Field;
    return {{Field::positive, "h", "h"}, {Field::velocity, "v", "m", 2}, {Field::given, "b", ""}};
  }
  static std::vector<std::string> positive_names() { return {"depth"}; }

  explicit ShallowWater(crkfr::Constants &constants)
      : g(constants.number({"Gravitational acceleration", "9.81", "The acceleration g.", crkfr::Range::above(0)})) {}

  template <class T>
  Point<T> point(const State<T> &u) const {
    return {u[0], (1. / u[0]) * u.template part<2>(1), u[3]};
  }

  template <class T>
  State<T> primitive(const Point<T> &a) const {
    return state(a.h, a.v, a.b);
  }

  template <class T>
  State<T> conserved(const State<T> &w) const {
    return state(w[0], w[0] * w.template part<2>(1), w[3]);
  }

  template <class T, class N>
  Rate<T> flux(const Point<T> &a, const N &n) const {
    const T mass = a.h * dot(a.v, n);
    return rate(mass, mass * a.v + (0.5 * g * a.h * a.h) * n);
  }

  /// Entropy conservative, and with the product well balanced (Wintermeyer and others, 2017).
  template <class T, class N>
  Rate<T> two_point_flux(crkfr::EntropyConservative, const Point<T> &a, const Point<T> &b, const N &n) const {
    const T mass = dot(crkfr::mean(a.h * a.v, b.h * b.v), n);
    return rate(mass, mass * crkfr::mean(a.v, b.v) + (0.5 * g * a.h * b.h) * n);
  }

  /// g h ∇b, as N(a, b) = g h_a {b} n.
  template <class Flux, class T, class N>
  Rate<T> product(Flux, const Point<T> &a, const Point<T> &b, const N &n) const {
    return rate(T(0.), crkfr::Vec<T, 2>::zero() + (g * a.h * crkfr::mean(a.b, b.b)) * n);
  }

  /// Dissipation levels the surface h + b.
  template <class T>
  static Rate<T> damped_jump(const State<T> &a, const State<T> &b) {
    const State<T> jump = b - a;
    return rate<T>(jump[0] + jump[3], jump.template part<2>(1));
  }

  template <class T, class N>
  T flow_speed(const Point<T> &a, const N &n) const {
    return abs(dot(a.v, n));
  }

  template <class T, class N>
  T wave_speed(const Point<T> &a, const N &) const {
    return sqrt(g * a.h);
  }

  template <class T>
  crkfr::Vec<T, 1> positives(const Point<T> &a) const {
    return {{a.h}};
  }

  /// The surface, so that a rough bottom under a lake at rest sets off no blending.
  template <class T>
  T indicator(const Point<T> &a) const {
    return a.h + a.b;
  }

  /// The total energy.
  template <class T>
  T entropy(const Point<T> &a) const {
    return kinetic_energy(a) + g * a.h * (0.5 * a.h + a.b);
  }

  template <class T, class N>
  T entropy_flux(const Point<T> &a, const N &n) const {
    return (kinetic_energy(a) + g * a.h * (a.h + a.b)) * dot(a.v, n);
  }

  template <class T>
  T kinetic_energy(const Point<T> &a) const {
    return 0.5 * a.h * dot(a.v, a.v);
  }

 private:
  template <class T>
  static State<T> state(const T &mass, const crkfr::Vec<T, 2> &momentum, const T &bottom) {
    return {{mass, momentum[0], momentum[1], bottom}};
  }

  template <class T>
  static Rate<T> rate(const T &mass, const crkfr::Vec<T, 2> &momentum) {
    return {{mass, momentum[0], momentum[1]}};
  }

  double g;
};
