#include "crkfr/input/state_sections.h"

#include "crkfr/input/formulas/point_formulas.h"
#include "crkfr/input/scheme_keys.h"

#include <algorithm>

namespace crkfr {

std::vector<Formula> read_initial_condition(Parameters &parameters, Case &result) {
  Section section(parameters, "Initial condition");
  const Physics &physics = *result.problem.physics;
  std::vector<Formula> formulas;
  formulas.reserve(physics.variables.size());
  for (int v = 0; v < physics.variables.size(); ++v)
    formulas.push_back(section.formula({physics.variables.primitive_names[v],
                                        physics.variables.required[v] ? Key::required : std::optional<std::string>("0"),
                                        "The primitive variables, as formulas in x, y, z, t."}));
  result.initial_state = point_formulas(parameters.definitions, formulas, physics.dim, {}, physics.variables.required);
  result.is_exact =
      section.flag({"Exact", "false", "Whether these formulas hold at all t. If so, errors are reported."});
  return formulas;
}

void read_sponge(Parameters &parameters, const std::vector<Formula> &initial_formulas, Problem &problem) {
  SchemeKeys keys(parameters, "Sponge", "the sponge", problem, initial_formulas);
  problem.sponge.strength =
      keys.formulas({{"Strength", "none", "The rate at which the flow relaxes to the sponge's state, in x, y, z."}});
  if (problem.sponge.strength && problem.sponge.strength->uses_time) throw keys.error("it cannot depend on t.");
  const std::string description = "The state to relax to, in x, y, z, t. None means the initial condition's formula.";
  if (problem.sponge.strength) {
    problem.sponge.state = keys.state(description);
    return;
  }
  for (const std::string &name : problem.physics->variables.primitive_names) {
    keys.section.read({name, "", description});
    keys.has_no_effect("without Sponge/Strength");
  }
}

void read_equilibrium(Parameters &parameters, Problem &problem) {
  Section section(parameters, "Equilibrium");
  const Variables &variables = problem.physics->variables;
  std::vector<Formula> formulas;
  for (const std::string &name : variables.primitive_names)
    formulas.push_back(section.formula({name, "",
                                        "A steady state that the scheme holds exactly, in x, y, z. If there is one, it "
                                        "needs its densities and pressures, and the rest is 0."}));
  if (std::all_of(formulas.begin(), formulas.end(), [](const Formula &formula) { return formula.text.empty(); }))
    return;
  for (int v = 0; v < variables.size(); ++v) {
    if (formulas[v].text.empty() && variables.required[v])
      throw bad_input(formulas[v].where + " is required in an equilibrium, but it is missing.");
    if (formulas[v].text.empty()) formulas[v].text = "0";
    if (Formulas(parameters.definitions, {formulas[v]}).dependence() & Formulas::on_time)
      throw bad_input(formulas[v].where + ": an equilibrium cannot depend on t.");
  }
  problem.equilibrium = point_formulas(parameters.definitions, formulas, problem.physics->dim, {}, variables.required);
}

void read_source(Parameters &parameters, Problem &problem) {
  Section section(parameters, "Source");
  const Variables &variables = problem.physics->variables;
  std::vector<Formula> formulas;
  for (const std::string &name : variables.conserved_names)
    formulas.push_back(section.formula(
        {name, "0", "The sources of the conserved variables, in x, y, z, t and the primitive variables."}));
  if (std::any_of(formulas.begin(), formulas.end(), [](const Formula &formula) { return formula.text != "0"; }))
    problem.forcing = point_formulas(parameters.definitions, formulas, problem.physics->dim, variables.primitive_names);
  if (problem.forcing) problem.formulas.push_back(problem.forcing);
  problem.forcing_is_stiff =
      section.flag({"Stiff", "false", "Whether an IMEX tableau treats these formulas implicitly."});
  if (!problem.forcing) section.has_no_effect("without a formula in this section");
  problem.forcing_is_stiff = problem.forcing_is_stiff && problem.forcing;
}

}  // namespace crkfr
