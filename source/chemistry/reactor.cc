#include "crkfr/chemistry/reactor.h"
#include <numeric>

namespace crkfr {
namespace {

/// Of each species' concentration, and of their sum. The step that is kept is of a higher order than this measures.
constexpr double relative_tolerance = 1e-3, absolute_tolerance = 1e-11;

Simd sum_of_all(const SimdArray &values) { return std::accumulate(values.begin(), values.end(), Simd(0.)); }

}  // namespace

Reactor::Reactor(const Mechanism &mechanism, const SpeciesEnergies &species_energies, Kinetics &its_kinetics)
    : start(species_energies.size(), Simd(0.)),
      present(start),
      table(species_energies),
      kinetics(its_kinetics),
      n(table.size()),
      n_elements(static_cast<int>(mechanism.elements.size())),
      matrix(n),
      of_elements(n_elements),
      rates(n),
      by_temperature(n),
      trial(n),
      scratch(n),
      multipliers(n_elements) {
  stages.fill(start);
  for (const Species &species : mechanism.species) {
    molar_masses.push_back(species.molar_mass);
    atoms.insert(atoms.end(), species.atoms.begin(), species.atoms.end());
  }
}

SpeciesEnergies::Sums Reactor::heat_of(const SimdArray &concentrations) {
  for (int k = 0; k < n; ++k) scratch[k] = molar_masses[k] * concentrations[k];
  return table.at_energy(scratch.data(), energy);
}

/// 2/h − J, in which T follows from the energy. A pivot that is not positive tells of a mode that grows faster than
/// the step. The method would damp that, and might step over an ignition with no sign of an error.
Mask Reactor::factorise(const Simd &per_step) {
  const SpeciesEnergies::Sums heat = heat_of(present);
  kinetics.linearise(present.data(), heat.temperature, rates.data(), matrix, by_temperature.data());
  const Simd per_capacity = 1. / heat.capacity;
  for (int j = 0; j < n; ++j) scratch[j] = molar_masses[j] * per_capacity * kinetics.energies[j];
  for (int k = 0; k < n; ++k) {
    Simd *row = matrix[k];
    const Simd warming = by_temperature[k];
    for (int j = 0; j < n; ++j) row[j] = warming * scratch[j] - row[j];
    row[k] += 2. * per_step;
  }
  return matrix.factorise();
}

/// Squared. What lies below 0 is an error too. It is a sum, which keeps a NaN.
Simd Reactor::relative_error() const {
  const Simd floor = absolute_tolerance * sum_of_all(present);
  Simd sum(0.);
  for (int k = 0; k < n; ++k) {
    const Simd error =
        (abs(stages[3][k]) - min(trial[k], Simd(0.))) / (floor + relative_tolerance * max(present[k], trial[k]));
    sum += error * error;
  }
  return sum;
}

CRKFR_KERNEL void Reactor::attempt() {
  const Simd per_step = 1. / step;
  const Mask is_damped = factorise(per_step);
  const auto solve = [&](SimdArray &stage, const auto &addend) {
    for (int k = 0; k < n; ++k) stage[k] = rates[k] + per_step * addend(k);
    matrix.solve(stage.data());
  };
  const auto move = [&](const auto &place) {
    for (int k = 0; k < n; ++k) trial[k] = place(k);
    kinetics.find_rates(trial.data(), heat_of(trial).temperature, rates.data());
  };
  SimdArray &a = stages[0], &b = stages[1], &c = stages[2], &d = stages[3];
  solve(a, [](int) { return Simd(0.); });
  solve(b, [&](int k) { return 4. * a[k]; });
  move([&](int k) { return present[k] + 2. * a[k]; });
  solve(c, [&](int k) { return a[k] - b[k]; });
  move([&](int k) { return trial[k] + c[k]; });
  solve(d, [&](int k) { return a[k] - b[k] - 8. / 3 * c[k]; });
  for (int k = 0; k < n; ++k) trial[k] += d[k];

  const Simd error = relative_error();
  const Mask is_sound = is_damped & (error < Simd(1e6)),
             is_kept = is_sound & (error < Simd(1.)) & (time_left > Simd(0.));
  for (int k = 0; k < n; ++k) present[k] = select(is_kept, max(trial[k], Simd(0.)), present[k]);
  time_left -= select(is_kept, step, Simd(0.));
  if (!any(time_left > Simd(0.))) return;
  const Simd growth = select(is_sound, 0.85 * exp(-1. / 6 * log(max(error, Simd(1e-6)))), Simd(0.1));
  // Two even steps are better than a long one and a remnant.
  const Simd next = growth * step;
  step = select(time_left > Simd(0.), select(next < time_left, min(next, 0.5 * time_left), time_left), step);
}

/// Each species gives in proportion to itself, so that none becomes negative.
CRKFR_KERNEL const SimdArray &Reactor::conserving_changes() {
  of_elements.clear();
  const Simd floor = 10 * absolute_tolerance * sum_of_all(present);
  for (int e = 0; e < n_elements; ++e) {
    multipliers[e] = Simd(0.);
    of_elements[e][e] = floor;
    for (int k = 0; k < n; ++k) {
      const double *own = &atoms[static_cast<std::size_t>(k) * n_elements];
      if (own[e] == 0) continue;
      multipliers[e] += own[e] * (present[k] - start[k]);
      for (int f = 0; f < n_elements; ++f) of_elements[e][f] += own[e] * own[f] * present[k];
    }
  }
  of_elements.factorise();
  of_elements.solve(multipliers.data());
  for (int k = 0; k < n; ++k) {
    Simd share(0.);
    for (int e = 0; e < n_elements; ++e) share += atoms[k * n_elements + e] * multipliers[e];
    scratch[k] = present[k] - start[k] - min(share, Simd(1.)) * present[k];
  }
  return scratch;
}

}  // namespace crkfr
