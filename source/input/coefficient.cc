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

std::string FormulaLaw::kernel_code() {
  const std::string function = formulas.on_nodes().code({0});
  input = formulas.on_nodes().input();
  return fmt::format(R"(namespace crkfr {{
inline bool compiled_law{}
template <>
struct CoefficientValue<void> {{
  static Simd at(double, Law *law, const Simd &argument) {{
    Simd value;
    const bool has_value = compiled_law(law->input, {{}}, {{&argument, 1, 1}}, {{}}, {{&value, 1, 1}});
    const bool is_valid = has_value && all((value >= Simd(0.)) & (value < Simd(Range::infinity)));
    return __builtin_expect(is_valid, 1) ? value : (*law)(argument);
  }}
}};
}}
)",
                     function);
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
