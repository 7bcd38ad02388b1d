#include "crkfr/input/scheme_keys.h"

#include "crkfr/discretisation/assembled.h"
#include "crkfr/formulas/list.h"
#include "crkfr/input/point_formulas.h"
#include "crkfr/support/text.h"

#include <algorithm>

namespace crkfr {

SchemeKeys::SchemeKeys(Parameters &all, const std::string &section_name, std::string user, Problem &target,
                       const StateFormulas &initial_formulas)
    : section(all, section_name),
      parameters(all),
      user_name(std::move(user)),
      problem(target),
      initial(initial_formulas) {}

bool SchemeKeys::has_default(const Key &key) {
  const std::string value = folded(section.read(key).value);
  return is_none(value) || value == folded(key.fallback.value_or(""));
}

std::shared_ptr<PointFunction> SchemeKeys::formulas(const std::vector<Key> &keys) { return read_formulas(keys, {}); }

std::shared_ptr<PointFunction> SchemeKeys::formulas_and_vector(const std::vector<Key> &keys, const Key &vector_key) {
  if (has_default(vector_key)) return read_formulas(keys, {});
  const Physics &physics = *problem.physics;
  const auto n_given =
      list_entries(replaced(section.latest().value, ";", ","), 3, parameters.definitions.tables).size();
  return read_formulas(keys, entries(n_given > 2 ? physics.n_directions : physics.dim));
}

bool SchemeKeys::add_composition(std::shared_ptr<PointFunction> &function) {
  const Composition composition(section, problem.physics->variables);
  if (!composition.is_given() || !function) return composition.is_given();
  function = joined(followed_by(function, composition.compile(parameters.definitions, problem.physics->dim)));
  return true;
}

std::shared_ptr<PointFunction> SchemeKeys::formula_list(const Key &key, int count) {
  return has_default(key) ? nullptr : read_formulas({}, entries(count));
}

std::shared_ptr<PointFunction> SchemeKeys::law_of_temperature(const Key &key) {
  if (parameters.definitions.find(GasLaw::temperature_name)) return nullptr;
  auto law =
      point_formulas(parameters.definitions, {section.formula(key)}, problem.physics->dim, {GasLaw::temperature_name});
  return law->uses_state ? joined(std::move(law)) : nullptr;
}

std::shared_ptr<PointFunction> SchemeKeys::initial_state() {
  return initial.missing() ? nullptr : initial.compile(parameters);
}

std::shared_ptr<PointFunction> SchemeKeys::joined(std::shared_ptr<PointFunction> function) {
  if (function->uses_time)
    parameters.features.turn_on("formulas in t", parameters.file.path.string() + ", " + user_name);
  return problem.formulas.emplace_back(std::move(function));
}

std::vector<Formula> SchemeKeys::entries(int count) const {
  std::vector<Formula> components;
  for (const std::string &entry :
       list_entries(replaced(section.latest().value, ";", ","), count, parameters.definitions.tables))
    components.push_back({entry, section.latest().where});
  if (static_cast<int>(components.size()) != count)
    throw section.count_error(components.size(), std::to_string(count) + " are");
  return components;
}

std::shared_ptr<PointFunction> SchemeKeys::read_formulas(const std::vector<Key> &keys,
                                                         const std::vector<Formula> &more) {
  std::vector<Formula> given;
  std::vector<bool> must_be_positive;
  for (const Key &key : keys) {
    given.push_back(key.name.empty() ? Formula{"0", ""} : section.formula(key));
    must_be_positive.push_back(key.range.lowest == 0 && key.range.excludes_lowest);
  }
  given.insert(given.end(), more.begin(), more.end());
  const bool none =
      std::all_of(given.begin(), given.end(), [](const Formula &formula) { return formula.text.empty(); });
  if (none) return nullptr;
  return joined(point_formulas(parameters.definitions, given, problem.physics->dim, {}, must_be_positive));
}

std::shared_ptr<PointFunction> SchemeKeys::state(const std::string &description) {
  StateFormulas given(section, *problem.physics, StateFormulas::keys(*problem.physics, description));
  given.fall_back_on(initial, section, user_name);
  if (const Formula *missing = given.missing())
    throw bad_input(missing->where + ": it needs a formula, since the Initial condition has none." + given.advice());
  return joined(given.compile(parameters));
}

void SchemeKeys::unused_state(const std::string &description, const std::string &reason) {
  for (const Key &key : StateFormulas::all_keys(*problem.physics, description)) {
    section.read(key);
    has_no_effect(reason);
  }
}

std::shared_ptr<PointFunction> SchemeKeys::rates(const std::string &description) {
  const std::vector<Formula> given = read_addends(section, problem.physics->variables.conserved_names, description);
  if (std::all_of(given.begin(), given.end(), is_zero)) return nullptr;
  return joined(in_the_state(given, parameters.definitions, *problem.physics, true));
}

}  // namespace crkfr
