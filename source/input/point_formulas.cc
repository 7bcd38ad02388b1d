#include "crkfr/input/point_formulas.h"

#include "crkfr/mesh/coarse_mesh.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

void note_dependence(const Formulas &formulas, PointFunction &function) {
  function.uses_place = (formulas.dependence() & Formulas::on_place) != 0;
  function.uses_time = (formulas.dependence() & Formulas::on_time) != 0;
  function.uses_state = (formulas.dependence() & Formulas::on_variables) != 0;
}

class PointFormulas final : public PointFunction {
 public:
  PointFormulas(const Definitions &definitions, std::vector<Formula> given, int dimension,
                const std::vector<std::string> &variables, std::vector<bool> must_be_positive)
      : sources(std::move(given)),
        formulas(definitions, sources, variables),
        dim(dimension),
        n_inputs(variables.size()) {
    n_values = static_cast<int>(sources.size());
    n_place_parts = formulas.n_place_parts();
    note_dependence(formulas, *this);
    must_be_positive.resize(sources.size(), false);
    for (const bool positive : must_be_positive) bounds.push_back(positive ? 0 : -Range::infinity);
    for (int i = 0; i < n_values; ++i)
      if (!formulas.is_zero(i) || must_be_positive[i]) nonzero.push_back(i);
  }

  void evaluate(const Coordinates &point, double time, const double *primitives, double *values) override {
    formulas.evaluate(point, time, primitives, values);
    for (int i = 0; i < static_cast<int>(bounds.size()); ++i) check(i, point, time, values[i]);
    // A maximum or a condition may have swallowed the NaN.
    if (GridTable::last_miss.table && fault.empty() && (state_is_sound || !uses_state))
      fault = sources[0].where + ", or a formula beside it, has no value." + GridTable::last_miss.describe();
  }

  void evaluate(const Simd *point, double time, const Simd *primitives, Simd *values) override {
    formulas.evaluate(point, time, primitives, values);
    if (GridTable::last_miss.table) try_each_lane(point, time, primitives);
    for (int i = 0; i < static_cast<int>(bounds.size()); ++i) {
      if (all(is_valid(i, values[i]))) continue;
      for (int l = 0; l < lanes; ++l) check(i, point_in_lane(point, l), time, lane(values[i], l));
    }
  }

  void evaluate_nodes(ConstNodes points, double time, ConstNodes primitives, Nodes values, ConstNodes parts) override {
    formulas.evaluate(points, time, primitives, values, parts, &nonzero);
    Mask valid = all_lanes();
    for (const int i : nonzero)
      for (int node = 0; node < values.n_nodes(); ++node) valid = valid & is_valid(i, values[node][i]);
    // One node after another finds the fault, if it is one.
    if (!all(valid) || GridTable::last_miss.table) PointFunction::evaluate_nodes(points, time, primitives, values, {});
  }

  std::string code() override { return formulas.on_nodes().code(nonzero); }
  std::string kernel_code(FormulaInput &input) override {
    std::string text = formulas.without_parts().code(nonzero);
    input = formulas.without_parts().input();
    return text;
  }
  void use(CompiledFormula compiled) override { formulas.on_nodes().compiled = compiled; }

  bool always_zero(int value) const override { return formulas.is_zero(value); }
  bool find_place_parts(ConstNodes points, Nodes parts) override { return formulas.find_place_parts(points, parts); }

 private:
  Mask is_valid(int i, const Simd &value) const { return (value > Simd(bounds[i])) & (value < Simd(Range::infinity)); }

  /// All lanes take both branches of a condition, so a table's miss counts only if one lane alone meets it.
  void try_each_lane(const Simd *point, double time, const Simd *primitives) {
    std::vector<double> state(uses_state ? n_inputs : 0), values(n_values);
    for (int l = 0; l < lanes; ++l) {
      for (std::size_t v = 0; v < state.size(); ++v) state[v] = lane(primitives[v], l);
      evaluate(point_in_lane(point, l), time, state.data(), values.data());
    }
  }

  void check(int i, const Coordinates &point, double time, double value) {
    if (!(value > bounds[i] && value < Range::infinity)) note_fault(i, point, time, value);
  }

  void note_fault(int i, const Coordinates &point, double time, double value) {
    // An inner stage may hand a formula an inadmissible state. That is for the scheme to deal with.
    if (!fault.empty() || ((formulas.dependence(i) & Formulas::on_variables) != 0 && !state_is_sound)) return;
    const std::string place = fmt::format("at the point {} at t = {:.6g}", to_text(point, dim), time);
    fault = sources[i].where + ": " + in_quotes(sources[i].text) +
            (std::isfinite(value) ? fmt::format(" is {:.6g} {}, but it must be positive.", value, place)
                                  : " is not finite " + place + "." + GridTable::last_miss.describe());
  }

  std::vector<Formula> sources;
  Formulas formulas;
  int dim;
  std::size_t n_inputs;
  std::vector<double> bounds;
  std::vector<int> nonzero;
};

}  // namespace

std::shared_ptr<PointFunction> point_formulas(const Definitions &definitions, std::vector<Formula> formulas, int dim,
                                              const std::vector<std::string> &variables,
                                              std::vector<bool> must_be_positive) {
  return std::make_shared<PointFormulas>(definitions, std::move(formulas), dim, variables, std::move(must_be_positive));
}

FormulaLaw::FormulaLaw(const Definitions &definitions, Formula given, const std::string &variable_name)
    : formula(std::move(given)), variable(variable_name), formulas(definitions, {formula}, {variable}) {
  n_values = 1;
  note_dependence(formulas, *this);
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
