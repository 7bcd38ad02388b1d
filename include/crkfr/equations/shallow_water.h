// Shallow water over a bottom, with dry land: u = (h, m), and the given field b.
//
// Polynomials need a depth that is well above 0. So each cell with a shore or dry land is captured.
#pragma once

#include "crkfr/equations/stocks.h"
#include "crkfr/equations/system.h"

namespace crkfr {

class ShallowWaterWithShores : public SystemDefaults {
 public:
  static constexpr const char *name = "shallow water";
  static constexpr int dim = 2, n_variables = 4, n_given = 1, n_stocks = 1;
  static constexpr bool has_product = true, has_source = true, has_convex_flux = true, has_dry_land = true;
  using FaceFluxes = std::tuple<Rusanov, Contact>;

  template <class T>
  using State = Vec<T, n_variables>;
  template <class T>
  using Rate = Vec<T, n_variables - n_given>;

  template <class T>
  struct Point {
    T h;
    Vec<T, 2> v;
    T b;
  };

  static std::vector<Field> fields() {
    return {{Field::partial, "h", "h"}, {Field::velocity, "v", "m", 2}, {Field::given, "b", ""}};
  }
  static std::vector<std::string> positive_names() { return {"depth"}; }
  static std::vector<std::string> example() {
    return {"Initial condition/h=1 + 0.2*exp(-50*((x - 0.5)^2 + (y - 0.5)^2))"};
  }

  explicit ShallowWaterWithShores(Constants &constants)
      : g(constants.number({"Gravitational acceleration", "9.81", "The acceleration g.", Range::above(0)})),
        manning(constants.number({"Manning coefficient", "0",
                                  "The n of the bottom's friction, which slows the water by g n^2 |v| v/h^(4/3).",
                                  Range::at_least(0)})) {}

  template <class T>
  Point<T> point(const State<T> &u) const {
    return {u[0], T(select(u[0] > T(dry_depth), T(1. / max(u[0], T(dry_depth))), T(0.))) * u.template part<2>(1), u[3]};
  }
  template <class T>
  State<T> primitive(const Point<T> &a) const {
    return {{a.h, a.v[0], a.v[1], a.b}};
  }
  template <class T>
  State<T> conserved(const State<T> &w) const {
    return {{w[0], w[0] * w[1], w[0] * w[2], w[3]}};
  }

  template <class T, class N>
  Rate<T> flux(const Point<T> &a, const N &n) const {
    const T mass = a.h * dot(a.v, n);
    return rate<T>(mass, mass * a.v + T(0.5 * g * a.h * a.h) * n);
  }

  /// After Wintermeyer and others (2017).
  template <class T, class N>
  Rate<T> two_point_flux(EntropyConservative, const Point<T> &a, const Point<T> &b, const N &n) const {
    const T mass = 0.5 * (a.h * dot(a.v, n) + b.h * dot(b.v, n));
    return rate<T>(mass, mass * mean(a.v, b.v) + T(0.5 * g * a.h * b.h) * n);
  }

  template <class T, class N>
  Rate<T> product(EntropyConservative, const Point<T> &a, const Point<T> &b, const N &n) const {
    return rate<T>(T(-0.), Vec<T, 2>::zero() + T(g * a.h * mean(a.b, b.b)) * n);
  }
  /// With the mean depth, which the central flux needs for a lake at rest.
  template <class T, class N>
  Rate<T> product(Central, const Point<T> &a, const Point<T> &b, const N &n) const {
    return rate<T>(T(-0.), Vec<T, 2>::zero() + T(0.5 * g * mean(a.h, b.h) * (b.b - a.b)) * n);
  }

  /// The surface, and not the depth.
  Rate<Simd> damped_jump(const State<Simd> &a, const State<Simd> &b) const {
    return {{(b[0] - a[0]) + (b[3] - a[3]), b[1] - a[1], b[2] - a[2]}};
  }

  /// The water takes along the velocity along the face of the side that it comes from.
  template <class N>
  Rate<Simd> face_correction(Contact, const Point<Simd> &a, const Point<Simd> &b, const N &n, const Simd &speed) const {
    const Simd from_a = 0.5 * a.h * (speed + dot(a.v, n)), from_b = 0.5 * b.h * (speed - dot(b.v, n));
    const Simd mass = from_a - from_b - 0.5 * speed * (b.b - a.b);
    return rate<Simd>(Simd(0.),
                      tangential((max(mass, Simd(0.)) - from_a) * a.v + (min(mass, Simd(0.)) + from_b) * b.v, unit(n)));
  }

  bool source_is_active() const { return manning > 0; }
  template <class T>
  Rate<T> source(const Point<T> &a) const {
    const T speed = sqrt(dot(a.v, a.v) + double(std::numeric_limits<Real>::min()));
    return rate<T>(T(0.), T(-drag(a.h) * speed) * a.v);
  }

  // In subcells. They take slopes of the depth and of the surface.

  State<Simd> sloped(const Point<Simd> &a) const { return {{a.h, a.v[0], a.v[1], a.h + a.b}}; }
  State<Simd> from_sloped(const State<Simd> &w) const { return {{w[0], w[0] * w[1], w[0] * w[2], w[3] - w[0]}}; }
  State<Simd> bounded(const State<Simd> &w) const {
    return {{max(w[0], Simd(0.)), w[1], w[2], w[3] - min(w[0], Simd(0.))}};
  }

  template <class N>
  State<Simd> wave_term(const State<Simd> &w, const State<Simd> &s, const N &n) const {
    const Simd v_n = dot(w.part<2>(1), n), of_depth = v_n * s[0] + w[0] * dot(s.part<2>(1), n);
    const Vec<Simd, 2> of_velocity = v_n * s.part<2>(1) + (g * s[3]) * n;
    return {{of_depth, of_velocity[0], of_velocity[1], of_depth}};
  }

  /// Of one edge, on the higher of the two bottoms.
  State<Simd> above_step(const State<Simd> &w, const State<Simd> &other) const {
    const Simd bottom = max(w[3] - w[0], other[3] - other[0]), depth = min(max(w[3] - bottom, Simd(0.)), w[0]);
    return {{depth, w[1], w[2], bottom + depth}};
  }

  /// On the water below the step. Where hardly any passes, the step damps it as a wall does. Else waves would grow
  /// before a cliff, and a film that is caught on a slope would gather speed for ever. `outwards` is the sign of n.
  template <class N>
  Rate<Simd> bank_force(const Point<Simd> &a, const Point<Simd> &above, const N &n, double outwards) const {
    const Simd approach = outwards * dot(a.v, unit(n)), speed = max(approach, Simd(0.)) + wave_speed(a, n);
    const Simd force =
        0.5 * g * (a.h - above.h) * (a.h + above.h) + max(a.h - 4. * above.h, Simd(0.)) * speed * approach;
    return rate<Simd>(Simd(0.), Vec<Simd, 2>::zero() + force * n);
  }

  /// Friction is stiff in a film. So it acts here, by the trapezoidal rule as far as that cannot turn the water back,
  /// and else implicitly (after Xia and Liang, 2018). What is left in a subcell that has nearly drained is the small
  /// difference of two amounts, so its speed is held to that of the water's fastest wave.
  State<Simd> stepped(const State<Simd> &start, State<Simd> u, const Vec<Simd, 3> &, double dt) const {
    const Point<Simd> a = point(start);
    const Simd speed = sqrt(dot(a.v, a.v));
    Vec<Simd, 2> m = u.part<2>(1);
    if (manning > 0 && dt > 0) {
      const Simd decay = dt * drag(a.h) * speed / max(a.h, Simd(dry_depth)), early = min(0.5 / decay, Simd(0.5));
      const Simd depth = max(u[0], Simd(dry_depth));
      m = m - (early * decay) * start.part<2>(1);
      m = (2. / (1. + sqrt(1. + (4 * dt) * (1. - early) * drag(depth) * sqrt(dot(m, m)) / (depth * depth)))) * m;
    }
    const Simd most = u[0] * (speed + 2. * wave_speed(a, Axis<0>())), size = sqrt(dot(m, m));
    const Simd kept = select((2. * u[0] < a.h) & (size > most), most / size, Simd(1.));
    u.set_part(1, select(u[0] > Simd(dry_depth), kept, Simd(0.)) * m);
    return u;
  }

  template <class N>
  Simd flow_speed(const Point<Simd> &a, const N &n) const {
    return abs(dot(a.v, n));
  }
  template <class N>
  Simd wave_speed(const Point<Simd> &a, const N &) const {
    return sqrt(g * max(a.h, Simd(dry_depth)));
  }

  Vec<Simd, 1> positives(const Point<Simd> &a) const { return {{a.h + dry_depth}}; }
  Vec<Simd, 1> reported(const Point<Simd> &a) const { return {{a.h}}; }
  Simd indicator(const Point<Simd> &a) const { return a.h + a.b; }
  Simd kinetic_energy(const Point<Simd> &a) const { return 0.5 * a.h * dot(a.v, a.v); }

  /// The energy.
  template <class T>
  T entropy(const Point<T> &a) const {
    return a.h * (0.5 * dot(a.v, a.v) + g * (0.5 * a.h + a.b));
  }
  template <class N>
  Simd entropy_flux(const Point<Simd> &a, const N &n) const {
    return (entropy(a) + 0.5 * g * a.h * a.h) * dot(a.v, n);
  }

  Vec<Simd, 1> stocks(const State<Simd> &u) const { return {{u[0]}}; }

  /// The water that is held back keeps its momentum.
  Rate<Simd> rationed(const Rate<Simd> &flux, const Point<Simd> &a, const Point<Simd> &b, const Simd &,
                      const Rations<n_stocks> &rations) const {
    const Simd cut = rations.correction(0, flux[0]);
    return flux + rate<Simd>(cut, min(cut, Simd(0.)) * a.v + max(cut, Simd(0.)) * b.v);
  }

  void confine(Nodes u, const SimdArray &weights) const {
    const State<Simd> middle = mean_state<n_variables>(u, weights);
    const Simd least = least_over<n_variables>(u, [](const State<Simd> &node) { return node[0]; });
    const Simd excess = share_below(Simd(0.), least, middle[0]);
    for (int node = 0; node < u.n_nodes(); ++node) {
      for (int v = 0; v < n_variables - n_given; ++v) u[node][v] += excess * (middle[v] - u[node][v]);
      u[node][0] = select(u[node][0] > Simd(0.), u[node][0], Simd(0.));
    }
  }

 private:
  template <class T>
  static Rate<T> rate(const T &mass, const Vec<T, 2> &momentum) {
    return {{mass, momentum[0], momentum[1]}};
  }

  /// The stress over ρ v².
  template <class T>
  T drag(const T &h) const {
    return (g * manning * manning) * exp(log(max(h, T(dry_depth))) * (-1. / 3));
  }

  double g, manning;
};

}  // namespace crkfr
