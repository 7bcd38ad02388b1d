// The keys of `Output` that are lists of named formulas: fields, integrals, extremes and time averages.
#include "crkfr/formulas/expression.h"
#include "crkfr/input/composition.h"
#include "crkfr/input/ready_names.h"
#include "crkfr/input/sections.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <algorithm>
#include <set>

namespace crkfr {
namespace {

struct Item {
  std::string name;
  Formula formula;
  bool stands_alone;
};

using Items = std::vector<Item>;

/// A name that stands alone gets `prefix` before it.
Items read_items(Section &section, const Key &key, const std::string &prefix) {
  const Formula list = section.formula(key);
  Items items;
  for (const std::string &text : split(list.text, ';')) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) {
      for (const std::string &word : words_of(replaced(text, ",", " "))) {
        if (!is_name(word))
          throw section.error(in_quotes(text) + " is neither a name nor of the form 'name = formula'.");
        items.push_back({prefix + word, {word, list.where}, true});
      }
      continue;
    }
    const std::string name = trimmed(text.substr(0, equals));
    // A spreadsheet would take some other beginnings for a formula.
    const auto is_control = [](unsigned char c) { return c < 32; };
    if (name.empty() || name.find_first_of("+-@") == 0 || std::any_of(name.begin(), name.end(), is_control))
      throw section.error(in_quotes(text) + " must begin with a name, and no name begins with +, - or @.");
    items.push_back({name, {trimmed(text.substr(equals + 1)), list.where + ", " + shortened(name)}, false});
  }
  return items;
}

using NamedFormulas = std::vector<std::pair<std::string, std::string>>;

struct Stresses {
  /// What must be averaged, and the stresses as formulas in those averages.
  NamedFormulas averages, fields;
};

/// Returns the name of the average of a product.
std::string average_of(const std::string &product, Stresses &stresses) {
  return stresses.averages.emplace_back("mean_" + replaced(product, "*", "_"), product).first;
}

/// Both kinds are speeds squared, and the same at a uniform density.
std::string covariance(const std::string &a, const std::string &b, bool by_mass, Stresses &stresses) {
  const std::string weight = by_mass ? "rho*" : "", per_mass = by_mass ? "/" + average_of("rho", stresses) : "";
  const std::string of_a = average_of(weight + a, stresses), of_b = average_of(weight + b, stresses);
  return fmt::format("({0} - {1}*({2}{3})){3}", average_of(weight + a + "*" + b, stresses), of_a, of_b, per_mass);
}

/// For `reynolds_stress` and `favre_stress`, or one component such as `reynolds_xy`. None for another name.
std::optional<Stresses> stresses_named(const std::string &name, const Physics &physics) {
  const Variables::Placed *velocity = physics.variables.first_of(Field::velocity);
  if (!velocity || !velocity->suffix.empty()) return std::nullopt;
  const std::string *components = &physics.variables.primitive_names[velocity->first];
  const bool by_mass = starts_with(name, "favre_");
  const std::string kind = by_mass ? "favre_" : "reynolds_";
  Stresses stresses;
  for (const auto &[i, j] : {std::pair(0, 0), {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}) {
    const std::string component = kind + "xyz"[i] + "xyz"[j];
    if (j < velocity->n_components && (name == component || name == kind + "stress"))
      stresses.fields.emplace_back(component, covariance(components[i], components[j], by_mass, stresses));
  }
  return stresses.fields.empty() ? std::nullopt : std::optional(stresses);
}

/// Replaces the ready names of stresses by the averages that they need, and adds the stresses to the fields.
void expand_stresses(const Physics &physics, const Definitions &definitions, Items &averages, Items &fields) {
  // The user's names come before the ready ones.
  const auto is_ready = [&](const Item &item) {
    const auto hides = [&](const Item &field) { return field.name == item.formula.text && !field.stands_alone; };
    return item.stands_alone && !definitions.find(item.formula.text) &&
           std::none_of(fields.begin(), fields.end(), hides);
  };
  const auto add = [](Items &items, const NamedFormulas &more, const std::string &where) {
    for (const auto &[name, text] : more)
      if (std::none_of(items.begin(), items.end(), [&, &name = name](const Item &item) { return item.name == name; }))
        items.push_back({name, {text, where}, false});
  };
  std::vector<std::pair<Stresses, std::string>> asked;
  for (const Item &item : std::exchange(averages, {}))
    if (const auto stresses = is_ready(item) ? stresses_named(item.formula.text, physics) : std::nullopt)
      asked.emplace_back(*stresses, item.formula.where);
    else
      averages.push_back(item);
  for (const auto &[stresses, where] : asked) {
    add(averages, stresses.averages, where);
    add(fields, stresses.fields, where);
  }
}

/// Users could hardly work these out: T where it takes an iteration, and a mechanism's mass fractions.
void add_usual_fields(const Physics &physics, const Definitions &definitions, Items &fields) {
  const auto add = [&](const std::string &name, const std::string &formula) {
    const auto is_there = [&](const Item &field) { return field.name == name; };
    if (!definitions.find(formula) && std::none_of(fields.begin(), fields.end(), is_there))
      fields.push_back({name, {formula, "the field " + formula}, true});
  };
  if (!physics.has_implicit_temperature) return;
  add("T", "T");
  for (int k = 0; k < static_cast<int>(physics.variables.species.size()); ++k)
    add("Y_" + physics.variables.species[k], "Y" + species_suffix(physics.variables, k));
}

class Compiler {
 public:
  Compiler(const Parameters &parameters, const Physics &system)
      : physics(system), ready(physics, 1e-11 * parameters.mesh_size), definitions(parameters.definitions) {}

  /// Other formulas may use the fields. The user's names come before the ready ones.
  void define(const Items &fields, const Items &averages) {
    const std::vector<std::string> inputs = input_names(physics.variables);
    for (const Items *items : {&fields, &averages})
      for (const Item &item : *items) {
        if (item.stands_alone && items == &fields) continue;
        if (definitions.find(item.name) || std::count(inputs.begin(), inputs.end(), item.name) > 0)
          throw bad_input(item.formula.where + ": the name " + in_quotes(item.name) +
                          " is taken by a definition or a variable. Choose another.");
        ready.formulas.erase(item.name);
        if (items == &averages) average_names.insert(item.name);
        if (items == &fields && is_name(item.name) && !Expression::is_built_in(item.name))
          definitions.add(item.name, item.formula);
      }
    for (const auto &[name, formula] : ready.formulas)
      if (definitions.find(name))
        hidden.insert(name);
      else
        definitions.add(name, {formula, "the ready name " + name});
  }

  Quantities compile(const Items &items, const std::vector<std::string> &averages, bool allows_vectors) const {
    Quantities result;
    std::vector<Formula> formulas;
    for (const Item &item : items) {
      if (item.stands_alone && hidden.count(item.formula.text) > 0)
        throw bad_input(item.formula.where + ": the ready name " + in_quotes(item.formula.text) +
                        " is taken by a definition. Rename that.");
      if (averages.empty()) refuse_averages_in(item.formula);
      const auto vector =
          allows_vectors && item.stands_alone ? ready.vectors.find(item.formula.text) : ready.vectors.end();
      const bool is_vector = vector != ready.vectors.end();
      result.entries.push_back({item.name, result.size(), is_vector ? 3 : 1});
      for (int i = 0; i < result.entries.back().n_components; ++i) {
        formulas.push_back({is_vector ? vector->second[i] : item.formula.text, item.formula.where});
        result.columns.push_back(is_vector ? replaced(item.name, vector->first, vector->second[i]) : item.name);
        // So that a resumed run sees a change of any definition.
        result.formulas.push_back(definitions.text_behind(formulas.back()));
      }
    }
    result.inputs = {physics.variables.size(), static_cast<int>(averages.size()),
                     static_cast<int>(physics.variables.measured.size())};
    if (items.empty()) return result;
    std::vector<std::string> variables = input_names(physics.variables);
    variables.insert(variables.end(), averages.begin(), averages.end());
    const auto program = std::make_shared<Formulas>(definitions, formulas, variables);
    for (int i = 0; i < result.inputs.size(); ++i) result.uses_input.push_back(program->uses_variable(i));
    result.uses_place = (program->dependence() & Formulas::on_place) != 0;
    result.evaluate = [program](ConstNodes points, double time, ConstNodes inputs, Nodes values) {
      program->evaluate(points, time, inputs, values);
    };
    return result;
  }

 private:
  void refuse_averages_in(const Formula &formula) const {
    for (const std::string &name : definitions.names_behind(formula))
      if (average_names.count(name) > 0)
        throw bad_input(formula.where + ": an average cannot depend on another, but " + in_quotes(formula.text) +
                        " needs " + in_quotes(name) + ".");
  }

  const Physics &physics;
  ReadyNames ready;
  Definitions definitions;
  /// The ready names that are also definitions.
  std::set<std::string> hidden;
  std::set<std::string> average_names;
};

/// Of the fields.
Items those_of_averages_alone(const Items &fields, const Compiler &compiler, const std::vector<std::string> &averages) {
  Items result;
  std::copy_if(fields.begin(), fields.end(), std::back_inserter(result), [&](const Item &field) {
    const Quantities alone = compiler.compile({field}, averages, true);
    const auto first_used = std::find(alone.uses_input.begin(), alone.uses_input.end(), true);
    return first_used != alone.uses_input.end() && first_used - alone.uses_input.begin() >= alone.inputs.average(0) &&
           !alone.uses_place;
  });
  return result;
}

}  // namespace

void read_quantities(Section &section, const Parameters &parameters, const Physics &physics, OutputSettings &result) {
  Items fields = read_items(
      section,
      {"Fields", "",
       "Further values for frames, probes and lines: name = formula; or a ready name alone, such as vorticity."},
      "");
  Items statistics = read_items(
      section,
      {"Integrals", "", "Integrals over the domain, as columns of the history: name = formula; or a name alone."}, "");
  const Items minima = read_items(section, {"Minima", "", "The same for the least values at the nodes."}, "min_"),
              maxima = read_items(section, {"Maxima", "", "The same for the largest values."}, "max_");
  Items averages = read_items(section,
                              {"Averages", "",
                               "Time averages, for frames, probes and lines: name = formula; or a name alone, which "
                               "may be reynolds_stress or favre_stress."},
                              "mean_");
  expand_stresses(physics, parameters.definitions, averages, fields);
  add_usual_fields(physics, parameters.definitions, fields);
  result.n_integrals = static_cast<int>(statistics.size());
  result.n_minima = static_cast<int>(minima.size());
  for (const Items *more : {&minima, &maxima}) statistics.insert(statistics.end(), more->begin(), more->end());
  if (fields.empty() && statistics.empty() && averages.empty()) return;

  Compiler compiler(parameters, physics);
  compiler.define(fields, averages);
  result.averages = compiler.compile(averages, {}, true);
  result.fields = compiler.compile(fields, result.averages.columns, true);
  result.of_averages = compiler.compile(those_of_averages_alone(fields, compiler, result.averages.columns),
                                        result.averages.columns, true);
  result.statistics = compiler.compile(statistics, result.averages.columns, false);
}

}  // namespace crkfr
