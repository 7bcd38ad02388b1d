#include "crkfr/input/state_sections.h"

#include "crkfr/input/formulas/point_formulas.h"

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
