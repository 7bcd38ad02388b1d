#include "crkfr/chemistry/species_data.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

#include <set>

namespace crkfr {
namespace {

using Piece = SpeciesEnergies::Piece;

double energy_of(const Piece &c, double t) {
  return c[0] + t * (c[1] + t * (c[2] + t * (c[3] + t * (c[4] + t * c[5])))) + c[6] / t + c[7] * std::log(t);
}

double capacity_of(const Piece &c, double t) {
  return c[1] + t * (2 * c[2] + t * (3 * c[3] + t * (4 * c[4] + t * 5 * c[5]))) + (c[7] - c[6] / t) / t;
}

/// With the heat capacity at `t`, and the same energy and entropy there.
Piece continued(const Piece &c, double t) {
  const double capacity = capacity_of(c, t);
  const double entropy = c[8] + c[1] * std::log(t) +
                         t * (2 * c[2] + t * (1.5 * c[3] + t * (4. / 3 * c[4] + t * 1.25 * c[5]))) +
                         (0.5 * c[6] / t - c[7]) / t;
  return {energy_of(c, t) - capacity * t, capacity, 0, 0, 0, 0, 0, 0, entropy - capacity * std::log(t)};
}

/// One species, for all temperatures.
struct Pieces {
  explicit Pieces(const Species &species) : bounds(species.temperatures) {
    const double R = molar_gas_constant / species.molar_mass;
    for (const NasaPolynomial &a : species.polynomials)
      pieces.push_back({R * a[7], R * (a[2] - 1), R * a[3] / 2, R * a[4] / 3, R * a[5] / 4, R * a[6] / 5, -R * a[0],
                        R * a[1], R * (a[8] - std::log(R / standard_pressure))});
    bounds.front() = widened(pieces.front(), std::clamp(bounds.front(), 1., 1e6), cold_margin);
    bounds.back() = widened(pieces.back(), std::clamp(bounds.back(), 1., 1e6), hot_margin);
    for (std::size_t i = 0; i < pieces.size(); ++i) check(species.name, pieces[i], bounds[i], bounds[i + 1]);
    pieces.insert(pieces.begin(), continued(pieces.front(), bounds.front()));
    pieces.push_back(continued(pieces.back(), bounds.back()));
  }

  /// Some polynomials run away as soon as they leave their range.
  static double widened(const Piece &piece, double end, double margin) {
    const double ratio = capacity_of(piece, margin * end) / capacity_of(piece, end);
    return ratio > 0.5 && ratio < 1.5 ? margin * end : end;
  }

  static void check(const std::string &name, const Piece &piece, double from, double to) {
    constexpr int n_samples = 32;
    for (int i = 0; i <= n_samples; ++i)
      if (const double t = from + (to - from) * i / n_samples;
          !(capacity_of(piece, t) > 0 && std::isfinite(energy_of(piece, t))))
        throw bad_input(
            fmt::format("the species {} has no positive heat capacity c_v at {:.5g} K.", in_quotes(name), t));
  }

  const Piece &below(double bound) const {
    return pieces[std::lower_bound(bounds.begin(), bounds.end(), bound) - bounds.begin()];
  }

  std::vector<double> bounds;
  std::vector<Piece> pieces;
};

}  // namespace

SpeciesEnergies species_energies(const Mechanism &mechanism) {
  constexpr double usual_temperature = 500;
  SpeciesEnergies table;
  const std::vector<Pieces> all(mechanism.species.begin(), mechanism.species.end());
  std::set<double> bounds;
  for (const Pieces &own : all) bounds.insert(own.bounds.begin(), own.bounds.end());
  for (const Species &species : mechanism.species)
    table.gas_constants.push_back(molar_gas_constant / species.molar_mass);
  table.bounds.assign(bounds.begin(), bounds.end());
  table.usual_stretch =
      std::max(1, static_cast<int>(std::distance(bounds.begin(), bounds.lower_bound(usual_temperature))));
  bounds.insert(HUGE_VAL);
  for (const double bound : bounds)
    for (const Pieces &own : all) {
      const Piece &piece = table.pieces.emplace_back(own.below(bound));
      if (bound < HUGE_VAL) table.energies_at_bounds.push_back(energy_of(piece, bound));
      table.has_inverse_terms = table.has_inverse_terms || piece[6] != 0 || piece[7] != 0;
    }
  return table;
}

}  // namespace crkfr
