// A user's system with a diffusive flux: a scalar that is carried along x, and diffuses.
#include <crkfr/crkfr.h>

namespace {

struct Heat : crkfr::SystemDefaults {
  static constexpr const char *name = "heat";
  static constexpr int dim = 2, n_variables = 1, n_diffused = 1;
  using Fluxes = std::tuple<crkfr::Central>;
  using Gradient = crkfr::ByDirection<crkfr::Simd, 1, dim>;
  template <class T>
  using Point = crkfr::Vec<T, 1>;

  static std::vector<crkfr::Field> fields() { return {{crkfr::Field::positive, "u", "u"}}; }
  static std::vector<std::string> positive_names() { return {"heat"}; }
  explicit Heat(crkfr::Constants &constants) : kappa(constants.number({"Diffusivity", "0.1", "Of the heat."})) {}

  template <class T>
  Point<T> point(const Point<T> &u) const {
    return u;
  }
  template <class T>
  Point<T> primitive(const Point<T> &u) const {
    return u;
  }
  template <class T>
  Point<T> conserved(const Point<T> &u) const {
    return u;
  }
  template <class T>
  Point<T> positives(const Point<T> &u) const {
    return u;
  }
  template <class T, class N>
  Point<T> flux(const Point<T> &u, const N &n) const {
    return speed<T>(n) * u;
  }
  template <class T, class N>
  T flow_speed(const Point<T> &, const N &n) const {
    return abs(speed<T>(n));
  }
  template <class T, class N>
  T wave_speed(const Point<T> &, const N &) const {
    return T(0.);
  }
  template <class T>
  T indicator(const Point<T> &u) const {
    return u[0];
  }
  template <class T>
  T entropy(const Point<T> &u) const {
    return u[0] * u[0];
  }
  template <class T, class N>
  T entropy_flux(const Point<T> &u, const N &n) const {
    return speed<T>(n) * entropy(u);
  }
  template <class T>
  T kinetic_energy(const Point<T> &) const {
    return T(0.);
  }

  crkfr::DiffusionTraits diffusion() const { return {kappa > 0}; }
  static Point<crkfr::Simd> diffused(const Point<crkfr::Simd> &u) { return u; }
  Gradient diffusive_flux(const Point<crkfr::Simd> &, const Gradient &gradient) const {
    return {kappa * gradient[0], kappa * gradient[1]};
  }
  crkfr::Simd diffusivity(const Point<crkfr::Simd> &) const { return kappa; }

  template <class T, class N>
  static T speed(const N &n) {
    return dot(crkfr::Vec<T, 2>{{T(1.), T(0.)}}, n);
  }

  double kappa;
};

}  // namespace

int main(int argc, char **argv) { return crkfr::run(argc, argv, {crkfr::entry_for<Heat>()}); }
