#include "crkfr/formula_systems/gas_formulas.h"

#include "crkfr/formula_systems/cpp_terms.h"
#include "crkfr/formula_systems/scope.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

namespace crkfr {
namespace {

constexpr const char *gas_class = R"(#include "crkfr/equations/equation_of_state.h"
namespace crkfr {{
struct CompiledGas {{
  static constexpr bool has_tables = {}, energy_is_linear = {}, pressure_is_linear = {};
  template <class T>
  using Isochore = Vec<T, {}>;
  explicit CompiledGas(Constants &constants) {{
    const GasNumbers &numbers = *static_cast<const GasNumbers *>(constants.data.get());
    std::copy(numbers.constants.begin(), numbers.constants.end(), c.begin());
    tables = numbers.tables.data();
  }}
  template <class T>
  Isochore<T> isochore(const T &rho) const {{
{}    return {{{{{}}}}};
  }}
{}  std::array<double, {}> c;
  const SmoothTable *tables;
}};
}}
)";

/// In the algebra, ρ is an `own` input and T a `primitive` one. What a table gives at a place is inputs of the kind
/// `gradient`: its value, its two slopes and its misses.
class GasWriter {
 public:
  explicit GasWriter(const Definitions &users_definitions)
      : definitions(users_definitions), scope(algebra, definitions, 2) {
    scope.define("rho", {rho});
    scope.define("T", {temperature});
    scope.look_up_table = [this](const GridTable &table, const TermList &place) { return call(table, place); };
  }

  int read(const Formula &formula) {
    for (const std::string &name : definitions.names_behind(formula))
      if (name.size() == 1 && name.find_first_of("xyzt") == 0)
        throw bad_input(formula.where + ": it may depend on rho and T, but not on " + in_quotes(name) + ".");
    where = formula.where;
    const TermList terms = scope.read(formula);
    if (terms.size() != 1 || (algebra.uses(terms[0]) & Algebra::other) != 0)
      throw bad_input(where + ": it must be a plain number for each rho and T.");
    if (algebra.is(derivative(terms[0], temperature), 0)) throw bad_input(where + ": it must rise with T.");
    return terms[0];
  }

  GasCode write(int p, int e) {
    const TermList of_energy = regrouped(bend_of(e)), of_pressure = regrouped(bend_of(p));
    int misses = algebra.number(0);
    for (int i = 0; i < n_calls(); ++i) misses = algebra.apply("+", {misses, of_call(i, 3)});
    const TermList of_p = regrouped({derivative(p, rho), derivative(p, temperature)}),
                   of_e = regrouped({derivative(e, rho), derivative(e, temperature)});
    const TermList partials = {of_pressure[0], of_p[0], of_p[1],      of_pressure[1], of_energy[0],
                               of_e[0],        of_e[1], of_energy[1], misses};
    TermList roots = {rho, of_energy[2], of_pressure[2]};
    roots.insert(roots.end(), partials.begin(), partials.end());
    for (const Call &each : calls) roots.insert(roots.end(), each.place.begin(), each.place.end());

    keep_constants(roots);
    const CppBody isochore = hoist_density(roots);
    const std::string functions = function("Bend", "energy", of_energy) + function("Bend", "pressure", of_pressure) +
                                  function("Partials", "partials", partials);
    result.text =
        fmt::format(fmt::runtime(gas_class), !calls.empty(), is_linear(e), is_linear(p), isochore.results.size(),
                    isochore.statements, fmt::join(isochore.results, ", "), functions, result.numbers.constants.size());
    return std::move(result);
  }

 private:
  struct Call {
    std::size_t table;
    TermList place;
  };

  int n_calls() const { return static_cast<int>(calls.size()); }
  int of_call(int index, int part) { return algebra.input(Algebra::gradient, 4 * index + part); }

  int call(const GridTable &table, TermList place) {
    if (table.dim() > 2 || table.outside != GridTable::refuse)
      throw bad_input(where + ": the table " + in_quotes(table.name) +
                      " must have one or two coordinates, and Outside = refuse, since a gas has no state beyond it.");
    std::vector<std::string> &names = result.table_names;
    const std::size_t number = std::find(names.begin(), names.end(), table.name) - names.begin();
    if (number == names.size()) {
      names.push_back(table.name);
      result.numbers.tables.emplace_back(table.axes, table.values);
    }
    place.resize(2, algebra.number(0));
    const auto is_same = [&](const Call &known_call) {
      return known_call.table == number && known_call.place == place;
    };
    const int index = static_cast<int>(std::find_if(calls.begin(), calls.end(), is_same) - calls.begin());
    if (index == n_calls()) calls.push_back({number, place});
    return of_call(index, 0);
  }

  /// Through the tables too, whose slopes count as constant.
  int derivative(int term, int by) {
    int sum = algebra.derivative(term, by);
    for (int i = 0; i < n_calls(); ++i) {
      const int outer = algebra.derivative(term, of_call(i, 0));
      for (int d = 0; d < 2 && !algebra.is(outer, 0); ++d) {
        const int inner = algebra.apply("*", {of_call(i, 1 + d), derivative(calls[i].place[d], by)});
        sum = algebra.apply("+", {sum, algebra.apply("*", {outer, inner})});
      }
    }
    return sum;
  }

  TermList bend_of(int term) {
    const int slope = derivative(term, temperature);
    return {
        term, algebra.apply("/", {algebra.number(1), slope}),
        calls.empty() ? algebra.apply("*", {algebra.number(0.5), derivative(slope, temperature)}) : algebra.number(0)};
  }

  bool is_warm(int term) const { return (algebra.uses(term) & (Algebra::primitive | Algebra::gradient)) != 0; }

  /// The chain rule leaves long products. Their factors are sorted into constants, those of the density, and the rest,
  /// so that the first two are not multiplied anew for each T.
  TermList regrouped(TermList roots) {
    const int one = algebra.number(1);
    std::map<int, std::array<int, 3>> factors;
    const auto whole = [&](int term) {
      const auto &[constant, cold, warm] = factors.at(term);
      return algebra.apply("*", {algebra.apply("*", {constant, cold}), warm});
    };
    for (const int term : algebra.tree().needed_by(roots)) {
      TreeNode node = algebra.tree()[term];
      std::array<int, 3> &own = factors[term] = {one, one, one};
      if (node.operation == operation_named("*")) {
        for (int i = 0; i < 3; ++i)
          own[i] = algebra.apply("*", {factors.at(node.arguments[0])[i], factors.at(node.arguments[1])[i]});
        continue;
      }
      std::transform(node.arguments.begin(), node.arguments.end(), node.arguments.begin(), whole);
      own[algebra.is_constant(term) ? 0
          : is_warm(term)           ? 2
                                    : 1] =
          node.operation ? algebra.apply(Algebra::name_of(node.operation), node.arguments) : term;
    }
    std::transform(roots.begin(), roots.end(), roots.begin(), whole);
    return roots;
  }

  /// A condition may hide a jump from the slope.
  bool is_linear(int term) {
    const TermList below = algebra.tree().needed_by({term});
    return !is_warm(derivative(term, temperature)) && std::none_of(below.begin(), below.end(), [&](int part) {
      const std::string &name = Algebra::name_of(algebra.tree()[part].operation);
      return (name == "<" || name == "==") && is_warm(part);
    });
  }

  /// The outermost terms of a kind, but for plain numbers.
  template <class Test>
  TermList outermost(const TermList &roots, const Test &is_of_kind) const {
    TermList found;
    for (const int term : algebra.down_to(roots, is_of_kind))
      if (is_of_kind(term) && !algebra.tree()[term].is_number()) found.push_back(term);
    return found;
  }

  void keep_constants(const TermList &roots) {
    const TermList constants = outermost(roots, [&](int term) { return algebra.is_constant(term); });
    std::map<int, double> values;
    for (const int term : algebra.tree().needed_by(constants)) {
      const TreeNode &node = algebra.tree()[term];
      values[term] = node.operation    ? node.value_from([&](int argument) { return values.at(argument); })
                     : node.input >= 0 ? definitions.all[algebra.index_of(term)].value
                                       : node.number;
    }
    for (const int term : constants) {
      known[term] = fmt::format("c[{}]", result.numbers.constants.size());
      result.numbers.constants.push_back(values.at(term));
    }
  }

  /// So that the search for T does not repeat it.
  CppBody hoist_density(const TermList &roots) {
    TermList terms = outermost(roots, [&](int term) { return !is_warm(term); });
    terms.erase(std::remove_if(terms.begin(), terms.end(), [&](int term) { return algebra.is_constant(term); }),
                terms.end());
    known[rho] = "rho";
    CppBody body = to_cpp(algebra, terms, known);
    for (std::size_t i = 0; i < terms.size(); ++i) known[terms[i]] = fmt::format("d[{}]", i);
    known[temperature] = "temperature";
    for (int i = 0; i < n_calls(); ++i)
      for (int part = 0; part < 4; ++part)
        known[of_call(i, part)] =
            fmt::format("s{}.{}", i, std::array{"value", "slopes[0]", "slopes[1]", "misses"}.at(part));
    return body;
  }

  /// The compiler drops the calls of tables that it does not need.
  std::string function(const char *type, const char *name, const TermList &terms) const {
    std::string text = fmt::format(
        "  template <class T>\n  {}<T> {}(const Isochore<T> &d, const T &temperature) const {{\n", type, name);
    for (int i = 0; i < n_calls(); ++i) {
      const CppBody place = to_cpp(algebra, calls[i].place, known);
      text += fmt::format("    const auto s{} = [&] {{\n{}    return tables[{}]({});\n    }}();\n", i, place.statements,
                          calls[i].table, fmt::join(place.results, ", "));
    }
    const CppBody body = to_cpp(algebra, terms, known);
    return text + fmt::format("{}    return {{{}}};\n  }}\n", body.statements, fmt::join(body.results, ", "));
  }

  const Definitions &definitions;
  Algebra algebra;
  Scope scope;
  const int rho = algebra.input(Algebra::own, 0), temperature = algebra.input(Algebra::primitive, 0);
  std::vector<Call> calls;
  KnownTerms known;
  /// Of the formula that is being read.
  std::string where;
  GasCode result;
};

}  // namespace

GasCode gas_code(const Formula &pressure, const Formula &energy, const Definitions &definitions) {
  GasWriter writer(definitions);
  const int p = writer.read(pressure);
  return writer.write(p, writer.read(energy));
}

}  // namespace crkfr
