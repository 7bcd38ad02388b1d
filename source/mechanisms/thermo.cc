// Brings each model of a species' heat capacity to NASA's form of nine numbers.
#include "species.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace crkfr::mechanisms {
namespace {

double value_or(const YamlValue &map, const std::string &key, const Units &units, const Dimensions &wanted,
                double usual) {
  const auto given = map.find(key);
  return given ? units.value(*given, wanted) : usual;
}

/// The form of seven numbers lacks the first two.
void read_nasa(const YamlValue &thermo, const Units &units, std::size_t n_numbers, Species &species) {
  thermo.allow_only("a NASA polynomial", {"model", "temperature-ranges", "data", "reference-pressure"});
  const YamlValue ranges = thermo.at("temperature-ranges");
  for (const YamlValue &bound : ranges.items())
    species.temperatures.push_back(units.value(bound, dimensions::temperature));
  if (species.temperatures.size() < 2) throw ranges.error("a range needs two temperatures.");
  for (const YamlValue &row : thermo.at("data").items(species.temperatures.size() - 1)) {
    const std::vector<YamlValue> numbers = row.items(n_numbers);
    NasaPolynomial &a = species.polynomials.emplace_back();
    for (std::size_t i = 0; i < n_numbers; ++i) a[a.size() - n_numbers + i] = numbers[i].number();
  }
  // Converted files give a single range as two, of which the second is empty.
  if (species.temperatures.size() == 3 && species.temperatures[1] == species.temperatures[2]) {
    species.temperatures.pop_back();
    species.polynomials.pop_back();
  }
}

void read_constant_cp(const YamlValue &thermo, const Units &units, Species &species) {
  thermo.allow_only("the model 'constant-cp'",
                    {"model", "T0", "h0", "s0", "cp0", "T-min", "T-max", "reference-pressure"});
  const double t0 = value_or(thermo, "T0", units, dimensions::temperature, 298.15);
  if (t0 <= 0) throw thermo.at("T0").error("'T0' must be positive.");
  const double h0 = value_or(thermo, "h0", units, dimensions::molar_energy, 0) / molar_gas_constant;
  const double s0 = value_or(thermo, "s0", units, dimensions::molar_entropy, 0) / molar_gas_constant;
  const double cp = value_or(thermo, "cp0", units, dimensions::molar_entropy, 0) / molar_gas_constant;
  species.temperatures = {
      value_or(thermo, "T-min", units, dimensions::temperature, 0),
      value_or(thermo, "T-max", units, dimensions::temperature, std::numeric_limits<double>::infinity())};
  species.polynomials = {{0, 0, cp, 0, 0, 0, 0, h0 - cp * t0, s0 - cp * std::log(t0)}};
}

}  // namespace

void read_thermo(const YamlValue &thermo, const Units &outer, Species &species) {
  const std::string &model = thermo.at("model").choice("thermo model", {"NASA7", "NASA9", "constant-cp"});
  const Units units = outer.within(thermo);
  if (model == "constant-cp")
    read_constant_cp(thermo, units, species);
  else
    read_nasa(thermo, units, model == "NASA7" ? 7 : 9, species);

  const std::vector<double> &bounds = species.temperatures;
  if (bounds[0] < 0 || std::adjacent_find(bounds.begin(), bounds.end(), std::greater_equal<>()) != bounds.end())
    throw thermo.find("temperature-ranges").value_or(thermo).error("the temperatures must rise, from 0 or above.");

  const double pressure = value_or(thermo, "reference-pressure", units, dimensions::pressure, standard_pressure);
  if (pressure <= 0) throw thermo.at("reference-pressure").error("a pressure must be positive.");
  for (NasaPolynomial &a : species.polynomials) {
    a[8] += std::log(pressure / standard_pressure);
    if (!std::isfinite(a[7] + a[8])) throw thermo.error("the enthalpy or the entropy is out of range.");
  }
}

}  // namespace crkfr::mechanisms
