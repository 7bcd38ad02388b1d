#include "crkfr/chemistry/kinetics.h"

namespace crkfr {
namespace {

/// Below this share of all, a concentration's power becomes a straight line. An order below 1 would have no derivative.
constexpr double least_share_in_power = 1e-10;
constexpr double largest_exponent = by_precision(600, 80);

}  // namespace

Kinetics::Product::Product(const BySpecies &orders, const BySpecies &consumed, int one) {
  factors.fill(one);
  for (const auto &[species, order] : orders) {
    if (order == std::round(order) && order >= 1 && n_factors + order <= static_cast<double>(factors.size()))
      for (int i = 0; i < order; ++i) factors[n_factors++] = species;
    else
      powers.push_back({species, order, order > 0 || consumed.count(species) > 0});
  }
}

Kinetics::Kinetics(const Mechanism &mechanism, const SpeciesEnergies &species_energies)
    : energies(species_energies.size()),
      table(species_energies),
      n(table.size()),
      amounts(n + 1, Simd(1.)),
      potentials(n),
      potential_slopes(n),
      by_any_species(n) {
  for (const Species &species : mechanism.species) offsets.push_back(std::log(species.molar_mass) + 1);
  for (const Reaction &reaction : mechanism.reactions) entries.push_back(entry_of(reaction));
}

Kinetics::Entry Kinetics::entry_of(const Reaction &reaction) {
  const Arrhenius rate = reaction.kind == Reaction::by_pressure ? Arrhenius{1, 0, 0} : reaction.rate;
  const auto new_exponential = [&] {
    exponentials.emplace_back(0.);
    return static_cast<int>(exponentials.size()) - 1;
  };
  Entry entry = {&reaction,
                 rate,
                 rate.exponent == 0 && rate.activation == 0 ? 1 : new_exponential(),
                 reaction.is_reversible ? new_exponential() : 0,
                 {reaction.orders, reaction.reactants, n},
                 {reaction.is_reversible ? reaction.products : BySpecies(), reaction.products, n},
                 {},
                 {}};
  BySpecies changes = reaction.products;
  for (const auto &[species, number] : reaction.reactants) changes[species] -= number;
  for (const auto &[species, number] : changes)
    if (number != 0) entry.changes.push_back({species, number});
  for (const auto &[species, efficiency] : reaction.efficiencies)
    entry.efficiencies.push_back({species, efficiency - reaction.usual_efficiency});
  return entry;
}

/// The exponentials have a loop of their own, in which the processor overlaps them.
CRKFR_KERNEL Temperature Kinetics::prepare(const Simd *concentrations, const Simd &temperature) {
  const Temperature t(temperature);
  table.energies(temperature, energies.data());
  table.entropies(temperature, potentials.data());
  total = Simd(0.);
  for (int k = 0; k < n; ++k) {
    total += amounts[k] = concentrations[k];
    const Simd per_constant(1 / table.gas_constants[k]), energy = per_constant * t.inverse * energies[k];
    potentials[k] = energy - per_constant * potentials[k] + offsets[k];
    potential_slopes[k] = -energy * t.inverse;
  }
  for (const Entry &entry : entries) {
    Simd exponent = entry.rate.exponent * t.logarithm - entry.rate.activation * t.inverse;
    if (entry.forwards > 1) exponentials[entry.forwards] = exponent;
    if (entry.backwards == 0) continue;
    for (const auto &[species, number] : entry.changes) exponent += number * potentials[species];
    exponentials[entry.backwards] = exponent;
  }
  for (auto value = exponentials.begin() + 2; value != exponentials.end(); ++value)
    *value = exp(min(*value, Simd(largest_exponent)));
  return t;
}

Simd Kinetics::value_of(const Product::Power &power) const {
  const Simd &amount = amounts[power.species], kept = max(amount, least_share_in_power * total);
  return (power.vanishes ? amount : kept) * exp((power.order - 1) * log(kept));
}

Simd Kinetics::value_of(const Product &product) const {
  Simd value = amounts[product.factors[0]] * amounts[product.factors[1]] * amounts[product.factors[2]];
  for (const Product::Power &power : product.powers) value *= value_of(power);
  return value;
}

Kinetics::Progress Kinetics::progress_of(const Entry &entry, const Temperature &temperature) const {
  Progress progress = {entry.rate.factor * exponentials[entry.forwards] * value_of(entry.reactants),
                       entry.rate.factor * exponentials[entry.backwards] * value_of(entry.products),
                       {Simd(1.), Simd(0.), Simd(0.)}};
  if (entry.reaction->kind == Reaction::elementary) return progress;
  Simd third_body = entry.reaction->usual_efficiency * total;
  for (const auto &[species, excess] : entry.efficiencies) third_body += excess * amounts[species];
  progress.pressure = pressure_factor(*entry.reaction, temperature, third_body);
  return progress;
}

CRKFR_KERNEL void Kinetics::find_rates(const Simd *concentrations, const Simd &temperature, Simd *rates) {
  const Temperature t = prepare(concentrations, temperature);
  std::fill_n(rates, n, Simd(0.));
  for (const Entry &entry : entries) {
    const Progress progress = progress_of(entry, t);
    const Simd net = progress.pressure.value * (progress.forwards - progress.backwards);
    for (const auto &[species, number] : entry.changes) rates[species] += number * net;
  }
}

CRKFR_KERNEL Simd Kinetics::turnover(const Simd *concentrations, const Simd &temperature) {
  const Temperature t = prepare(concentrations, temperature);
  Simd sum(0.);
  for (const Entry &entry : entries) {
    const Progress progress = progress_of(entry, t);
    sum += abs(progress.pressure.value) * (abs(progress.forwards) + abs(progress.backwards));
  }
  return sum;
}

/// Of the part of a reaction's rate that is `factor` times the product.
void Kinetics::add_derivatives(const Entry &entry, const Product &product, const Simd &factor,
                               LaneMatrix &jacobian) const {
  const auto add = [&](int column, const Simd &slope) {
    for (const auto &[species, number] : entry.changes) jacobian[species][column] += number * slope;
  };
  const auto times_powers_but = [&](const Product::Power *left_out) {
    Simd value = factor;
    for (const Product::Power &power : product.powers)
      if (&power != left_out) value *= value_of(power);
    return value;
  };
  const Simd &a = amounts[product.factors[0]], &b = amounts[product.factors[1]], &c = amounts[product.factors[2]];
  const Simd rest = times_powers_but(nullptr);
  if (product.n_factors > 0) add(product.factors[0], rest * b * c);
  if (product.n_factors > 1) add(product.factors[1], rest * a * c);
  if (product.n_factors > 2) add(product.factors[2], rest * a * b);
  for (const Product::Power &power : product.powers) {
    const Simd &amount = amounts[power.species], kept = max(amount, least_share_in_power * total);
    const Simd order = select(amount == kept, Simd(power.order), Simd(power.vanishes ? 1. : 0.));
    add(power.species, times_powers_but(&power) * a * b * c * order * exp((power.order - 1) * log(kept)));
  }
}

CRKFR_KERNEL void Kinetics::linearise(const Simd *concentrations, const Simd &temperature, Simd *rates,
                                      LaneMatrix &jacobian, Simd *by_temperature) {
  const Temperature t = prepare(concentrations, temperature);
  jacobian.clear();
  for (Simd *values : {rates, by_temperature, by_any_species.data()}) std::fill_n(values, n, Simd(0.));
  for (const Entry &entry : entries) {
    const auto [forwards, backwards, pressure] = progress_of(entry, t);
    const Simd net = pressure.value * (forwards - backwards), factor = entry.rate.factor * pressure.value;
    Simd shift(0.);
    for (const auto &[species, number] : entry.changes) shift += number * potential_slopes[species];
    const Simd warming = net * (t.growth_of(entry.rate) + pressure.growth) - pressure.value * backwards * shift;
    for (const auto &[species, number] : entry.changes) {
      rates[species] += number * net;
      by_temperature[species] += number * warming;
    }
    add_derivatives(entry, entry.reactants, factor * exponentials[entry.forwards], jacobian);
    add_derivatives(entry, entry.products, -factor * exponentials[entry.backwards], jacobian);
    if (entry.reaction->kind == Reaction::elementary) continue;
    for (const auto &[species, number] : entry.changes) {
      const Simd slope = number * pressure.by_third_body * (forwards - backwards);
      by_any_species[species] += entry.reaction->usual_efficiency * slope;
      for (const auto &[column, excess] : entry.efficiencies) jacobian[species][column] += excess * slope;
    }
  }
  for (int k = 0; k < n; ++k)
    for (int j = 0; j < n; ++j) jacobian[k][j] += by_any_species[k];
}

}  // namespace crkfr
