#include "crkfr/input/state_sections.h"

#include "crkfr/input/formulas/point_formulas.h"
#include "crkfr/mesh/box.h"
#include "crkfr/support/text.h"

namespace crkfr {
namespace {

std::shared_ptr<PointFunction> state_function(const Parameters &parameters, const Physics &physics,
                                              const std::vector<Formula> &formulas) {
  return point_formulas(parameters.definitions, formulas, physics.dim, {}, physics.variables.required);
}

bool has_name(const std::vector<std::string> &names, const std::string &name) {
  return std::any_of(names.begin(), names.end(),
                     [&](const std::string &known) { return folded(known) == folded(name); });
}

void check_boundary_names(const ParameterFile &file, const CoarseMesh &mesh) {
  for (const Setting &section : file.sections) {
    const auto name = boundary_name(section.section);
    if (!name || has_name(mesh.boundary_names, *name)) continue;
    const std::string start = section.origin + ": " + section.section + ": ";
    if (mesh.is_box && has_name({box_sides.begin(), box_sides.begin() + 2 * mesh.dim}, *name))
      throw bad_input(start + "this side is periodic, so its condition would be ignored.");
    const bool any = !mesh.boundary_names.empty();
    throw bad_input(start + "the mesh has no boundary " + in_quotes(*name) + ". It has " + listed(mesh.boundary_names) +
                    "." + (any ? " Did you mean " + in_quotes(nearest(*name, mesh.boundary_names)) + "?" : ""));
  }
}

Boundary read_boundary(Parameters &parameters, const std::string &name, const Physics &physics,
                       const std::vector<Formula> &initial_formulas) {
  Section section(parameters, "Boundary " + name);
  const auto type = static_cast<BoundaryType>(
      section.choice({"Type", Key::required, "The condition, which each boundary that is not periodic needs."},
                     {"wall", "outflow", "state"}));
  if (type != BoundaryType::state) return {type, nullptr};
  std::vector<Formula> formulas = initial_formulas;
  for (int v = 0; v < physics.variables.size(); ++v) {
    const Formula own =
        section.formula({physics.variables.primitive_names[v], "",
                         "The state outside, in x, y, z, t. None means the initial condition's formula."});
    if (own.text.empty()) {
      section.latest().value = formulas[v].text;
      formulas[v].where += ", as used by the boundary " + in_quotes(name);
    } else {
      formulas[v] = own;
    }
  }
  return {type, state_function(parameters, physics, formulas)};
}

}  // namespace

std::vector<Formula> read_initial_condition(Parameters &parameters, Case &result) {
  Section section(parameters, "Initial condition");
  const Physics &physics = *result.problem.physics;
  std::vector<Formula> formulas;
  formulas.reserve(physics.variables.size());
  for (int v = 0; v < physics.variables.size(); ++v)
    formulas.push_back(section.formula({physics.variables.primitive_names[v],
                                        physics.variables.required[v] ? Key::required : std::optional<std::string>("0"),
                                        "The primitive variables, as formulas in x, y, z, t."}));
  result.initial_state = state_function(parameters, physics, formulas);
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
  problem.forcing_is_stiff =
      section.flag({"Stiff", "false", "Whether an IMEX tableau treats these formulas implicitly."});
}

std::optional<std::string> boundary_name(const std::string &section) {
  const std::string prefix = "boundary ";
  return starts_with(folded(section), prefix) ? std::optional(trimmed(section.substr(prefix.size()))) : std::nullopt;
}

std::vector<std::string> boundaries_named_in(const ParameterFile &file) {
  std::vector<std::string> names;
  for (const Setting &section : file.sections)
    if (const auto name = boundary_name(section.section)) names.push_back(*name);
  return names;
}

std::vector<Boundary> read_boundaries(Parameters &parameters, const CoarseMesh &mesh, const Physics &physics,
                                      const std::vector<Formula> &initial_formulas) {
  check_boundary_names(parameters.file, mesh);
  std::vector<Boundary> boundaries;
  for (const std::string &name : mesh.boundary_names) {
    if (!parameters.file.find("Boundary " + name, "Type"))
      throw bad_input(parameters.file.path.string() + ": the boundary " + in_quotes(name) + " has no condition. Add " +
                      in_quotes("subsection Boundary " + name) +
                      " with Type = wall, outflow or state, or make it periodic " +
                      (mesh.is_box ? "with Mesh/Periodic." : "in Gmsh."));
    boundaries.push_back(read_boundary(parameters, name, physics, initial_formulas));
  }
  return boundaries;
}

}  // namespace crkfr
