#include "crkfr/input/gas_law.h"

#include "crkfr/discretisation/assembled.h"
#include "crkfr/gases/thermodynamics.h"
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

std::shared_ptr<PointFunction> of_real_gas(const GasLaw &law, std::shared_ptr<PointFunction> given, int place,
                                           bool is_change, const std::string &where) {
  const int size = given->n_values;
  const auto rule = [&gas = *law.physics->gas, size, place, is_change, p = law.pressure](const Simd *parts,
                                                                                         const Simd *before, Simd *w) {
    for (int v = 0; v < size; ++v) w[v] = is_change ? before[v] + parts[v] : parts[v];
    const Simd temperature = is_change ? gas.thermal(before).temperature + parts[place] : parts[place];
    if (place == p)
      w[p] = gas.pressure_at(w, temperature);
    else
      gas.set_temperature(w, temperature);
    const Mask invalid = !(w[place] > Simd(0.));
    for (int v = 0; v < size && is_change; ++v) w[v] = v == place ? w[v] - before[v] : parts[v];
    return invalid;
  };
  const std::string fault = place == law.pressure ? ": at this T and rho the gas has no positive pressure,"
                                                  : ": no density gives the gas this T and p,";
  return assembled({std::move(given)}, {rule, size, where + fault, is_change ? size : 0}, law.physics->dim);
}

}  // namespace

std::optional<GasLaw> GasLaw::of(const Physics &physics) {
  // Keys ignore letter case.
  for (const std::string &name : physics.variables.primitive_names)
    if (folded(name) == folded(temperature_name)) return std::nullopt;
  std::vector<const Variables::Placed *> positives;
  for (const Variables::Placed &field : physics.variables.fields)
    if (field.kind == Field::positive && field.suffix.empty()) positives.push_back(&field);
  if (const std::vector<double> &of_species = physics.variables.gas_constants; !of_species.empty()) {
    GasLaw law = {&physics, -1, positives.at(0)->first, {}};
    for (const double value : of_species) law.gas_constants.emplace_back(law.gas_constants.size(), value);
    return law;
  }
  if (positives.size() != 2 || positives[0]->name() != "rho" || positives[1]->name() != "p") return std::nullopt;
  if (physics.has_implicit_temperature) return GasLaw{&physics, positives[0]->first, positives[1]->first, {}};
  const double gas_constant = physics.diffusion.gas_constant;
  return GasLaw{&physics,
                positives[0]->first,
                positives[1]->first,
                {{positives[0]->first, gas_constant > 0 ? gas_constant : 1.}}};
}

std::string GasLaw::temperature() const {
  if (gas_constants.empty()) return std::string(temperature_function) + "(rho, p)";
  std::vector<std::string> terms;
  for (const auto &[v, value] : gas_constants)
    terms.push_back(fmt::format("{}*{}", physics->variables.primitive_names[v], value));
  return fmt::format("p/({})", fmt::join(terms, " + "));
}

Definitions GasLaw::with_ready_names(Definitions definitions) const {
  if (!definitions.find(temperature_name)) definitions.add(temperature_name, {temperature(), "the temperature T"});
  for (const auto &[name, formula] : physics->variables.derived)
    if (is_mixture() && name != "schlieren" && !definitions.find(name))
      definitions.add(name, {formula, "the ready name " + name});
  return definitions;
}

std::shared_ptr<PointFunction> GasLaw::state_from(std::shared_ptr<PointFunction> given, int place,
                                                  const std::string &where) const {
  if (gas_constants.empty()) return of_real_gas(*this, std::move(given), place, false, where);
  return std::make_shared<FromTemperature>(*this, std::move(given), place, false);
}

std::shared_ptr<PointFunction> GasLaw::change_from(std::shared_ptr<PointFunction> given, int place,
                                                   const std::string &where) const {
  if (gas_constants.empty()) return of_real_gas(*this, std::move(given), place, true, where);
  return std::make_shared<FromTemperature>(*this, std::move(given), place, true);
}

}  // namespace crkfr
