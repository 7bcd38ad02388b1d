// Checks of a system's mathematics, for its tests. Each returns a relative error, which should be
// near 1e-15 and below 1e-12.
#pragma once

#include "crkfr/equations/variables.h"
#include "crkfr/numerics/dual.h"
#include "crkfr/numerics/element.h"

#include <map>
#include <random>

namespace crkfr {

/// An `Equations` section for tests. Keys that are not given take their defaults.
class GivenConstants : public Constants {
 public:
  explicit GivenConstants(std::map<std::string, std::vector<double>> values = {}) : given(std::move(values)) {}

  double number(const Key &key) override { return numbers(key, 1).at(0); }
  std::vector<double> matrix(const Key &key, int size) override { return numbers(key, size * size); }

  std::vector<double> numbers(const Key &key, int) override {
    if (given.count(key.name) > 0) return given[key.name];
    return key.fallback.value().empty() ? std::vector<double>() : std::vector<double>{std::stod(*key.fallback)};
  }

  Coefficient coefficient(const Key &key, const std::string &) override {
    return {given.count(key.name) == 0 && key.fallback == "none" ? -1 : number(key)};
  }

 private:
  std::map<std::string, std::vector<double>> given;
};

template <class System>
class SystemChecks {
 public:
  static constexpr int size = System::n_variables;
  using State = Vec<Simd, size>;

  /// Positive variables are drawn between exp(−spread) and exp(spread), the others between ±spread.
  SystemChecks(const System &checked, unsigned seed, double spread = 1)
      : system(checked), variables(Variables::of<System>()), generator(seed), width(spread) {}

  /// A different admissible state in each lane.
  State random_state() {
    State w = State::from([&](int v) { return variables.required[v] ? exp(width * random()) : width * random(); });
    for (const Variables::Placed &field : variables.fields) {
      if (field.kind == Field::stress) w[field.first + 1] = 0.6 * random() * sqrt(w[field.first] * w[field.first + 2]);
      if (field.kind == Field::partial) w[field.first] = exp(w[field.first]);
      if (field.kind == Field::fraction) w[field.first] = 1. / (1. + exp(w[field.first]));
    }
    return system.conserved(w);
  }

  Normal<Simd, System::dim> random_normal() {
    return {Vec<Simd, System::dim>::from([&](int) { return random(); })};
  }

  /// Converting to primitive variables and back gives the state.
  double conversion() {
    const State u = random_state();
    return difference(system.conserved(system.primitive(system.point(u))), u);
  }

  /// f_S(a, a) = f(a)
  template <class Flux>
  double consistency() {
    const auto a = system.point(random_state());
    return along_all_normals([&](const auto &n) {
      return difference(resized<size>(volume_flux<Flux>(system, a, a, n)), resized<size>(system.flux(a, n)));
    });
  }

  /// f_S(a, b) = f_S(b, a)
  template <class Flux>
  double symmetry() {
    const auto a = system.point(random_state()), b = system.point(random_state());
    return along_all_normals([&](const auto &n) {
      return difference(resized<size>(volume_flux<Flux>(system, a, b, n)),
                        resized<size>(volume_flux<Flux>(system, b, a, n)));
    });
  }

  /// On a line of states whose first and last are equal, Σ_p w_p η′(u_p) · L(u)_p = 0.
  template <class Flux>
  double entropy_identity(int degree = 3) {
    const Element element(2, degree);
    std::vector<State> line(element.n);
    for (State &u : line) u = random_state();
    line.back() = line.front();
    return along_all_normals([&](const auto &n) {
      Simd sum(0.), magnitude(0.);
      for (int p = 0; p < element.n; ++p)
        for (int q = 0; q < element.n; ++q) {
          const auto a = system.point(line[p]), b = system.point(line[q]);
          State flux = resized<size>(volume_flux<Flux>(system, a, b, n));
          if constexpr (System::has_product) flux += system.product(Flux(), a, b, n);
          const Simd term = element.line.weights[p] * element.derivative(p, q) * entropy_change(line[p], flux);
          sum += term;
          magnitude += abs(term);
        }
      return worst(sum / magnitude);
    });
  }

  /// η′(u) · change
  Simd entropy_change(const State &u, const State &change) const {
    const auto state = Vec<Dual, size>::from([&](int v) { return dual(u[v], change[v]); });
    return Dual(system.entropy(system.point(state))).dx(0);
  }

  static double difference(const State &a, const State &b) {
    return worst(sqrt(dot(a - b, a - b) / (dot(a, a) + dot(b, b))));
  }

  /// The largest magnitude. A NaN counts as infinite.
  static double worst(const Simd &x) { return all(abs(x) < Simd(Range::infinity)) ? largest(abs(x)) : Range::infinity; }

 private:
  Simd random() {
    Simd x(0.);
    for (int l = 0; l < lanes; ++l) lane(x, l) = std::uniform_real_distribution<double>(-1, 1)(generator);
    return x;
  }

  template <class Check>
  double along_all_normals(const Check &check) {
    double error = check(random_normal());
    for_each_index<System::dim>([&](auto d) { error = std::max(error, check(Axis<d>())); });
    return error;
  }

  const System system;
  Variables variables;
  std::mt19937 generator;
  double width;
};

}  // namespace crkfr
