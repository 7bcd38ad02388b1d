#include "crkfr/input/coefficient.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {

FormulaLaw::FormulaLaw(const Definitions &definitions, Formula given, const std::string &variable_name)
    : formula(std::move(given)), variable(variable_name), formulas(definitions, {formula}, {variable}) {
  n_values = 1;
  uses_place = (formulas.dependence() & Formulas::on_place) != 0;
  uses_time = (formulas.dependence() & Formulas::on_time) != 0;
  uses_state = (formulas.dependence() & Formulas::on_variables) != 0;
}

Coefficient FormulaLaw::coefficient() {
  const auto at = [&](double T) {
    double value = 0;
    evaluate(Coordinates(), 0, &T, &value);
    return value;
  };
  // The law tends to factor √T and to factor T^1.5/S. A formula without branches that agrees with it over so many
  // decades is that law.
  const double factor = at(1e40) / 1e20, S = factor * 1e-60 / at(1e-40);
  bool agrees = formulas.is_arithmetic() && factor > 0 && S > 0 && std::isfinite(factor * S);
  for (int decade = -12; decade <= 12 && agrees; ++decade) {
    const double T = std::pow(10., decade);
    agrees = std::abs(factor * T * std::sqrt(T) / (T + S) - at(T)) < 1e-14 * at(T);
  }
  return agrees ? Coefficient{factor, nullptr, S} : Coefficient{0, this};
}

Simd FormulaLaw::operator()(Simd argument) {
  Simd value;
  formulas.evaluate(nullptr, 0, &argument, &value);
  const Simd zero(0.), infinity(Range::infinity);
  const Mask valid = (value >= zero) & (value < infinity);
  if (all(valid) && !GridTable::last_miss.table) return value;
  for (int l = 0; l < lanes && fault.empty(); ++l) examine(lane(argument, l), lane(value, l));
  return select(valid, value, zero);
}

void FormulaLaw::examine(double argument, double value) {
  // An inner stage may have no valid argument. That is for the scheme to deal with.
  if (!(argument > 0 && std::isfinite(argument))) return;
  // All lanes take both branches of a condition, so a table's miss counts only if one lane alone meets it.
  double alone = 0;
  formulas.evaluate(Coordinates{}, 0, &argument, &alone);
  if (GridTable::last_miss.table)
    fault = fmt::format("{}: {} has no value at {} = {:.6g}.{}", formula.where, in_quotes(formula.text), variable,
                        argument, GridTable::last_miss.describe());
  else if (!(value >= 0 && std::isfinite(value)))
    fault = fmt::format("{}: {} is {:.6g} at {} = {:.6g}, but it must be finite and not negative.", formula.where,
                        in_quotes(formula.text), value, variable, argument);
}

}  // namespace crkfr
