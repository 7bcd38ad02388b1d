#include "crkfr/input/gas_law.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

class FromTemperature final : public PointFunction {
 public:
  FromTemperature(const GasLaw &gas_law, std::shared_ptr<PointFunction> with_temperature, int its_place, bool adds)
      : law(gas_law), given(std::move(with_temperature)), place(its_place), is_change(adds) {
    n_values = given->n_values;
    uses_place = given->uses_place;
    uses_time = given->uses_time;
    uses_state = given->uses_state || is_change;
  }

  void evaluate(const Coordinates &point, double time, const double *primitives, double *values) override {
    convert(point, time, primitives, values);
  }
  void evaluate(const Simd *point, double time, const Simd *primitives, Simd *values) override {
    convert(point, time, primitives, values);
  }

 private:
  template <class Point, class Number>
  void convert(const Point &point, double time, const Number *primitives, Number *values) {
    // Callers see and clear the fault of this function alone, so the formulas borrow it.
    given->state_is_sound = state_is_sound;
    given->fault.swap(fault);
    given->evaluate(point, time, primitives, values);
    given->fault.swap(fault);

    const int other = place == law.density ? law.pressure : law.density;
    Number theta = law.gas_constant * values[place], known = values[other];
    if (is_change) {
      theta += primitives[law.pressure] / primitives[law.density];
      known += primitives[other];
    }
    values[place] = place == law.density ? known / theta : known * theta;
    if (is_change) values[place] -= primitives[place];
  }

  GasLaw law;
  std::shared_ptr<PointFunction> given;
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
  if (positives.size() != 2 || positives[0]->name() != "rho" || positives[1]->name() != "p") return std::nullopt;
  const double gas_constant = physics.diffusion.gas_constant;
  return GasLaw{positives[0]->first, positives[1]->first, gas_constant > 0 ? gas_constant : 1.};
}

std::string GasLaw::temperature() const { return fmt::format("p/(rho*{})", gas_constant); }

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
