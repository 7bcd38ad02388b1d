#include "crkfr/start/earlier_run.h"

#include "crkfr/adaptation/subcell_transfer.h"
#include "crkfr/mesh/box.h"
#include "crkfr/start/same_mesh.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

std::vector<double> numbers_of(const Checkpoint &old, const std::string &name) {
  const FixedParameter *entry = old.find(name);
  return entry ? entry->numbers : std::vector<double>();
}

int halvings_of(const Checkpoint &old) {
  const std::vector<double> halvings = numbers_of(old, "Mesh/Halvings");
  return halvings.empty() ? 0 : static_cast<int>(std::clamp(halvings[0], 0., 16.));
}

/// Without its mapping.
std::optional<Box> box_of(const Checkpoint &old) {
  const std::vector<double> lower = numbers_of(old, "Mesh/Lower corner"), upper = numbers_of(old, "Mesh/Upper corner"),
                            cells = numbers_of(old, "Mesh/Cells");
  if (cells.empty() || cells.size() > 3 || lower.size() != cells.size() || upper.size() != cells.size())
    return std::nullopt;
  Box box;
  box.dim = static_cast<int>(cells.size());
  for (int d = 0; d < box.dim; ++d) {
    if (!(cells[d] >= 1 && cells[d] <= static_cast<double>(old.n_cells) && upper[d] > lower[d])) return std::nullopt;
    box.lower[d] = lower[d];
    box.upper[d] = upper[d];
    box.cells[d] = std::lround(cells[d]);
  }
  if (box.dim == 1) box.make_strip();
  for (int i = 0; i < halvings_of(old); ++i) box = box.halved();
  const double n_cells =
      static_cast<double>(box.cells[0]) * static_cast<double>(box.cells[1]) * static_cast<double>(box.cells[2]);
  return n_cells <= static_cast<double>(old.n_cells) ? std::optional(box) : std::nullopt;
}

bool has_trees_of(const Box &box, const CoarseMesh &mesh) {
  bool same = mesh.is_box && mesh.dim == box.dim && mesh.is_strip == box.is_strip;
  for (int d = 0; d < box.dim && same; ++d) same = mesh.grid[d] == box.cells[d] >> box.base_level();
  return same;
}

/// Whether the cells are all parts of the mesh, and have its volume.
bool fill(const std::vector<CellKey> &cells, const CoarseMesh &mesh) {
  double volume = 0;
  for (const CellKey &cell : cells) volume += mesh.has(cell) ? std::ldexp(1., -mesh.dim * cell.level) : HUGE_VAL;
  return std::abs(mpi::sum(volume) / mesh.n_trees() - 1) < 1e-9;
}

}  // namespace

EarlierRun::EarlierRun(const Case &given, const std::vector<FixedParameter> &fixed)
    : run(given), old(read_any_checkpoint(run.start_from.path, run.start_from.where)) {
  match_system(fixed);
  find_same_trees(fixed);
  if (!same_trees && !old.extras.points) recall_points();
}

Failure EarlierRun::refusal(const std::string &cause) const {
  return bad_input(
      fmt::format("{}: cannot start from '{}': {}", run.start_from.where, run.start_from.path.string(), cause));
}

void EarlierRun::match_system(const std::vector<FixedParameter> &fixed) {
  const FixedParameter *system = old.find("Equations/System");
  if (!system || folded(system->text) != folded(run.system_name))
    throw refusal("it is of the system " + in_quotes(system ? system->text : "") + ", not " +
                  in_quotes(run.system_name) + ".");
  const std::vector<std::string> names = run.problem.physics->variables.stored_names();
  const std::optional<Box> box = box_of(old);
  is_strip = box && box->is_strip;
  if (old.dim == 0) {
    const std::vector<double> degree = numbers_of(old, "Scheme/Degree");
    old.dim = box ? box->dim : run.mesh.dim;
    old.degree = degree.empty() ? 1 : static_cast<int>(std::clamp<double>(degree[0], 1, max_degree));
    old.variables = names;
    if (old.dim < run.mesh.dim && old.values_per_cell < static_cast<int>(names.size()) * power(old.degree + 1, old.dim))
      old.variables.erase(std::remove(old.variables.begin(), old.variables.end(), "m_z"), old.variables.end());
  }
  if (old.dim > run.mesh.dim) throw refusal("it is of a 3D run, and this one is 2D.");
  const FixedParameter *axis = old.find("Mesh/Axisymmetric");
  const bool was_revolved = axis && axis->text == "true";
  if (was_revolved && run.mesh.dim == 3) throw refusal("it is of a body of revolution, which is not turned into 3D.");
  if (was_revolved != run.mesh.is_axisymmetric)
    warnings.push_back(run.start_from.where + ": one of the two runs is axisymmetric, and the other is plane.");
  const int n_nodes = power(old.degree + 1, old.dim), n_old = static_cast<int>(old.variables.size());
  std::vector<int> sources;
  bool fits = n_old * n_nodes == old.values_per_cell;
  for (const std::string &name : names) {
    sources.push_back(
        static_cast<int>(std::find(old.variables.begin(), old.variables.end(), name) - old.variables.begin()));
    fits =
        fits && (sources.back() < n_old || ((old.dim < run.mesh.dim || (run.mesh.is_axisymmetric && !was_revolved)) &&
                                            name.find("_z") != std::string::npos));
  }
  if (!fits || n_old > static_cast<int>(names.size()))
    throw refusal("its variables are not those of this run, " + listed(names) + ".");
  if (old.variables != names) {
    std::vector<double> values;
    for (std::size_t first = 0; first < old.cells.values.size(); first += n_old)
      for (const int source : sources) values.push_back(source < n_old ? old.cells.values[first + source] : 0);
    old.cells.values = std::move(values);
    old.subcells = {};
  }
  add_working_variables(*run.problem.physics, old.cells.values);
  add_working_variables(*run.problem.physics, old.subcells.values);
  for (const FixedParameter &now : fixed)
    if (const FixedParameter *then = old.find(now.name);
        then && now.name == "Equations/Gamma" && !then->has_value_of(now))
      warnings.push_back(run.start_from.where +
                         ": that run had another Gamma. Its energy is kept, so its pressure changes.");
}

void EarlierRun::find_same_trees(const std::vector<FixedParameter> &fixed) {
  const std::optional<Box> box = box_of(old);
  bool same = box ? has_trees_of(*box, run.mesh) : !run.mesh.is_box && old.dim == run.mesh.dim;
  for (const FixedParameter &now : fixed)
    for (const char *key : {"Mesh/File", "Mesh/Lower corner", "Mesh/Upper corner", "Mesh/Mapping"})
      if (now.name == key) same = same && old.find(key) && old.find(key)->has_value_of(now);
  if (!same) return;
  CoarseMesh mesh = run.mesh;
  mesh.base_level = box ? box->base_level() : halvings_of(old);
  if (mesh.cartesian_widths)
    for (double &width : *mesh.cartesian_widths) width = std::ldexp(width, run.mesh.base_level - mesh.base_level);
  if (!fill(old.cells.keys, mesh)) throw refusal("its cells do not fill its mesh.");
  mesh.trees->fetch(old.cells.keys);
  // Other periodic sides can turn the trees of a file.
  if (old.extras.points && !lie_as_before(old, mesh)) return;
  same_trees = std::move(mesh);
}

void EarlierRun::recall_points() {
  const std::optional<Box> box = box_of(old);
  if (!box || !numbers_of(old, "Mesh/Mapping").empty())
    throw refusal(
        "it has format version 1, which does not hold a curved mesh. Run its case once with --resume --set "
        "'Time/Maximum steps=0', which writes it anew.");
  const CoarseMesh mesh = box_mesh(*box);
  if (box->dim != old.dim || !fill(old.cells.keys, mesh)) throw refusal("its cells do not fill its mesh.");
  const Element element(old.dim, old.degree);
  Geometry geometry(mesh, element);
  for (const CellKey &cell : old.cells.keys)
    for (const Coordinates &point : geometry.points(cell))
      old.points.insert(old.points.end(), point.begin(), point.begin() + old.dim);
}

BatchArray EarlierRun::state_on(const Discretisation &space) const {
  if (same_trees) return transfer_in_same_trees(old, *same_trees, space);
  Interpolated found = interpolate_from_other_mesh(old, is_strip, run.initial_state.get(), space);
  if (const std::string place = mpi::first_nonempty(found.uncovered_place); !place.empty())
    throw refusal("the point " + place +
                  " lies outside its mesh. Give the formulas of the Initial condition for such points.");
  if (const std::string fault = mpi::first_nonempty(run.initial_state ? run.initial_state->fault : ""); !fault.empty())
    throw bad_input(fault);
  coverage = found.coverage;
  return std::move(found.u);
}

CapturedCells EarlierRun::subcells_on(const Discretisation &space, BatchArray &u) const {
  if (!space.settings.has_subgrid() || !same_trees || same_trees->base_level != run.mesh.base_level ||
      old.degree != space.element.degree)
    return {};
  const CellValues subcells = redistribute(old.subcells, space.mesh.curve(), space.subcell_size());
  return transfer_subcells(subcells, redistribute(old.cells, space.mesh.curve(), space.state_size()), space, u);
}

void EarlierRun::report(Console &console) const {
  if (coverage.near > 0)
    console.line(fmt::format(
        "  start    {} nodes lie just outside the old mesh and take its nearest value; {} lie farther outside",
        coverage.near, coverage.far));
  for (const std::string &warning : warnings) console.warning(warning);
  if (coverage.far > 0)
    console.warning(fmt::format("{}: {} nodes lie outside that run's mesh, and take the formulas of this section.",
                                run.start_from.where, coverage.far));
}

}  // namespace crkfr
