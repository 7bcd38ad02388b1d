#include "units.h"

#include "crkfr/mechanisms/mechanism.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace crkfr::mechanisms {
namespace {

/// Exact in the SI of 2019: per kmol, and in J.
constexpr double avogadro_number = 6.02214076e26, electron_volt = 1.602176634e-19;

/// Of kg, m, s, kmol and K.
using BasePowers = std::array<double, 5>;

BasePowers base_powers(const Dimensions &d) {
  return {d.mass + d.pressure + d.energy, d.length - d.pressure + 2 * d.energy, d.time - 2 * (d.pressure + d.energy),
          d.quantity, d.temperature};
}

struct Unit {
  double size = 1;
  BasePowers powers = {};

  bool measures(const Dimensions &wanted) const {
    const BasePowers other = base_powers(wanted);
    return std::equal(powers.begin(), powers.end(), other.begin(),
                      [](double a, double b) { return std::abs(a - b) < 1e-9; });
  }
};

std::optional<Unit> unit_without_prefix(const std::string &name) {
  using namespace dimensions;
  constexpr Dimensions force = {1, 1, -2}, volume = {0, 3};
  static const std::map<std::string, std::pair<double, Dimensions>> known = {{"1", {1, {}}},
                                                                             {"g", {1e-3, mass}},
                                                                             {"m", {1, length}},
                                                                             {"micron", {1e-6, length}},
                                                                             {"angstrom", {1e-10, length}},
                                                                             {"Å", {1e-10, length}},
                                                                             {"s", {1, dimensions::time}},
                                                                             {"min", {60, dimensions::time}},
                                                                             {"hr", {3600, dimensions::time}},
                                                                             {"K", {1, temperature}},
                                                                             {"mol", {1e-3, quantity}},
                                                                             {"mole", {1e-3, quantity}},
                                                                             {"gmol", {1e-3, quantity}},
                                                                             {"molec", {1 / avogadro_number, quantity}},
                                                                             {"J", {1, energy}},
                                                                             {"cal", {4.184, energy}},
                                                                             {"erg", {1e-7, energy}},
                                                                             {"eV", {electron_volt, energy}},
                                                                             {"N", {1, force}},
                                                                             {"dyn", {1e-5, force}},
                                                                             {"Pa", {1, pressure}},
                                                                             {"bar", {1e5, pressure}},
                                                                             {"atm", {standard_pressure, pressure}},
                                                                             {"liter", {1e-3, volume}},
                                                                             {"L", {1e-3, volume}},
                                                                             {"l", {1e-3, volume}},
                                                                             {"cc", {1e-6, volume}}};
  const auto found = known.find(name);
  if (found == known.end()) return std::nullopt;
  return Unit{found->second.first, base_powers(found->second.second)};
}

std::optional<Unit> unit_named(const std::string &name) {
  constexpr std::string_view prefixes = "YZEPTGMkhdcmunpfazy";
  constexpr std::array decades = {24, 21, 18, 15, 12, 9, 6, 3, 2, -1, -2, -3, -6, -9, -12, -15, -18, -21, -24};
  if (const auto unit = unit_without_prefix(name)) return unit;
  const std::size_t prefix = name.empty() ? std::string_view::npos : prefixes.find(name[0]);
  if (prefix == std::string_view::npos) return std::nullopt;
  auto unit = unit_without_prefix(name.substr(1));
  if (unit) unit->size *= std::pow(10., decades[prefix]);
  return unit;
}

/// Of a product such as "cm^3/mol/s".
Unit parse_unit(const std::string &text, const YamlValue &where) {
  Unit result;
  for (std::size_t start = 0, end = 0; start <= text.size(); start = end + 1) {
    end = std::min(text.find_first_of("*/", start), text.size());
    const std::vector<std::string> parts = split(std::string_view(text).substr(start, end - start), '^');
    const std::optional<Unit> unit = unit_named(parts[0]);
    const std::optional<double> exponent = parts.size() == 1 ? 1 : to_number(parts[1]);
    if (!unit || !exponent || parts.size() > 2)
      throw where.error("the unit " + in_quotes(text) + " is not known. Write it like 'cm^3/mol/s' or 'kcal/mol'.");
    const double power = start > 0 && text[start - 1] == '/' ? -*exponent : *exponent;
    result.size *= std::pow(unit->size, power);
    for (std::size_t i = 0; i < result.powers.size(); ++i) result.powers[i] += power * unit->powers[i];
  }
  return result;
}

std::string base_unit_of(const Dimensions &wanted) {
  constexpr std::array names = {"kg", "m", "s", "kmol", "K"};
  const BasePowers powers = base_powers(wanted);
  std::string above, below;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (powers[i] == 0) continue;
    const double power = std::abs(powers[i]);
    const std::string factor = power == 1 ? names[i] : fmt::format("{}^{:g}", names[i], power);
    (powers[i] > 0 ? above : below) += (powers[i] > 0 ? "*" : "/") + factor;
  }
  return (above.empty() ? "1" : above.substr(1)) + below;
}

double size_of_unit(const std::string &text, const Dimensions &wanted, const YamlValue &where) {
  const Unit unit = parse_unit(text, where);
  if (!unit.measures(wanted))
    throw where.error(fmt::format("the unit {} does not fit here. It must have the dimensions of {}.", in_quotes(text),
                                  base_unit_of(wanted)));
  return unit.size;
}

double kelvins_of_unit(const std::string &text, const YamlValue &where) {
  const Unit unit = parse_unit(text, where);
  if (unit.measures(dimensions::temperature)) return unit.size;
  if (unit.measures(dimensions::molar_energy)) return unit.size / molar_gas_constant;
  // Any other energy by itself is more likely to lack its "/mol" than to be meant for one molecule.
  if (unit.measures(dimensions::energy) && text.find("eV") != std::string::npos)
    return unit.size * avogadro_number / molar_gas_constant;
  throw where.error("the unit " + in_quotes(text) +
                    " does not fit an activation energy, as 'cal/mol', 'K' and 'eV' do.");
}

/// The unit is empty if the number is bare.
std::pair<double, std::string> number_and_unit(const YamlValue &given) {
  if (given.is_text()) {
    const std::string text = trimmed(given.text());
    const std::size_t space = text.find(' ');
    if (const auto number = to_number(text.substr(0, space)); number && space != std::string::npos)
      return {*number, trimmed(text.substr(space))};
  }
  return {given.number(), ""};
}

double scaled_in_range(double number, double size, const YamlValue &where) {
  if (!std::isnormal(size) || !std::isfinite(number * size))
    throw where.error(in_quotes(where.text()) + " is out of range in SI units.");
  return number * size;
}

}  // namespace

void Units::set(const YamlValue &key, const YamlValue &unit) {
  const std::string &name = key.choice("kind of unit", {"mass", "length", "time", "quantity", "pressure", "energy",
                                                        "activation-energy", "temperature", "current"});
  const auto size = [&](const Dimensions &wanted) { return size_of_unit(unit.text(), wanted, unit); };
  if (name == "mass") mass = size(dimensions::mass);
  if (name == "length") length = size(dimensions::length);
  if (name == "time") time = size(dimensions::time);
  if (name == "quantity") quantity = size(dimensions::quantity);
  if (name == "pressure") pressure = size(dimensions::pressure);
  if (name == "energy") energy = size(dimensions::energy);
  if (name == "activation-energy") activation_kelvins = kelvins_of_unit(unit.text(), unit);
  if (name == "temperature") unit.choice("unit of temperature", {"K"});
}

Units Units::within(const YamlValue &map) const {
  Units inner = *this;
  if (const auto given = map.find("units"))
    for (const auto &[key, unit] : given->entries()) inner.set(key, unit);
  return inner;
}

double Units::size_of(const Dimensions &wanted) const {
  return std::pow(mass, wanted.mass) * std::pow(length, wanted.length) * std::pow(time, wanted.time) *
         std::pow(quantity, wanted.quantity) * std::pow(pressure, wanted.pressure) * std::pow(energy, wanted.energy);
}

double Units::value(const YamlValue &given, const Dimensions &wanted) const {
  const auto [number, unit] = number_and_unit(given);
  return scaled_in_range(number, unit.empty() ? size_of(wanted) : size_of_unit(unit, wanted, given), given);
}

double Units::activation(const YamlValue &given) const {
  const auto [number, unit] = number_and_unit(given);
  const double usual = activation_kelvins.value_or(size_of(dimensions::molar_energy) / molar_gas_constant);
  return scaled_in_range(number, unit.empty() ? usual : kelvins_of_unit(unit, given), given);
}

ListWithUnits::ListWithUnits(const YamlValue &list, const Units &outer) : items(list.items()), units(outer) {
  if (items.empty() || !items[0].find("units") || items[0].entries().size() > 1) return;
  units = outer.within(items[0]);
  items.erase(items.begin());
}

}  // namespace crkfr::mechanisms
