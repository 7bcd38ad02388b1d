#include "crkfr/input/gas_law.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace crkfr {
namespace {

class FromTemperature final : public DerivedFunction<FromTemperature> {
 public:
  FromTemperature(GasLaw gas_law, std::shared_ptr<PointFunction> with_temperature, int its_place, bool adds)
      : DerivedFunction(std::move(with_temperature)), law(std::move(gas_law)), place(its_place), is_change(adds) {
    uses_state = uses_state || is_change;
  }

  template <class Point, class Number>
  void convert(const Point &, const Number *primitives, Number *values) const {
    Number temperature = values[place], moles = moles_of(values), pressure = values[law.pressure];
    if (is_change) {
      temperature += primitives[law.pressure] / moles_of(primitives);
      moles += moles_of(primitives);
      pressure += primitives[law.pressure];
    }
    values[place] = place == law.density ? pressure / (law.gas_constants[0].second * temperature) : moles * temperature;
    if (is_change) values[place] -= primitives[place];
  }

 private:
  /// Σ ρ_k R_k
  template <class Number>
  Number moles_of(const Number *primitives) const {
    Number sum(0.);
    for (const auto &[v, gas_constant] : law.gas_constants) sum += gas_constant * primitives[v];
    return sum;
  }

  GasLaw law;
  int place;
  bool is_change;
};

}  // namespace

std::optional<GasLaw> GasLaw::of(const Physics &physics) {
  // Keys ignore letter case.
  for (const std::string &name : physics.variables.primitive_names)
    if (folded(name) == folded(temperature_name)) return std::nullopt;
  std::vector<const Variables::Placed *> positives;
  for (const Variables::Placed &field : physics.variables.fields)
    if (field.kind == Field::positive && field.suffix.empty()) positives.push_back(&field);
  if (const std::vector<double> &of_species = physics.variables.gas_constants; !of_species.empty()) {
    GasLaw law = {-1, positives.at(0)->first, {}};
    for (const double value : of_species) law.gas_constants.emplace_back(law.gas_constants.size(), value);
    return law;
  }
  if (positives.size() != 2 || positives[0]->name() != "rho" || positives[1]->name() != "p") return std::nullopt;
  const double gas_constant = physics.diffusion.gas_constant;
  return GasLaw{
      positives[0]->first, positives[1]->first, {{positives[0]->first, gas_constant > 0 ? gas_constant : 1.}}};
}

std::string GasLaw::temperature() const {
  std::vector<std::string> terms;
  for (const auto &[v, value] : gas_constants)
    terms.push_back(is_mixture() ? fmt::format("rho_{}*{}", v + 1, value) : fmt::format("rho*{}", value));
  return fmt::format("p/({})", fmt::join(terms, " + "));
}

Definitions GasLaw::with_temperature(Definitions definitions) const {
  if (!definitions.find(temperature_name)) definitions.add(temperature_name, {temperature(), "the temperature T"});
  return definitions;
}

std::shared_ptr<PointFunction> GasLaw::state_from(std::shared_ptr<PointFunction> given, int place) const {
  return std::make_shared<FromTemperature>(*this, std::move(given), place, false);
}

std::shared_ptr<PointFunction> GasLaw::change_from(std::shared_ptr<PointFunction> given, int place) const {
  return std::make_shared<FromTemperature>(*this, std::move(given), place, true);
}

}  // namespace crkfr
