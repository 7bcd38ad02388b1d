#include "crkfr/input/case.h"

#include "crkfr/input/adaptation_section.h"
#include "crkfr/input/boundary_sections.h"
#include "crkfr/input/mesh_section.h"
#include "crkfr/input/ready_names.h"
#include "crkfr/input/run_sections.h"
#include "crkfr/input/state_sections.h"
#include "crkfr/input/tables/table_sections.h"
#include "crkfr/support/machine.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace crkfr {
namespace {

std::shared_ptr<Physics> create_physics(Section &equations, const Registry &registry, const std::string &name,
                                        int dim) {
  const SystemEntry *candidate = nullptr;
  std::vector<int> variants;
  for (const SystemEntry &entry : registry)
    if (entry.name == name && entry.dim == dim) {
      candidate = &entry;
      variants.push_back(entry.variant);
    }
  if (!candidate) throw equations.error(fmt::format("this program has no {}D version of {}.", dim, in_quotes(name)));
  if (candidate->variant_key.empty()) return candidate->create(equations);

  const auto count =
      static_cast<int>(equations.list({candidate->variant_key, Key::required, candidate->variant_advice}).size());
  for (const SystemEntry &entry : registry)
    if (entry.name == name && entry.dim == dim && entry.variant == count) return entry.create(equations);
  throw equations.error(fmt::format("it has {} {}, but this program is built for {}. {}", count,
                                    count == 1 ? "entry" : "entries", fmt::join(variants, " or "),
                                    candidate->variant_advice));
}

/// The number of cells that the ranks have memory for. Throws if the mesh has more.
long cell_capacity(const MeshSection &mesh, const Problem &problem) {
  // deal.II's cells and our tables, as measured. Every rank has all trees.
  const double bytes_per_cell = 300 * mesh.dim(), bytes_per_tree = 400 * mesh.dim();
  const int n_copies = (problem.scheme.method == Method::rkfr ? 5 : 3) + (problem.equilibrium ? 5 : 0);
  const int per_node =
      n_copies * problem.physics->variables.size() + (mesh.is_curved() ? mesh.dim() * mesh.dim() + 1 : 0);
  const double per_cell = bytes_per_cell + 8. * per_node * power(problem.scheme.degree + 1, mesh.dim());
  const double available = memory_per_rank(), for_trees = bytes_per_tree * mesh.n_trees();
  // A rank numbers the faces of its cells with ints.
  const double capacity = std::min((available - for_trees) / per_cell, 1e8) * mpi::size();
  if (mesh.n_cells() > capacity || mesh.n_trees() > 1e8)
    throw bad_input(fmt::format(
        "{}: {:.4g} cells need about {:.3g} GB of memory per rank, but there are only {:.3g} GB. "
        "Use fewer cells, or more machines.",
        mesh.where(), mesh.n_cells(), (for_trees + per_cell * mesh.n_cells() / mpi::size()) / 1e9, available / 1e9));
  return static_cast<long>(capacity);
}

}  // namespace

std::vector<std::string> system_names(const Registry &registry) {
  std::vector<std::string> names;
  for (const SystemEntry &entry : registry)
    if (std::find(names.begin(), names.end(), entry.name) == names.end()) names.push_back(entry.name);
  return names;
}

Case read_case(Parameters &parameters, const Registry &registry, int halvings) {
  read_definitions(parameters);

  Case result;
  Problem &problem = result.problem;
  Section equations(parameters, "Equations");
  const std::vector<std::string> systems = system_names(registry);
  result.system_name = systems[equations.choice({"System", Key::required, "The equations to solve."}, systems)];
  const MeshSection mesh(parameters, halvings);
  parameters.is_strip = mesh.is_strip();
  problem.physics = create_physics(equations, registry, result.system_name, mesh.dim());
  for (const auto &law : equations.laws) problem.formulas.push_back(std::dynamic_pointer_cast<PointFunction>(law));
  std::vector<std::string> variables = input_names(problem.physics->variables);
  variables.insert(variables.end(), parameters.law_variables.begin(), parameters.law_variables.end());
  for (const auto &[name, formula] : ReadyNames(*problem.physics).formulas) variables.push_back(name);
  parameters.definitions.check_names(variables);

  const std::vector<Formula> initial_formulas = read_initial_condition(parameters, result);
  read_disturbance(parameters, result);
  read_source(parameters, problem);
  read_sponge(parameters, initial_formulas, problem);
  read_equilibrium(parameters, problem);
  read_scheme(parameters, result.system_name, problem);

  const long capacity = cell_capacity(mesh, problem);
  const BoundaryNames boundaries = read_boundary_names(parameters);
  result.mesh = mesh.build(boundaries);
  read_boundaries(parameters, boundaries, result.mesh, initial_formulas, problem);

  result.adaptation = read_adaptation(parameters, problem, result.mesh, capacity);
  read_time(parameters, result);
  result.output = read_output(parameters, result);
  problem.watched_boundaries = result.output.forces.boundaries;
  return result;
}

}  // namespace crkfr
