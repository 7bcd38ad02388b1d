// Converts a mechanism's numbers to kg, kmol, m, s and K.
#pragma once

#include "yaml_value.h"

namespace crkfr::mechanisms {

/// The powers of a quantity's dimensions. Pressure and energy stand apart, since a file chooses their units freely.
struct Dimensions {
  double mass = 0, length = 0, time = 0, quantity = 0, temperature = 0, pressure = 0, energy = 0;
};

namespace dimensions {
constexpr Dimensions mass = {1}, length = {0, 1}, time = {0, 0, 1}, quantity = {0, 0, 0, 1};
constexpr Dimensions temperature = {0, 0, 0, 0, 1}, pressure = {0, 0, 0, 0, 0, 1}, energy = {0, 0, 0, 0, 0, 0, 1};
constexpr Dimensions molar_energy = {0, 0, 0, -1, 0, 0, 1}, molar_entropy = {0, 0, 0, -1, -1, 0, 1};
constexpr Dimensions rate_constant(double order) { return {0, 3 * (order - 1), -1, 1 - order}; }
}  // namespace dimensions

/// The units of bare numbers at some place in a file.
class Units {
 public:
  /// Those that hold inside a map, which may have a key `units`.
  Units within(const YamlValue &map) const;
  /// Of a bare number, or of one with units of its own, such as "1 atm".
  double value(const YamlValue &given, const Dimensions &wanted) const;
  /// An activation energy as a temperature.
  double activation(const YamlValue &given) const;

 private:
  void set(const YamlValue &key, const YamlValue &unit);
  double size_of(const Dimensions &wanted) const;

  double mass = 1, length = 1, time = 1, quantity = 1, pressure = 1, energy = 1;
  /// Until a file chooses it, it follows the units of energy and quantity.
  std::optional<double> activation_kelvins;
};

/// A list of maps. A first item that has nothing but `units` gives those of the others.
struct ListWithUnits {
  ListWithUnits(const YamlValue &list, const Units &outer);

  std::vector<YamlValue> items;
  Units units;
};

}  // namespace crkfr::mechanisms
