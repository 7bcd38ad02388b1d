#include "crkfr/input/state_sections.h"

#include "crkfr/input/formulas/point_formulas.h"
#include "crkfr/input/scheme_keys.h"
#include "crkfr/support/mpi.h"

#include <algorithm>

namespace crkfr {
namespace {

/// A formula for each of the keys, which may use the primitive variables.
std::shared_ptr<PointFunction> unless_all_zero(Section &section, const std::vector<std::string> &keys,
                                               const std::string &description, const Parameters &parameters,
                                               const Physics &physics) {
  std::vector<Formula> formulas(keys.size());
  std::transform(keys.begin(), keys.end(), formulas.begin(), [&](const std::string &name) {
    return section.formula({name, "0", description});
  });
  if (std::all_of(formulas.begin(), formulas.end(), [](const Formula &formula) { return formula.text == "0"; }))
    return nullptr;
  formulas.resize(physics.variables.size(), {"0", ""});
  return point_formulas(parameters.definitions, formulas, physics.dim, physics.variables.primitive_names);
}

}  // namespace

std::vector<Formula> read_initial_condition(Parameters &parameters, Case &result) {
  Section section(parameters, "Initial condition");
  const Physics &physics = *result.problem.physics;
  const bool has_from = parameters.file.find("Initial condition", "From") &&
                        !is_none(parameters.file.find("Initial condition", "From")->value);
  std::vector<Formula> formulas;
  const Formula *missing = nullptr;
  formulas.reserve(physics.variables.size());
  for (int v = 0; v < physics.variables.n_named(); ++v) {
    const auto if_required = has_from ? std::optional<std::string>("") : Key::required;
    formulas.push_back(
        section.formula({physics.variables.primitive_names[v], physics.variables.required[v] ? if_required : "0",
                         "The primitive variables, as formulas in x, y, z, t."}));
    if (formulas.back().text.empty() && has_from && !missing) missing = &formulas.back();
  }
  formulas.resize(physics.variables.size(), {"0", ""});
  if (!missing)
    result.initial_state =
        point_formulas(parameters.definitions, formulas, physics.dim, {}, physics.variables.required);
  result.is_exact =
      section.flag({"Exact", "false", "Whether these formulas hold at all t. If so, errors are reported."});
  if (result.is_exact && missing)
    throw bad_input(missing->where + " is required for an exact solution, but it is missing.");

  Path &from = result.start_from.path;
  from = section.input_path({"From", "",
                             "A checkpoint of this system, or its folder, to start from at t = 0. The formulas then "
                             "serve only outside its mesh."});
  result.start_from.where = section.latest().where;
  std::error_code ignored;
  if (has_from && mpi::any(std::filesystem::is_directory(from, ignored))) from /= "checkpoint.crkfr";
  return formulas;
}

void read_disturbance(Parameters &parameters, Case &result) {
  Section section(parameters, "Disturbance");
  const Physics &physics = *result.problem.physics;
  result.disturbance = unless_all_zero(
      section, physics.variables.primitive_names,
      "What is added to the primitive variables at the start, in x, y, z and those variables.", parameters, physics);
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
  formulas.resize(variables.size());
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
  problem.forcing =
      unless_all_zero(section, variables.conserved_names,
                      "The sources of the conserved variables, in x, y, z, t and the primitive variables.", parameters,
                      *problem.physics);
  if (problem.forcing) problem.formulas.push_back(problem.forcing);
  problem.forcing_is_stiff =
      section.flag({"Stiff", "false", "Whether an IMEX tableau treats these formulas implicitly."});
  if (!problem.forcing) section.has_no_effect("without a formula in this section");
  problem.forcing_is_stiff = problem.forcing_is_stiff && problem.forcing;
}

}  // namespace crkfr
