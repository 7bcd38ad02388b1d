#include "crkfr/formula_systems/header.h"

#include "crkfr/formula_systems/cpp_terms.h"
#include "crkfr/formula_systems/diffusion.h"
#include "crkfr/formula_systems/term_values.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace crkfr {
namespace {

/// A costlier function gains little from being inlined into each kernel, and takes long to compile that way.
constexpr int most_inlined_cost = 300;

const char *name_of(Field::Kind kind) {
  return std::array{"positive", "scalar", "velocity", "magnetic", "stress", "given", "vector"}.at(kind);
}

class HeaderWriter {
 public:
  HeaderWriter(const FormulaSystem &source, bool for_people)
      : system(source), algebra(source.algebra), variables(source.variables()), is_readable(for_people) {
    choose_members();
  }

  SystemHeader write() {
    const std::string functions = conversions() + fluxes() + speeds() + measures() + diffusion();
    return {opening() + functions + closing(), values};
  }

 private:
  // What a point holds.

  void add_member(int term, const std::string &name) {
    if (algebra.is_constant(term) || members.count(term) > 0) return;
    members[term] = is_readable && !name.empty() ? name + "_" : fmt::format("q{}", members.size());
  }

  bool is_member(int term) const {
    return members.count(algebra.uses(term) & Algebra::other ? algebra.mirrored(term) : term) > 0;
  }

  /// The primitive variables; what the fluxes would take long to work out for each pair; and what else is read.
  void choose_members() {
    for (int v = 0; v < system.size(); ++v) add_member(system.to_primitive[v], variables.primitive_names[v]);
    const TermList in_loops = joined({system.flux, system.two_point_flux, system.product});
    const auto of_one_node = [&](int term) {
      const unsigned uses = algebra.uses(term) & ~Algebra::definition;
      return uses == Algebra::own || uses == Algebra::other;
    };
    const auto is_costly = [&](int term) {
      return of_one_node(term) && (is_member(term) || cost_of({term}, [&](int below) { return is_member(below); }) > 3);
    };
    for (const int term : algebra.down_to(in_loops, is_costly))
      if (is_costly(term)) add_member(algebra.uses(term) & Algebra::other ? algebra.mirrored(term) : term, "");

    TermList all = joined({in_loops, system.damped, system.positives, system.flow_speed, system.wave_speed,
                           system.indicator, system.entropy, system.entropy_flux});
    if (!system.diffused.empty())
      all = joined({all, system.diffusive_flux, system.diffused, {largest_diffusivity(system)}});
    if (system.indicator.empty()) all = joined({all, algebra.inputs(Algebra::own, system.n_evolved())});
    for (const int term : algebra.down_to(all, [&](int below) { return of_one_node(below) && is_member(below); }))
      if (of_one_node(term) && algebra.tree()[term].input >= 0)
        add_member(algebra.input(Algebra::own, algebra.index_of(term)),
                   variables.stored_names()[algebra.index_of(term)]);
  }

  int cost_of(const TermList &roots, const std::function<bool(int)> &is_known) const {
    const auto is_free = [&](int term) { return algebra.is_constant(term) || is_known(term); };
    int cost = 0;
    for (const int term : algebra.down_to(roots, is_free))
      if (const Operation *operation = algebra.tree()[term].operation; operation && !is_free(term))
        cost += operation->cost;
    return cost;
  }

  // One function.

  static TermList joined(std::initializer_list<TermList> lists) {
    TermList all;
    for (const TermList &list : lists) all.insert(all.end(), list.begin(), list.end());
    return all;
  }

  KnownTerms entries_of(const char *vector, Algebra::Input kind, int count) const {
    KnownTerms known;
    for (int i = 0; i < count; ++i) known[algebra.input(kind, i)] = fmt::format("{}[{}]", vector, i);
    return known;
  }

  KnownTerms at_points() const {
    KnownTerms known = entries_of("n", Algebra::normal, system.dim);
    for (const auto &[term, name] : members) {
      known[term] = "a." + name;
      known[algebra.mirrored(term)] = "b." + name;
    }
    return known;
  }

  /// The largest terms in the definitions alone become the entries of `c`.
  CppBody body_of(const TermList &terms, KnownTerms known) {
    const auto is_given = [&](int term) { return known.count(term) > 0 || algebra.is_constant(term); };
    for (const int term : algebra.down_to(terms, is_given))
      if (algebra.uses(term) == Algebra::definition) {
        const auto [entry, is_new] = constants.insert({term, static_cast<int>(values.size())});
        if (is_new) values.push_back(evaluate(system, {term}, {})[0].value);
        known[term] = fmt::format("c[{}]", entry->second);
      }
    return to_cpp(algebra, terms, std::move(known));
  }

  /// `result` has a {} for the list of the terms.
  std::string function(const std::string &head, const TermList &terms, const KnownTerms &known,
                       const std::string &result, const std::string &first_line = "") {
    const CppBody body = body_of(terms, known);
    const std::string on_one_line = fmt::format("{}", fmt::join(body.results, ", "));
    const std::string list =
        on_one_line.size() < 90 ? on_one_line : fmt::format("{}", fmt::join(body.results, ",\n             "));
    const bool is_long =
        !is_readable && cost_of(terms, [&](int term) { return known.count(term) > 0; }) > most_inlined_cost;
    return fmt::format("  {} const {{\n{}{}    return {};\n  }}\n\n",
                       replaced(head, "\n  ", is_long ? "\n  [[gnu::noinline]] " : "\n  "), first_line, body.statements,
                       fmt::format(fmt::runtime(result), list));
  }

  /// Along any normal. For the compiler there is one more for each axis, without the products with 0.
  std::string along_normals(const std::string &head, const TermList &terms, const std::string &result) {
    const bool has_flux = head.find("(Flux") != std::string::npos;
    const std::string start = has_flux ? "template <class Flux, class T" : "template <class T";
    std::string text = function(start + ", class N>\n  " + head + ", const N &normal)", terms, at_points(), result,
                                "    const Vec<T, dim> n = Vec<T, dim>::zero() + T(1.) * normal;\n");
    if (is_readable) return text;
    text = function(start + ", int m>\n  " + head + ", const Normal<T, m> &normal)", terms, at_points(), result,
                    "    const Vec<T, dim> &n = resized<dim>(normal.components);\n");
    for (int d = 0; d < system.dim; ++d)
      text += function(fmt::format("{}>\n  {}, Axis<{}>)", start, head, d), algebra.along_axis(terms, d), at_points(),
                       result);
    return text;
  }

  std::string at_a_point(const std::string &head, const TermList &terms, const std::string &result) {
    return function("template <class T>\n  " + head + "(const Point<T> &a)", terms, at_points(), result);
  }

  // The groups of functions.

  std::string conversions() {
    TermList held;
    for (const auto &[term, name] : members) held.push_back(term);
    return function("template <class T>\n  Point<T> point(const State<T> &u)", held,
                    entries_of("u", Algebra::own, system.size()), "{{{}}}") +
           at_a_point("State<T> primitive", system.to_primitive, vector) +
           function("template <class T>\n  State<T> conserved(const State<T> &w)", system.to_conserved,
                    entries_of("w", Algebra::primitive, system.size()), vector);
  }

  std::string fluxes() {
    std::string text = along_normals("Rate<T> flux(const Point<T> &a", system.flux, vector);
    if (has_two_point_flux())
      text += along_normals(fmt::format("Rate<T> two_point_flux({}, const Point<T> &a, const Point<T> &b", flux_tag()),
                            system.two_point_flux, vector);
    if (!system.product.empty())
      text += along_normals("Rate<T> product(Flux, const Point<T> &a, const Point<T> &b", system.product, vector);
    if (system.damped.empty()) return text;
    return text + at_a_point("Rate<T> damped", system.damped, vector) +
           "  template <class T>\n  Rate<T> damped_jump(const State<T> &u, const State<T> &other) const {\n"
           "    return damped(point(other)) - damped(point(u));\n  }\n\n";
  }

  std::string speeds() {
    return along_normals("T flow_speed(const Point<T> &a", system.flow_speed, "abs({})") +
           along_normals("T wave_speed(const Point<T> &a", system.wave_speed, "{}");
  }

  std::string measures() {
    const TermList zero = {algebra.number(0)};
    const std::string indicator = system.indicator.empty()
                                      ? at_a_point("T indicator", algebra.inputs(Algebra::own, system.n_evolved()),
                                                   "sized_indicator(Rate<T>{{{{{}}}}})")
                                      : at_a_point("T indicator", system.indicator, "{}");
    return at_a_point(fmt::format("Vec<T, {}> positives", system.positives.size()), system.positives,
                      system.positives.empty() ? "{{{}}}" : vector) +
           indicator + at_a_point("T entropy", system.entropy.empty() ? zero : system.entropy, "{}") +
           along_normals("T entropy_flux(const Point<T> &a", system.entropy_flux.empty() ? zero : system.entropy_flux,
                         "{}") +
           at_a_point("T kinetic_energy", zero, "{}");
  }

  std::string diffusion() {
    if (system.diffused.empty()) return {};
    KnownTerms known = at_points();
    for (int i = 0; i < system.n_evolved() * system.dim; ++i)
      known[algebra.input(Algebra::gradient, i)] = fmt::format("gradient[{}][{}]", i % system.dim, i / system.dim);
    std::string text =
        "  static constexpr int n_diffused = n_variables - n_given;\n  DiffusionTraits diffusion() const { return "
        "{true}; }\n\n";
    std::vector<std::string> calls;
    for (int d = 0; d < system.dim; ++d) {
      text += function(fmt::format("template <class T>\n  Rate<T> diffusive_flux_{}(const Point<T> &a, const "
                                   "ByDirection<T, n_diffused, dim> &gradient)",
                                   "xyz"[d]),
                       algebra.along_axis(system.diffusive_flux, d), known, vector);
      calls.push_back(fmt::format("diffusive_flux_{}(a, gradient)", "xyz"[d]));
    }
    return text +
           fmt::format(
               "  auto diffusive_flux(const Point<Simd> &a, const ByDirection<Simd, n_diffused, dim> &gradient) const "
               "{{\n"
               "    return std::array{{{}}};\n  }}\n\n",
               fmt::join(calls, ", ")) +
           at_a_point("Rate<T> diffused", system.diffused, vector) +
           at_a_point("T diffusivity", {largest_diffusivity(system)}, "{}");
  }

  // The class around them.

  bool has_two_point_flux() const { return !system.two_point_flux.empty(); }
  const char *flux_tag() const { return system.entropy.empty() ? "TwoPoint" : "EntropyConservative"; }

  /// Whether a variable could turn into NaN while all that is positive stays finite.
  bool has_passive_variables() const {
    const TermList read = algebra.tree().needed_by(system.positives),
                   all = algebra.inputs(Algebra::own, system.n_evolved());
    return std::any_of(all.begin(), all.end(),
                       [&](int term) { return std::count(read.begin(), read.end(), term) == 0; });
  }

  std::string declarations() const {
    std::vector<std::string> fields, positives, held;
    for (const Field &field : system.fields) {
      const std::string own = fmt::format("u{}", fields.size());
      fields.push_back(fmt::format(R"({{Field::{}, "{}", "{}", {}}})", name_of(field.kind),
                                   is_readable ? field.primitive : own, is_readable ? field.conserved : own,
                                   field.n_components));
    }
    for (std::size_t i = 1; i <= system.positives.size(); ++i)
      positives.push_back(fmt::format("\"positive quantity {}\"", i));
    for (const auto &[term, name] : members) held.push_back(name);
    return fmt::format(R"(  /// What the other functions need of a state, worked out once per node.
  template <class T>
  struct Point {{
    T {};
  }};

  static std::vector<Field> fields() {{
    return {{{}}};
  }}
  static std::vector<std::string> positive_names() {{ return {{{}}}; }}
)",
                       fmt::join(held, ", "), fmt::join(fields, ",\n            "), fmt::join(positives, ", "));
  }

  std::string opening() const {
    const std::string tags = has_two_point_flux() ? flux_tag() + std::string(", Central") : "Central";
    const std::string constructor =
        is_readable ? "explicit MySystem(Constants &) {}"
                    : "explicit CompiledSystem(Constants &constants) {\n"
                      "    std::copy_n(constants.numbers({}, 0).begin(), c.size(), c.begin());\n  }";
    return fmt::format(R"({}#include "crkfr/equations/formula_functions.h"

namespace crkfr {{
{}
class {} : public SystemDefaults {{
 public:
  static constexpr const char *name = "{}";
  static constexpr int dim = {}, n_variables = {}, n_given = {}, n_densities = {};
  static constexpr bool has_product = {}, has_passive_variables = {}, needs_sizes = {};
  using Fluxes = std::tuple<{}>;

  template <class T>
  using State = Vec<T, n_variables>;
  template <class T>
  using Rate = Vec<T, n_variables - n_given>;

{}
  {}

)",
                       is_readable ? preface : "", is_readable ? "" : "namespace {\n",
                       is_readable ? "MySystem" : "CompiledSystem", is_readable ? "my system" : "formulas", system.dim,
                       system.size(), system.size() - system.n_evolved(), system.n_densities, !system.product.empty(),
                       has_passive_variables(), system.indicator.empty(), tags, declarations(), constructor);
  }

  std::string closing() const {
    std::string text;
    if (system.indicator.empty())
      text += "  void set_sizes(const std::vector<double> &sizes) { sized_indicator.set_sizes(sizes); }\n\n";
    text += " private:\n";
    if (system.indicator.empty()) text += "  SizedIndicator<n_variables - n_given> sized_indicator;\n";
    text +=
        fmt::format("  std::array<double, {}> c = {{{}}};\n", values.size(), is_readable ? explained_constants() : "");
    return text + (is_readable ? "};\n\n" : "};\n\n}\n") + "}  // namespace crkfr\n";
  }

  std::string explained_constants() const {
    KnownTerms names;
    for (const auto &[index, definition] : system.constants)
      names[algebra.input(Algebra::definition, index)] = definition.first;
    std::vector<std::string> lines(values.size());
    for (const auto &[term, place] : constants) {
      const CppBody body = to_cpp(algebra, {term}, names);
      const std::string &formula = body.results[0];
      lines[place] = fmt::format("\n      {},{}", cpp_number(values[place]),
                                 body.statements.empty() ? "  // " + formula.substr(2, formula.size() - 3) : "");
    }
    return lines.empty() ? "" : fmt::format("{}\n  ", fmt::join(lines, ""));
  }

  static constexpr const char *vector = "{{{{{}}}}}";
  static constexpr const char *preface =
      R"(// A system that crkfr has written from formulas. The manual's page "Your own system" explains its members, and how to
// build it. The program's main is
//
//   int main(int argc, char **argv) { return crkfr::run(argc, argv, {crkfr::entry_for<crkfr::MySystem>()}); }
#pragma once

)";

  const FormulaSystem &system;
  Algebra &algebra;
  const Variables variables;
  const bool is_readable;
  std::map<int, std::string> members;
  /// The place of each constant term in `c`, and the values there.
  std::map<int, int> constants;
  std::vector<double> values;
};

}  // namespace

SystemHeader header_to_compile(const FormulaSystem &system) { return HeaderWriter(system, false).write(); }

std::string header_to_read(const FormulaSystem &system) { return HeaderWriter(system, true).write().text; }

}  // namespace crkfr
