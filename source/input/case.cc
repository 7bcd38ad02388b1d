#include "crkfr/input/case.h"

#include "crkfr/input/adaptation_section.h"
#include "crkfr/input/boundary_sections.h"
#include "crkfr/input/coefficient.h"
#include "crkfr/input/memory_need.h"
#include "crkfr/input/ready_names.h"
#include "crkfr/input/run_sections.h"
#include "crkfr/input/state_sections.h"
#include "crkfr/input/tables/table_sections.h"
#include "crkfr/input/turbulence_section.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace crkfr {
namespace {

/// A body of revolution takes a system of three dimensions, and compiles it for the plane.
void revolve(Problem &problem) {
  problem.physics->dim = 2;
  std::string radial;
  for (const Variables::Placed &field : problem.physics->variables.fields)
    if (field.is_vector()) radial += fmt::format(", {}", field.place_of(1));
  problem.code->text += include_line("revolved");
  problem.code->type = fmt::format("Revolved<{}{}>", problem.code->type, radial);
}

void read_equations(Parameters &parameters, Section &equations, const SystemEntries &entries, int dim, Case &result) {
  const bool turns = parameters.is_axisymmetric;
  const auto entry = std::find_if(entries.begin(), entries.end(), [&](const SystemEntry &known) {
    return known.name == result.system_name && known.dim == (turns ? 3 : dim);
  });
  Problem &problem = result.problem;
  if (entry != entries.end()) entry->read(parameters, equations, problem);
  if (turns && (entry == entries.end() || !problem.code->built_in.empty()))
    throw bad_input(fmt::format("{}: this program has no version of {} for a body of revolution.",
                                parameters.at("Mesh", "Axisymmetric").where, in_quotes(result.system_name)));
  if (entry == entries.end())
    throw equations.error(fmt::format("this program has no {}D version of {}.", dim, in_quotes(result.system_name)));
  if (turns) revolve(problem);
  problem.formulas.assign(equations.laws.begin(), equations.laws.end());
  if (equations.laws.size() == 1) problem.code->law = equations.laws[0]->kernel_code();
  parameters.features.system = result.system_name;
  parameters.features.physics = problem.physics;
}

}  // namespace

template <>
std::vector<ObserverKinds::Kind> &ObserverKinds::kinds() {
  static std::vector<Kind> registered;
  return registered;
}

std::vector<std::string> system_names(const SystemEntries &entries) {
  std::vector<std::string> names;
  for (const SystemEntry &entry : entries)
    if (std::find(names.begin(), names.end(), entry.name) == names.end()) names.push_back(entry.name);
  return names;
}

Case read_case(Parameters &parameters, const SystemEntries &entries, int halvings) {
  read_definitions(parameters);

  if (is_single) parameters.features.turn_on("single precision", "");
  Case result;
  Problem &problem = result.problem;
  Section equations(parameters, "Equations");
  const std::vector<std::string> systems = system_names(entries);
  result.system_name = systems[equations.choice({"System", Key::required, "The equations to solve."}, systems)];
  MeshSection mesh(parameters, halvings);
  parameters.is_strip = mesh.is_strip();
  parameters.is_axisymmetric = mesh.is_axisymmetric();
  read_equations(parameters, equations, entries, mesh.dim(), result);
  std::vector<std::string> variables = input_names(problem.physics->variables);
  variables.insert(variables.end(), parameters.law_variables.begin(), parameters.law_variables.end());
  for (const auto &[name, formula] : ReadyNames(*problem.physics).formulas) variables.push_back(name);
  parameters.definitions.check_names(variables);

  read_eddy_model(parameters, problem);
  read_given(parameters, problem);
  const StateFormulas initial_formulas = read_initial_condition(parameters, result);
  read_disturbance(parameters, result);
  read_terms(parameters, initial_formulas, problem);
  read_equilibrium(parameters, problem);
  read_scheme(parameters, problem);

  const MemoryNeed memory(mesh, problem);
  memory.check(false);
  const BoundaryNames boundaries = read_boundary_names(parameters);
  result.mesh = mesh.build(boundaries);
  parameters.mesh_size = result.mesh.scale;
  read_boundaries(parameters, boundaries, result.mesh, initial_formulas, problem);

  result.adaptation = read_adaptation(parameters, problem, result.mesh, memory.capacity(true));
  if (result.adaptation.levels > 0)
    parameters.features.turn_on("adaptation", parameters.at("Adaptation", "Levels").where);
  memory.check(result.adaptation.levels > 0);
  read_time(parameters, result);
  result.output = read_output(parameters, result);
  for (const ObserverKinds::Kind &kind : ObserverKinds::kinds())
    result.observers.emplace_back(kind.name, kind.create(parameters, result));
  return result;
}

}  // namespace crkfr
