// Reads the constants of a reaction's rate.
#include "reactions.h"

#include <fmt/format.h>

#include <cmath>

namespace crkfr::mechanisms {
namespace {

Arrhenius arrhenius_of(const YamlValue &given, const Units &units, double order) {
  // Cantera accepts them here and then does not apply them, so either meaning would surprise someone.
  if (const auto inner = given.is_list() ? std::nullopt : given.find("units"))
    throw inner->error("'units' cannot stand inside a rate constant. Give them to the reaction, or after each number.");
  const std::vector<YamlValue> numbers =
      given.is_list() ? given.items(3) : std::vector{given.at("A"), given.at("b"), given.at("Ea")};
  return {units.value(numbers[0], dimensions::rate_constant(order)), numbers[1].number(), units.activation(numbers[2])};
}

Arrhenius read_arrhenius(const YamlValue &entry, const std::string &key, const Units &units, double order) {
  const YamlValue given = entry.at(key);
  if (!given.is_list()) given.allow_only("a rate constant", {"A", "b", "Ea"});
  const Arrhenius rate = arrhenius_of(given, units, order);
  if (!entry.flag("negative-A") && rate.factor < 0) throw given.error("a negative 'A' needs 'negative-A: true'.");
  return rate;
}

Troe read_troe(const YamlValue &troe) {
  troe.allow_only("Troe's falloff", {"A", "T3", "T1", "T2"});
  const auto t2 = troe.find("T2");
  return {troe.at("A").number(), troe.at("T3").number(), troe.at("T1").number(), t2 ? t2->number() : 0};
}

void read_falloff(const YamlValue &entry, const Units &units, double order, Reaction &reaction) {
  reaction.rate = read_arrhenius(entry, "high-P-rate-constant", units, order);
  reaction.low_pressure_rate = read_arrhenius(entry, "low-P-rate-constant", units, order + 1);
  if (reaction.rate.factor * reaction.low_pressure_rate.factor < 0)
    throw entry.error("the rate constants at high and at low pressure must have the same sign.");
  if (const auto troe = entry.find("Troe")) reaction.troe = read_troe(*troe);
}

/// The sum's logarithm is interpolated. It may underflow in the cold, which is no fault of the file.
void check_sum_of_rates(const std::vector<Arrhenius> &rates, double pressure, const YamlValue &where) {
  bool is_ever_positive = false, is_ever_negative = false;
  for (const double t : {300., 500., 1000., 2000., 5000., 10000.}) {
    double sum = 0;
    for (const Arrhenius &rate : rates)
      sum += rate.factor * std::exp(rate.exponent * std::log(t) - rate.activation / t);
    is_ever_positive |= sum > 0;
    is_ever_negative |= sum < 0;
  }
  if (is_ever_negative || !is_ever_positive)
    throw where.error(fmt::format("the rates at {:g} Pa must have a positive sum from 300 K to 10000 K.", pressure));
}

void read_rates_by_pressure(const YamlValue &given, const Units &units, double order, Reaction &reaction) {
  if (given.items().empty()) throw given.error("the list of rate constants is empty.");
  for (const YamlValue &item : given.items()) {
    item.allow_only("a rate constant", {"P", "A", "b", "Ea"});
    const Arrhenius rate = arrhenius_of(item, units, order);
    const double pressure = units.value(item.at("P"), dimensions::pressure);
    if (pressure <= 0) throw item.error("a pressure must be positive.");
    reaction.by_pressures[pressure].push_back(rate);
  }
  for (const auto &[pressure, rates] : reaction.by_pressures) check_sum_of_rates(rates, pressure, given);
}

}  // namespace

void read_rates(const YamlValue &entry, const Units &units, double order, Reaction &reaction) {
  if (reaction.kind == Reaction::falloff)
    read_falloff(entry, units, order, reaction);
  else if (reaction.kind == Reaction::by_pressure)
    read_rates_by_pressure(entry.at("rate-constants"), units, order, reaction);
  else
    reaction.rate = read_arrhenius(entry, "rate-constant", units, order);
}

}  // namespace crkfr::mechanisms
