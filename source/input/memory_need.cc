#include "crkfr/input/memory_need.h"

#include "crkfr/steady/krylov.h"
#include "crkfr/support/machine.h"
#include "crkfr/support/mpi.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

// Trees, and the faces of a rank's cells, are numbered with ints.
constexpr double max_trees = 2e9, max_cells_per_rank = 1e8;

double bytes_per_cell(const MeshSection &mesh, const Problem &problem) {
  // deal.II's cells and our tables, as measured.
  const double for_tables = 300 * mesh.dim();
  const int n_copies = (problem.scheme.method == Method::rkfr ? 5 : 3) + (problem.equilibrium ? 5 : 0);
  const int per_node =
      n_copies * problem.physics->variables.size() + (mesh.is_curved() ? mesh.dim() * mesh.dim() + 1 : 0);
  // The steady solver's matrix, with the factors of each cell's block, and the vectors of GMRES.
  const double unknowns = problem.physics->variables.size() * power(problem.scheme.degree + 1, mesh.dim());
  const double per_unknown = 36 * unknowns + sizeof(double) * Krylov::most_iterations_by_cell;
  const double for_matrix = problem.scheme.method == Method::steady ? per_unknown * unknowns : 0;
  return for_tables + for_matrix + double{sizeof(Real)} * per_node * power(problem.scheme.degree + 1, mesh.dim());
}

}  // namespace

MemoryNeed::MemoryNeed(const MeshSection &mesh_section, const Problem &problem)
    : mesh(mesh_section), available(memory_per_rank()), per_cell(bytes_per_cell(mesh, problem)) {}

double MemoryNeed::for_trees(bool adapts) const { return adapts ? 400 * mesh.dim() * mesh.n_trees() : 0; }

long MemoryNeed::capacity(bool adapts) const {
  return static_cast<long>(std::clamp((available - for_trees(adapts)) / per_cell, 0., max_cells_per_rank) *
                           mpi::size());
}

void MemoryNeed::check(bool adapts) const {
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

}  // namespace crkfr
