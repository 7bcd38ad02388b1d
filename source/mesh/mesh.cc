#include "crkfr/mesh/mesh.h"

#include <algorithm>
#include <optional>

namespace crkfr {

Mesh::Mesh(const CoarseMesh &coarse_mesh, bool needs_p4est)
    : coarse(coarse_mesh),
      is_on_p4est(needs_p4est || coarse.n_trees() <= max_replicated_trees),
      forest(is_on_p4est ? Forest::on_p4est(coarse) : Forest::fully_distributed(coarse)),
      cell_curve(coarse.dim, forest->tree_order()),
      home_curve(cell_curve) {
  connect();
}

void Mesh::require_p4est() {
  if (std::exchange(is_on_p4est, true)) return;
  forest = Forest::on_p4est(coarse);
  cell_curve = Curve(coarse.dim, forest->tree_order());
  connect();
}

void Mesh::connect() {
  std::vector<CellKey> cells = forest->own_cells();
  cell_curve.partition(cells);
  total_cells = static_cast<long>(mpi::sum(static_cast<double>(cells.size())));
  links = std::make_unique<Connectivity>(coarse, cell_curve, std::move(cells));
  home_curve = cell_curve;
  step_levels.clear();
  dealt_loads.clear();
  grouped = false;
  level_counts = {total_cells};
}

/// From a number per own cell to one per own cell of the forest.
std::vector<TaggedCell> Mesh::in_forest(const std::vector<int> &tags, const std::vector<int> &loads) const {
  std::vector<TaggedCell> cells(n_own_cells());
  for (int index = 0; index < n_own_cells(); ++index)
    cells[index] = {cell(index), tags[index], loads.empty() ? 1 : loads[index]};
  return !grouped || mpi::size() == 1 ? cells : send_to_owners(cells, home_curve);
}

bool Mesh::can_group(std::vector<int> levels) const {
  links->share(levels);
  bool fits = true;
  for (int index = 0; index < n_own_cells(); ++index)
    for (int face = 0; face < links->n_faces; ++face) {
      std::optional<int> across;
      links->for_each_neighbour(index, face, [&](int neighbour, int) {
        fits = fits && std::abs(levels[neighbour] - levels[index]) <= 1 &&
               levels[neighbour] == across.value_or(levels[neighbour]);
        across = levels[neighbour];
      });
    }
  return !mpi::any(!fits);
}

long Mesh::cell_steps(int depth) const {
  long sum = 0;
  for (int level = 0; level <= top_step_level(); ++level) sum += level_counts[level] << std::max(depth - level, 0);
  return sum;
}

void Mesh::group(const std::vector<int> &levels, const std::vector<int> &loads) {
  std::vector<double> counts(max_step_level + 1, 0.);
  for (int index = 0; index < n_own_cells(); ++index) ++counts[levels[index]];
  counts = mpi::sum(counts);
  while (counts.back() == 0) counts.pop_back();
  const bool has_loads = mpi::any(std::any_of(loads.begin(), loads.end(), [](int load) { return load != 1; }));
  if (counts.size() == 1 && !has_loads) return connect();

  std::vector<TaggedCell> cells = in_forest(levels, loads);
  grouped = true;
  level_counts.assign(counts.begin(), counts.end());
  if (mpi::size() > 1) cells = deal_by_tag(cells, top_step_level() + 1, home_curve, coarse.base_level);
  std::vector<CellKey> keys;
  step_levels.clear();
  dealt_loads.clear();
  for (const TaggedCell &entry : cells) {
    keys.push_back(entry.key);
    step_levels.push_back(entry.tag);
    dealt_loads.push_back(entry.load);
  }
  if (mpi::size() == 1) return;
  cell_curve.partition(keys);
  links = std::make_unique<Connectivity>(coarse, cell_curve, std::move(keys));
  links->share(step_levels);
}

void Mesh::keep_whole_families(std::vector<Change> &wishes) const {
  // A whole family lies on one rank, but what follows a first child there need not be its siblings.
  const int n_children = 1 << coarse.dim;
  for (int first = 0; first < n_own_cells(); ++first) {
    if (wishes[first] != Change::coarsen) continue;
    bool whole = level(first) > 0 && cell(first).child_number() == 0 && first + n_children <= n_own_cells();
    for (int sibling = first; whole && sibling < first + n_children; ++sibling)
      whole = wishes[sibling] == Change::coarsen &&
              cell(sibling) == cell(first).ancestor(cell(first).level - 1).child(sibling - first);
    if (whole)
      first += n_children - 1;
    else
      wishes[first] = Change::keep;
  }
}

bool Mesh::adapt(std::vector<Change> wishes) {
  keep_whole_families(wishes);
  if (!mpi::any(std::any_of(wishes.begin(), wishes.end(), [](Change wish) { return wish != Change::keep; })))
    return false;
  std::vector<int> tags(n_own_cells());
  std::transform(wishes.begin(), wishes.end(), tags.begin(), [](Change wish) { return static_cast<int>(wish); });
  const bool was_grouped = grouped;
  std::vector<CellKey> before;
  wishes.clear();
  for (const TaggedCell &entry : in_forest(tags)) {
    before.push_back(entry.key);
    wishes.push_back(static_cast<Change>(entry.tag));
  }
  // More rounds are needed only to balance the levels across periodic faces.
  do {
    forest->adapt(wishes);
    connect();
    wishes.assign(n_own_cells(), Change::keep);
    for (const int index : links->too_coarse) wishes[index] = Change::refine;
  } while (mpi::any(!links->too_coarse.empty()));
  return was_grouped || mpi::any(own_cells() != before);
}

}  // namespace crkfr
