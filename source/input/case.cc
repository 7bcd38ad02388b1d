#include "crkfr/input/case.h"

#include "crkfr/gases/thermodynamics.h"
#include "crkfr/input/medium.h"
#include "crkfr/input/mesh_section.h"
#include "crkfr/input/point_formulas.h"
#include "crkfr/input/ready_names.h"
#include "crkfr/input/sections.h"
#include "crkfr/input/tables/table_sections.h"
#include "crkfr/input/turbulence_model.h"
#include "crkfr/steady/preconditioner.h"
#include "crkfr/support/machine.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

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
  parameters.features.system = result.system_name;
  parameters.features.physics = problem.physics;
  if (is_single && parameters.features.is_for_this_program)
    parameters.features.turn_on("single precision", parameters.at("Equations", "System").where);
  if (problem.physics->reactions)
    parameters.features.turn_on("reactions", parameters.at("Equations", "Mechanism").where);
  if (problem.physics->fluid && !problem.physics->gas) problem.physics->gas = ideal_gases(*problem.physics);
  problem.formulas.assign(equations.laws.begin(), equations.laws.end());
  read_turbulence_model(parameters, problem);
  if (turns) revolve(problem);
  if (equations.laws.size() == 1) problem.code->law = equations.laws[0]->kernel_code();
  if (equations.medium.empty()) return;
  problem.medium =
      problem.formulas.emplace_back(medium_from(equations.medium, parameters.definitions, *problem.physics));
  problem.code->law += problem.medium->kernel_code(problem.medium_input);
}

// Trees, and the faces of a rank's cells, are numbered with ints.
constexpr double max_trees = 2e9, max_cells_per_rank = 1e8;

double bytes_per_cell(const MeshSection &mesh, const Problem &problem) {
  // deal.II's cells and our tables, as measured.
  const double for_tables = 300 * mesh.dim();
  const int n_copies = (problem.scheme.method == Method::rkfr ? 5 : 3) + (problem.equilibrium ? 5 : 0);
  const int per_node =
      n_copies * problem.physics->variables.size() + (mesh.is_curved() ? mesh.dim() * mesh.dim() + 1 : 0);
  const SystemSize system = {mesh.dim(), problem.scheme.degree, problem.physics->variables.n_conserved(),
                             mesh.n_cells()};
  const double for_matrix = problem.scheme.method == Method::steady ? system.bytes_per_cell() : 0;
  return for_tables + for_matrix + double{sizeof(Real)} * per_node * power(problem.scheme.degree + 1, mesh.dim());
}

/// Whether a mesh fits in the ranks' memory.
class MemoryNeed {
 public:
  /// Collective.
  MemoryNeed(const MeshSection &mesh_section, const Problem &problem)
      : mesh(mesh_section), available(memory_per_rank()), per_cell(bytes_per_cell(mesh, problem)) {}

  /// The number of cells that the ranks have memory for. With adaptation, each rank also has all trees.
  long capacity(bool adapts) const {
    return static_cast<long>(std::clamp((available - for_trees(adapts)) / per_cell, 0., max_cells_per_rank) *
                             mpi::size());
  }

  /// Throws if the mesh has more.
  void check(bool adapts) const {
    const char *fewer_trees = "Use a coarser mesh with Mesh/Halvings";
    if (for_trees(adapts) > available / 2 && mesh.n_cells() > static_cast<double>(capacity(adapts)))
      throw bad_input(
          fmt::format("{}: with adaptation, each rank needs about {:.3g} GB for the mesh's {:.4g} coarse cells alone, "
                      "and has {:.3g} GB. "
                      "{}, or fewer ranks per machine, or no adaptation.",
                      mesh.where(), for_trees(adapts) / 1e9, mesh.n_trees(), available / 1e9, fewer_trees));
    if (mesh.n_cells() > static_cast<double>(capacity(adapts)))
      throw bad_input(
          fmt::format("{}: {:.4g} cells need about {:.3g} GB of memory per rank, but there are only {:.3g} GB. "
                      "Use fewer cells, or more machines.",
                      mesh.where(), mesh.n_cells(), (for_trees(adapts) + per_cell * mesh.n_cells() / mpi::size()) / 1e9,
                      available / 1e9));
    if (mesh.n_trees() > max_trees)
      throw bad_input(fmt::format("{}: the limit is {:.0e} coarse cells. {}.", mesh.where(), max_trees, fewer_trees));
  }

 private:
  double for_trees(bool adapts) const { return adapts ? 400 * mesh.dim() * mesh.n_trees() : 0; }

  const MeshSection &mesh;
  double available, per_cell;
};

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

  Case result;
  Problem &problem = result.problem;
  Section equations(parameters, "Equations");
  const std::vector<std::string> systems = system_names(entries);
  result.system_name = systems[equations.choice({"System", Key::required, "The equations to solve."}, systems)];
  MeshSection mesh(parameters, halvings);
  parameters.is_strip = mesh.is_strip();
  parameters.is_axisymmetric = mesh.is_axisymmetric;
  read_equations(parameters, equations, entries, mesh.dim(), result);
  std::vector<std::string> variables = input_names(problem.physics->variables);
  variables.insert(variables.end(), parameters.law_variables.begin(), parameters.law_variables.end());
  for (const auto &[name, formula] : ReadyNames(*problem.physics).formulas) variables.push_back(name);
  parameters.definitions.check_names(variables);

  read_given(parameters, problem);
  const StateFormulas initial_formulas = read_initial_condition(parameters, result);
  read_disturbance(parameters, result);
  read_terms(parameters, initial_formulas, problem);
  read_equilibrium(parameters, problem);
  read_scheme(parameters, problem);
  refuse_moving_fields(parameters, problem);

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
