#include "crkfr/formula_systems/formula_system.h"

#include "crkfr/formula_systems/declarations.h"
#include "crkfr/formula_systems/diffusion.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

constexpr unsigned at_a_node = Algebra::own | Algebra::definition, along_n = at_a_node | Algebra::normal,
                   in_a_pair = along_n | Algebra::other, from_primitives = Algebra::primitive | Algebra::definition;

/// The places in a state that each name of a field or of a component stands for.
using Places = std::map<std::string, std::vector<int>>;

class Reader {
 public:
  Reader(FormulaSystem &target, const Definitions &definitions)
      : system(target),
        algebra(target.algebra),
        text(target.text),
        variables(target.fields, {}, 0),
        scope(algebra, definitions, target.dim),
        inverse_scope(scope) {
    for (const Variables::Placed &field : variables.fields)
      for (int v = field.first; v < field.first + field.n_components; ++v) {
        if (field.kind == Field::vector) primitive_places[field.primitive].push_back(v);
        if (field.kind == Field::vector) conserved_places[field.conserved].push_back(v);
        (field.kind == Field::given ? given_places : primitive_places)[variables.primitive_names[v]] = {v};
        if (field.kind != Field::given) conserved_places[variables.conserved_names[v]] = {v};
      }
  }

  void read_all() {
    read_conversions();
    const TermList normal = algebra.inputs(Algebra::normal, system.dim);
    scope.define("n", normal);
    read_fluxes();
    read_speeds(normal);
    read_positives();
    system.indicator = scalar(text.indicator, at_a_node);
    for (std::size_t i = 0; i < system.positives.size() && text.indicator.text.empty(); ++i)
      system.indicator = {i == 0 ? system.positives[0]
                                 : algebra.apply("*", {system.indicator[0], system.positives[i]})};
    system.damped = by_variable(text.damped, at_a_node, [&](int v) { return algebra.input(Algebra::own, v); });
    system.entropy = scalar(text.entropy, at_a_node);
    system.entropy_flux = scalar(text.entropy_flux, along_n);
    read_diffusion();
    scope.refuse_unused_helpers(variables.conserved_names);
  }

 private:
  void define(Scope &where, const Places &places, const std::function<int(int)> &term_of) {
    for (const auto &[name, indices] : places) {
      TermList terms;
      for (const int v : indices) terms.push_back(term_of(v));
      where.define(name, terms);
    }
  }

  void read_conversions() {
    const auto own = [&](int v) { return algebra.input(Algebra::own, v); };
    const auto primitive = [&](int v) { return algebra.input(Algebra::primitive, v); };
    define(scope, conserved_places, own);
    define(scope, given_places, own);
    system.to_primitive = conversion(scope, text.to_primitive, primitive_places, at_a_node, own);
    define(scope, primitive_places, [&](int v) { return system.to_primitive[v]; });
    define(inverse_scope, primitive_places, primitive);
    define(inverse_scope, given_places, primitive);
    system.to_conserved = conversion(inverse_scope, text.to_conserved, conserved_places, from_primitives, primitive);
  }

  /// A variable with the same name in both forms needs no formula. Each result can be used by those after it.
  TermList conversion(Scope &where, const Formula &list, const Places &targets, unsigned allowed,
                      const std::function<int(int)> &same) {
    TermList terms = assignments(where, list, targets, allowed, true);
    const std::vector<std::string> names =
        &targets == &conserved_places ? variables.stored_names() : variables.primitive_names;
    for (int v = 0; v < variables.size(); ++v) {
      const bool is_same = variables.stored_names()[v] == variables.primitive_names[v];
      if (is_same && terms[v] >= 0 && terms[v] != same(v))
        throw bad_input(list.where + ": " + in_quotes(names[v]) +
                        " is both conserved and primitive, so it has no formula.");
      if (!is_same && terms[v] < 0)
        throw bad_input(list.where + ": it needs a formula for " + in_quotes(names[v]) + ".");
      if (is_same) terms[v] = same(v);
    }
    return terms;
  }

  void read_fluxes() {
    const auto zero = [&](int) { return algebra.number(0); };
    system.flux = by_variable(text.flux, along_n, zero);
    for (const int term : system.flux)
      system.central_flux.push_back(
          algebra.apply("*", {algebra.number(0.5), algebra.apply("+", {term, algebra.mirrored(term)})}));
    system.two_point_flux =
        by_variable(text.two_point_flux, in_a_pair, [&](int v) { return system.central_flux.at(v); });
    system.product = by_variable(text.product, in_a_pair, zero);
    for (std::size_t v = 0; v < system.product.size(); ++v)
      if (system.product[v] != zero(0) && (algebra.uses(system.product[v]) & Algebra::other) == 0)
        throw bad_input(text.product.where + ", " + variables.conserved_names[v] +
                        ": it would do nothing. What is differentiated must stand in mean(), as in g*h*mean(b)*n.");
  }

  /// Boundaries expect each primitive variable in its own place. Other quantities take those of scalars that are free.
  void read_diffusion() {
    scope.has_gradients = true;
    const TermList flux =
        by_variable(text.diffusive_flux, along_n | Algebra::gradient, [&](int) { return algebra.number(0); });
    if (flux.empty()) return;
    const TermList &wanted = scope.differentiated;
    TermList &diffused =
        system.diffused = {system.to_primitive.begin(), system.to_primitive.begin() + system.n_evolved()};
    const auto place_in = [](const TermList &list, int term) {
      return static_cast<int>(std::find(list.begin(), list.end(), term) - list.begin());
    };
    const auto has = [&](const TermList &list, int term) {
      return place_in(list, term) < static_cast<int>(list.size());
    };
    for (const int quantity : wanted)
      for (auto field = variables.fields.rbegin(); !has(diffused, quantity); ++field) {
        if (field == variables.fields.rend())
          throw bad_input(
              text.diffusive_flux.where +
              ": it takes more gradients than there are variables. Write it in those of the primitive ones.");
        if (field->n_components == 1 && field->kind != Field::given && !has(wanted, diffused[field->first]))
          diffused[field->first] = quantity;
      }
    system.diffusive_flux = algebra.replaced(flux, [&](Algebra::Input kind, int i) {
      return kind == Algebra::gradient
                 ? algebra.input(kind, place_in(diffused, wanted[i / system.dim]) * system.dim + i % system.dim)
                 : -1;
    });
    refuse_nonlinear_diffusion(system);
  }

  void read_speeds(const TermList &normal) {
    system.flow_speed = {algebra.number(0)};
    for (const Formula &formula : formulas_after_helpers(text.velocity, true)) {
      const TermList velocity = value_of(scope, formula, system.dim, at_a_node);
      for (int d = 0; d < system.dim; ++d)
        system.flow_speed[0] = algebra.apply("+", {system.flow_speed[0], algebra.apply("*", {velocity[d], normal[d]})});
      mark_field(velocity, Field::vector, Field::velocity);
    }
    system.wave_speed = scalar(text.wave_speed, along_n);
    if (system.wave_speed.empty()) throw bad_input(text.wave_speed.where + " is required, but it is missing.");
  }

  void read_positives() {
    for (const Formula &list : formulas_after_helpers(text.positive, false))
      for (const std::string &item : split(list.text, ',')) {
        system.positives.push_back(value_of(scope, {item, list.where}, 1, at_a_node)[0]);
        system.positive_names.push_back("quantity " + in_quotes(item));
        mark_field({system.positives.back()}, Field::scalar, Field::positive);
      }
    system.n_densities = std::min(static_cast<int>(system.positives.size()), 1);
  }

  /// Changes the kind of the field whose primitive variables these terms are, if there is one.
  void mark_field(const TermList &terms, Field::Kind from, Field::Kind to) {
    for (std::size_t i = 0; i < system.fields.size(); ++i)
      if (system.fields[i].kind == from &&
          std::equal(terms.begin(), terms.end(), system.to_primitive.begin() + variables.fields[i].first))
        system.fields[i].kind = to;
  }

  TermList scalar(const Formula &key, unsigned allowed) {
    const std::vector<Formula> formulas = formulas_after_helpers(key, true);
    return formulas.empty() ? TermList() : value_of(scope, formulas[0], 1, allowed);
  }

  std::vector<Formula> formulas_after_helpers(const Formula &key, bool is_one) {
    std::vector<Formula> formulas;
    for (const Statement &statement : statements_of(key))
      if (statement.name.empty())
        formulas.push_back(statement.formula);
      else
        define_helper(scope, statement);
    if (!key.text.empty() && (formulas.empty() || (is_one && formulas.size() > 1)))
      throw bad_input(key.where + ": it takes one formula with no name, which may follow helpers such as 'c = …;'.");
    return formulas;
  }

  /// One term for each conserved variable, or none if the key is not set.
  TermList by_variable(const Formula &list, unsigned allowed, const std::function<int(int)> &fallback) {
    if (list.text.empty()) return {};
    TermList terms = assignments(scope, list, conserved_places, allowed, false);
    terms.resize(variables.n_conserved());
    for (int v = 0; v < variables.n_conserved(); ++v)
      if (terms[v] < 0) terms[v] = fallback(v);
    return terms;
  }

  /// −1 for a variable with no formula.
  TermList assignments(Scope &where, const Formula &list, const Places &targets, unsigned allowed, bool defines) {
    TermList terms(variables.size(), -1);
    for (const Statement &statement : statements_of(list)) {
      const Formula &formula = statement.formula;
      if (statement.name.empty())
        throw bad_input(list.where + ": " + in_quotes(formula.text) + " is not of the form 'name = formula'.");
      const auto target = targets.find(statement.name);
      if (target == targets.end()) {
        define_helper(where, statement);
        continue;
      }
      const TermList value = value_of(where, formula, target->second.size(), allowed);
      for (std::size_t c = 0; c < value.size(); ++c)
        if (std::exchange(terms[target->second[c]], value[c]) >= 0)
          throw bad_input(formula.where + ": it is set twice.");
      if (defines) where.define(statement.name, value);
    }
    return terms;
  }

  void define_helper(Scope &where, const Statement &statement) {
    for (const Places *places : {&conserved_places, &primitive_places, &given_places})
      if (places->count(statement.name) > 0)
        throw bad_input(statement.formula.where +
                        ": this variable cannot be set here. Fluxes, products and what is damped "
                        "are named after the conserved variables.");
    where.define_helper(statement);
  }

  TermList value_of(Scope &where, const Formula &formula, std::size_t n_components, unsigned allowed) {
    TermList value = where.read(formula);
    if (value == TermList{algebra.number(0)}) value.resize(n_components, value[0]);
    const std::string start = formula.where + ": " + in_quotes(formula.text);
    if (value.size() != n_components)
      throw bad_input(start + (value.size() > 1 ? " is a vector, but a scalar is needed. A flux along n is dot(f, n)."
                                                : " is a scalar, but a vector is needed."));
    for (const int term : algebra.tree().needed_by(value)) {
      if (algebra.uses(term) & ~allowed & Algebra::other)
        throw bad_input(start + " uses the other node of a pair, which only Two-point flux and Product have.");
      if (algebra.uses(term) & ~allowed) throw bad_input(start + " uses the normal n, which this key does not have.");
      if (!std::isfinite(algebra.tree()[term].number)) throw bad_input(start + " has a part that is not finite.");
    }
    return value;
  }

  FormulaSystem &system;
  Algebra &algebra;
  const SystemText &text;
  const Variables variables;
  Places conserved_places, primitive_places, given_places;
  /// The second is for `To conserved`, which starts from the primitive variables.
  Scope scope, inverse_scope;
};

}  // namespace

FormulaSystem::FormulaSystem(SystemText keys, const Definitions &definitions, int dimension)
    : text(std::move(keys)),
      dim(dimension),
      fields(declared_fields(text.conserved, text.primitive, statements_of(text.given), dim)) {
  for (const Statement &statement : statements_of(text.given)) given.push_back(statement.formula);
  Reader(*this, definitions).read_all();
  for (int term = 0; term < algebra.tree().size(); ++term)
    if (algebra.tree()[term].input >= 0 && algebra.uses(term) == Algebra::definition) {
      const Definitions::Definition &definition = definitions.all[algebra.index_of(term)];
      constants[algebra.index_of(term)] = {definition.name, definition.value};
    }
}

std::string FormulaSystem::flux_name() const {
  return two_point_flux.empty() ? Central::name : entropy.empty() ? TwoPoint::name : EntropyConservative::name;
}

}  // namespace crkfr
