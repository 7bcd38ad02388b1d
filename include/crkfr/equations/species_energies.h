// The energies of ideal gases whose heat capacities depend on the temperature, and the temperature of their mixture.
#pragma once

#include "crkfr/numerics/simd.h"

#include <array>

namespace crkfr {

/// Within each stretch of temperatures, the energy per mass of each species is
///   e = c0 + c1 T + … + c5 T⁵ + c6/T + c7 ln T,
/// and c8 is the constant of its entropy at a density of 1. In the first and the last stretch, e is linear.
struct SpeciesEnergies {
  using Piece = std::array<double, 9>;

  /// Σ ρ_k e_k and Σ ρ_k c_v,k, at a temperature.
  struct Sums {
    Simd temperature, energy, capacity;
  };

  /// The functions are out of line, since kernels need them in many places, and pure, so that unused calls go.
  __attribute__((noinline, pure, flatten)) Sums at_temperature(const Simd *densities, Simd temperature) const {
    Polynomial sum;
    for_each_stretch(temperature, [&](int stretch, const Mask &inside) { add_up(densities, stretch, inside, sum); });
    const Curve found = evaluate(sum, temperature);
    return {temperature, found.value, found.slope};
  }

  /// The energy picks the stretch, since the pieces of real data do not quite meet, and an iteration could cycle.
  __attribute__((noinline, pure, flatten)) Sums at_energy(const Simd *densities, Simd energy) const {
    int stretch = usual_stretch;
    Simd below = energy_at_bound(densities, stretch - 1);
    while (any(energy < below) && --stretch > 0) below = energy_at_bound(densities, stretch - 1);
    Polynomial sum;
    Simd temperature(bounds.back());
    for (Mask left = all_lanes(); any(left); ++stretch) {
      if (stretch == n_bounds()) {
        add_up(densities, stretch, left, sum);
        break;
      }
      const Simd above = energy_at_bound(densities, stretch);
      if (const Mask inside = left & (energy <= above); any(inside)) {
        add_up(densities, stretch, inside, sum);
        const Simd width(stretch > 0 ? bounds[stretch] - bounds[stretch - 1] : 0);
        const Simd share = stretch > 0 ? (above - energy) / (above - below) : width;
        temperature = select(inside, bounds[stretch] - share * width, temperature);
        left = left & !inside;
      }
      below = above;
    }
    return solve(sum, energy, temperature);
  }

  /// e_k
  __attribute__((noinline, flatten)) void energies(Simd temperature, Simd *values) const {
    const Powers at(temperature, *this);
    by_species(temperature, values, [&](const Piece &c) {
      const Simd sum = c[0] + at.t * (c[1] + at.t * (c[2] + at.t * (c[3] + at.t * (c[4] + at.t * c[5]))));
      return has_inverse_terms ? sum + c[6] * at.inverse + c[7] * at.logarithm : sum;
    });
  }

  /// c_v,k
  __attribute__((noinline, flatten)) void capacities(Simd temperature, Simd *values) const {
    const Powers at(temperature, *this);
    by_species(temperature, values, [&](const Piece &c) {
      const Simd sum = c[1] + at.t * (2 * c[2] + at.t * (3 * c[3] + at.t * (4 * c[4] + at.t * (5 * c[5]))));
      return has_inverse_terms ? sum + at.inverse * (c[7] - c[6] * at.inverse) : sum;
    });
  }

  /// s_k + R_k ln ρ_k
  __attribute__((noinline, flatten)) void entropies(Simd temperature, Simd *values) const {
    const Simd t = temperature, logarithm = log(t), inverse = 1. / t;
    by_species(temperature, values, [&](const Piece &c) {
      const Simd sum =
          c[8] + c[1] * logarithm + t * (2 * c[2] + t * (1.5 * c[3] + t * (4. / 3 * c[4] + t * (1.25 * c[5]))));
      return has_inverse_terms ? sum + inverse * (0.5 * c[6] * inverse - c[7]) : sum;
    });
  }

  int size() const { return static_cast<int>(gas_constants.size()); }
  /// Its c0 is e at 0 K, and c1 the heat capacity there.
  const Piece &coldest(int species) const { return pieces[species]; }

  std::vector<double> gas_constants;
  /// Between the stretches. There are at least two.
  std::vector<double> bounds;
  /// By stretch or bound, and then by species. A bound belongs to the stretch below it.
  std::vector<Piece> pieces;
  std::vector<double> energies_at_bounds;
  /// Where the search begins. It is not the first.
  int usual_stretch = 1;
  bool has_inverse_terms = false;

 private:
  struct Polynomial {
    Polynomial() { c.fill(Simd(0.)); }
    std::array<Simd, 8> c;
  };
  struct Curve {
    Simd value, slope, half_bend;
  };
  /// The first stretch has no inverse terms, and may be asked about a temperature below 0.
  struct Powers {
    Powers(const Simd &temperature, const SpeciesEnergies &table) : t(temperature) {
      if (!table.has_inverse_terms) return;
      inverse = 1. / max(t, Simd(0.5 * table.bounds[0]));
      logarithm = -log(inverse);
    }
    Simd t, inverse = Simd(0.), logarithm = Simd(0.);
  };

  int n_bounds() const { return static_cast<int>(bounds.size()); }

  template <class Action>
  void for_each_stretch(const Simd &temperature, const Action &action) const {
    Mask left = all_lanes();
    for (int stretch = 0; stretch < n_bounds(); ++stretch)
      if (const Mask inside = left & (temperature <= Simd(bounds[stretch])); any(inside)) {
        action(stretch, inside);
        left = left & !inside;
        if (!any(left)) return;
      }
    action(n_bounds(), left);
  }

  template <class Value>
  void by_species(const Simd &temperature, Simd *values, const Value &value) const {
    bool is_first = true;
    for_each_stretch(temperature, [&, n = size()](int stretch, const Mask &inside) {
      const Piece *own = &pieces[stretch * n];
      for (int k = 0; k < n; ++k) values[k] = is_first ? value(own[k]) : select(inside, value(own[k]), values[k]);
      is_first = false;
    });
  }

  Simd energy_at_bound(const Simd *densities, int bound) const {
    const int n = size();
    const double *own = &energies_at_bounds[bound * n];
    Simd even(0.), odd = n % 2 == 1 ? own[n - 1] * densities[n - 1] : even;
    for (int k = 0; k + 1 < n; k += 2) {
      even += own[k] * densities[k];
      odd += own[k + 1] * densities[k + 1];
    }
    return even + odd;
  }

  void add_up(const Simd *densities, int stretch, const Mask &inside, Polynomial &sum) const {
    has_inverse_terms ? add_terms<8>(densities, stretch, inside, sum) : add_terms<6>(densities, stretch, inside, sum);
  }

  template <int n_terms>
  void add_terms(const Simd *densities, int stretch, const Mask &inside, Polynomial &sum) const {
    const int n = size();
    const Piece *own = &pieces[stretch * n];
    Polynomial part;
    for (int k = 0; k < n; ++k) {
      CRKFR_UNROLL for (int i = 0; i < n_terms; ++i) part.c[i] += own[k][i] * densities[k];
    }
    CRKFR_UNROLL for (int i = 0; i < n_terms; ++i) sum.c[i] = select(inside, part.c[i], sum.c[i]);
  }

  Curve evaluate(const Polynomial &sum, const Simd &t) const {
    const auto &c = sum.c;
    Curve curve = {c[5], Simd(0.), Simd(0.)};
    CRKFR_UNROLL for (int i = 4; i >= 0; --i)
        curve = {c[i] + t * curve.value, curve.value + t * curve.slope, curve.slope + t * curve.half_bend};
    if (!has_inverse_terms) return curve;
    const Powers at(t, *this);
    const Simd &s = at.inverse;
    return {curve.value + c[6] * s + c[7] * at.logarithm, curve.slope + s * (c[7] - c[6] * s),
            curve.half_bend + s * s * (c[6] * s - 0.5 * c[7])};
  }

  /// By Chebyshev's method, which triples the digits in each step.
  Sums solve(const Polynomial &sum, const Simd &energy, Simd temperature) const {
    constexpr int most_steps = 20;
    Simd capacity;
    for (int i = 0; i < most_steps; ++i) {
      const Curve at = evaluate(sum, temperature);
      const Simd per_slope = 1. / at.slope, newton = (energy - at.value) * per_slope;
      const Simd step = newton * (1. - max(min(newton * at.half_bend * per_slope, Simd(0.5)), Simd(-0.5)));
      temperature += step;
      capacity = at.slope + 2. * at.half_bend * step;
      if (!any(abs(step) > 1e-5 * abs(temperature))) break;
    }
    return {temperature, energy, capacity};
  }
};

}  // namespace crkfr
