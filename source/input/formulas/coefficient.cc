#include "crkfr/input/formulas/coefficient.h"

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

Simd FormulaLaw::operator()(Simd argument) {
  Simd value;
  formulas.evaluate(nullptr, 0, &argument, &value);
  const Simd zero(0.), infinity(Range::infinity);
  const Mask valid = (value >= zero) & (value < infinity);
  if (all(valid)) return value;
  // An inner stage may have no valid argument. That is for the scheme to deal with.
  for (int l = 0; l < lanes && fault.empty(); ++l)
    if (lane(select(valid, zero, argument), l) > 0 && std::isfinite(lane(argument, l)))
      fault = fmt::format("{}: {} is {:.6g} at {} = {:.6g}, but it must be finite and not negative.", formula.where,
                          in_quotes(formula.text), lane(value, l), variable, lane(argument, l));
  return select(valid, value, zero);
}

}  // namespace crkfr
