#include "crkfr/input/state_formulas.h"

#include "crkfr/discretisation/assembled.h"
#include "crkfr/discretisation/modelled_viscosity.h"
#include "crkfr/formula_systems/formula_system.h"
#include "crkfr/gases/thermodynamics.h"
#include "crkfr/input/point_formulas.h"
#include "crkfr/input/ready_names.h"

#include <algorithm>

namespace crkfr {

std::vector<Key> StateFormulas::keys(const Physics &physics, const std::string &description) {
  std::vector<Key> result;
  result.reserve(physics.variables.size());
  for (int v = 0; v < physics.variables.n_conserved(); ++v)
    result.push_back({physics.variables.primitive_names[v], "",
                      v == physics.variables.modelled_viscosity
                          ? description + " By default it is 3 times the kinematic viscosity."
                          : description});
  if (GasLaw::of(physics))
    result.push_back({GasLaw::temperature_name, "", "The temperature, in the place of rho or of p."});
  if (!physics.variables.species.empty())
    result.push_back({"rho", "", "A mixture's whole density, beside its composition."});
  return result;
}

std::vector<Key> StateFormulas::all_keys(const Physics &physics, const std::string &description) {
  std::vector<Key> result = keys(physics, description);
  for (const Key &key : Composition::keys(physics.variables)) result.push_back(key);
  return result;
}

StateFormulas::StateFormulas(Section &section, const Physics &system, const std::vector<Key> &state_keys)
    : composition(section, system.variables), physics(system), law(GasLaw::of(physics)), own_keys(state_keys) {
  for (const Key &key : own_keys) formulas.push_back(section.formula(key));
  refuse_surplus();
}

void StateFormulas::refuse_surplus() const {
  if (has_densities() && (composition.is_given() || has(density())))
    throw bad_input((composition.is_given() ? composition.where : formulas[density()].where) +
                    ": the species' densities are given too. Remove either.");
  if (n_thermal() == 3)
    throw bad_input(formulas[temperature()].where +
                    (has_densities() ? ": p is given too, and with the densities either fixes the other. Remove one."
                                     : ": rho and p are given too, and any two of these fix the third. Remove one."));
}

bool StateFormulas::has_densities() const {
  for (int k = 0; is_species(k); ++k)
    if (has(k) && !is_zero(formulas[k])) return true;
  return false;
}

bool StateFormulas::is_thermal(int key) const {
  return law && (key == density() || key == law->pressure || key == temperature());
}

int StateFormulas::n_thermal() const {
  return law ? (has(density()) || has_densities()) + has(law->pressure) + has(temperature()) : 0;
}

bool StateFormulas::is_empty() const {
  return !composition.is_given() &&
         std::all_of(formulas.begin(), formulas.end(), [](const Formula &formula) { return formula.text.empty(); });
}

void StateFormulas::fall_back_on(const StateFormulas &other, Section &section, const std::string &user) {
  const auto take = [&](int key) {
    if (has(key) || !other.has(key)) return;
    formulas[key] = {other.formulas[key].text, other.formulas[key].where + ", as used by " + user};
    section.read(own_keys[key]).value = formulas[key].text;
  };
  if (!composition.is_given() && !has_densities()) composition.adopt(other.composition, section);
  for (int v = 0; v < physics.variables.n_conserved(); ++v)
    if (!is_thermal(v) && !(is_species(v) && composition.is_given())) take(v);
  if (!law) return;
  for (const int key : {law->pressure, temperature(), density()})
    if (n_thermal() < 2) take(key);
  refuse_surplus();
}

void StateFormulas::fill_with_zeros() {
  for (int v = 0; v < physics.variables.n_conserved(); ++v)
    if (!has(v) && !physics.variables.required[v]) formulas[v].text = "0";
}

const Formula *StateFormulas::missing() const {
  for (int v = 0; v < physics.variables.n_conserved(); ++v)
    if (!has(v) && !(is_thermal(v) && n_thermal() == 2) && v != physics.variables.modelled_viscosity &&
        !(is_species(v) && composition.is_given()))
      return &formulas[v];
  if (is_species(0) && !composition.is_given() && !has_densities()) return &formulas[0];
  return law && n_thermal() < 2 ? &formulas[temperature()] : nullptr;
}

std::string StateFormulas::advice() const {
  if (is_species(0) && !composition.is_given() && !has_densities())
    return " Give the species' densities, or a Composition.";
  if (!law || n_thermal() == 2) return {};
  return has_densities() ? " Give p or T." : " Give any two of rho, p and T.";
}

std::shared_ptr<PointFunction> StateFormulas::compile(Parameters &parameters) const {
  if (const std::optional<int> modelled = physics.variables.modelled_viscosity; modelled && !has(*modelled)) {
    StateFormulas rest = *this;
    rest.formulas[*modelled].text = "0";
    return with_ambient_viscosity(physics, rest.compile(parameters));
  }
  std::vector<Formula> given(formulas.begin(), formulas.begin() + physics.variables.n_conserved());
  for (const Formula &field : given_formulas(parameters, physics.variables)) given.push_back(field);
  given.resize(physics.variables.size(), {"0", ""});
  if (composition.is_given()) return from_composition(parameters, given);
  const auto compiled = [&] {
    return point_formulas(with_given_fields(parameters, physics.variables), given, physics.dim, {},
                          physics.variables.required);
  };
  if (!law || !has(temperature())) return compiled();
  const int place = has(law->pressure) ? law->density : law->pressure;
  given[place] = formulas[temperature()];
  return law->state_from(compiled(), place, formulas[temperature()].where);
}

std::shared_ptr<PointFunction> StateFormulas::from_composition(Parameters &parameters,
                                                               std::vector<Formula> given) const {
  const int n = static_cast<int>(physics.variables.species.size()), size = physics.variables.size(),
            p = physics.energy_index().value_or(0);
  given.insert(given.end(), {formulas[temperature()], formulas[density()]});
  given.erase(given.begin(), given.begin() + n);
  std::vector<bool> is_positive(given.size(), false);
  for (int v = p; v < size + 2; ++v) {
    is_positive[v - n] = true;
    if (given[v - n].text.empty()) given[v - n].text = "1";
  }
  const auto rule = [&gas = *physics.gas, n, size, p, lacks_density = !has(density()), lacks_pressure = !has(p)](
                        const Simd *parts, const Simd *, Simd *w) {
    std::copy_n(parts, size, w);
    for (int k = 0; k < n; ++k) w[k] *= parts[size + 1];
    if (lacks_density) gas.set_temperature(w, parts[size]);
    if (lacks_pressure) w[p] = gas.pressure_at(w, parts[size]);
    return !all_lanes();
  };
  return assembled({composition.compile(parameters.definitions, physics.dim),
                    point_formulas(parameters.definitions, given, physics.dim, {}, is_positive)},
                   {rule, size}, physics.dim);
}

std::vector<Formula> given_formulas(Parameters &parameters, const Variables &variables) {
  if (parameters.formula_system) return parameters.formula_system->given;
  Section section(parameters, "Given");
  const std::vector<std::string> &names = variables.primitive_names;
  return read_addends(section, {names.begin() + variables.n_conserved(), names.end()},
                      "The fields that the system reads but does not evolve, in x, y, z, t.");
}

Definitions with_given_fields(Parameters &parameters, const Variables &variables) {
  Definitions definitions = parameters.definitions;
  int v = variables.n_conserved();
  for (const Formula &formula : given_formulas(parameters, variables))
    if (const std::string &name = variables.primitive_names[v++]; !definitions.find(name))
      definitions.add(name, formula);
  return definitions;
}

std::vector<Formula> read_addends(Section &section, const std::vector<std::string> &keys,
                                  const std::string &description) {
  std::vector<Formula> formulas(keys.size());
  std::transform(keys.begin(), keys.end(), formulas.begin(), [&](const std::string &name) {
    return section.formula({name, "0", description});
  });
  return formulas;
}

std::shared_ptr<PointFunction> in_the_state(std::vector<Formula> formulas, const Definitions &definitions,
                                            const Physics &physics, bool with_gradients) {
  const std::optional<GasLaw> law = GasLaw::of(physics);
  formulas.resize(std::max<std::size_t>(formulas.size(), physics.variables.size()), {"0", ""});
  std::vector<std::string> names = input_names(physics.variables);
  const auto derivatives = names.begin() + physics.variables.size(), end = derivatives + 3L * physics.variables.size();
  const bool uses_gradients =
      with_gradients && std::any_of(formulas.begin(), formulas.end(), [&](const Formula &formula) {
        const std::vector<std::string> used = definitions.names_behind(formula);
        return std::find_first_of(used.begin(), used.end(), derivatives, end) != used.end();
      });
  names.resize(uses_gradients ? end - names.begin() : physics.variables.n_named());
  auto function = point_formulas(law ? law->with_ready_names(definitions) : definitions, formulas, physics.dim, names);
  function->uses_gradients = uses_gradients;
  return function;
}

}  // namespace crkfr
