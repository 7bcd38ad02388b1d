#include "crkfr/batches/lane_order.h"

#include "crkfr/numerics/simd.h"

#include <map>
#include <numeric>

namespace crkfr {
namespace {

bool is_uniform_box(const Mesh &mesh) {
  for (int cell = 0; cell < mesh.n_own_cells(); ++cell)
    if (mesh.level(cell) != mesh.level(0)) return false;
  return mesh.coarse.is_box && mesh.n_own_cells() > 0;
}

using Cells = std::vector<int>;
/// A cell's layer, row and column in the box.
using Place = std::array<long, 3>;

std::vector<Place> places_in_box(const Mesh &mesh) {
  std::vector<Place> places(mesh.n_own_cells());
  for (int cell = 0; cell < mesh.n_own_cells(); ++cell) {
    const CellKey &key = mesh.cell(cell);
    const std::array<int, 3> tree = unravel(key.tree, mesh.coarse.grid);
    for (int d = 0; d < 3; ++d) places[cell][2 - d] = (long{tree[d]} << key.level) + key.position[d];
  }
  return places;
}

/// Groups sorted cells by where their layer (depth 1) or their row (depth 2) begins and ends.
std::map<std::pair<Place, Place>, Cells> by_extent(const Cells &cells, const std::vector<Place> &places, int depth) {
  std::map<std::pair<Place, Place>, Cells> groups;
  for (auto first = cells.begin(), end = first; first != cells.end(); first = end) {
    Place low = places[*first];
    end = std::find_if(first, cells.end(),
                       [&](int cell) { return !std::equal(low.begin(), low.begin() + depth, places[cell].begin()); });
    Place high = places[*(end - 1)];
    for (int d = 0; d < depth; ++d) low[d] = high[d] = 0;
    Cells &group = groups[{low, high}];
    group.insert(group.end(), first, end);
  }
  return groups;
}

/// A rank's stretch of the curve is seldom one rectangle, but it is a few. Each has its cells in rows, as on a page.
std::vector<Cells> find_rectangles(const Mesh &mesh) {
  const std::vector<Place> places = places_in_box(mesh);
  Cells rows(places.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::sort(rows.begin(), rows.end(), [&](int a, int b) { return places[a] < places[b]; });
  std::vector<Cells> rectangles;
  for (const auto &equal_rows : by_extent(rows, places, 2))
    for (auto &equal_layers : by_extent(equal_rows.second, places, 1))
      rectangles.push_back(std::move(equal_layers.second));
  return rectangles;
}

/// Each lane takes a band of each rectangle's rows. The cells that fill no batch come last.
Cells by_bands(const std::vector<Cells> &rectangles) {
  std::vector<std::array<int, lanes>> batches;
  Cells order, left_over;
  for (const Cells &rows : rectangles) {
    const int n_batches = static_cast<int>(rows.size()) / lanes, n = n_batches * lanes;
    for (int first = 0; first < n_batches; ++first) {
      auto &batch = batches.emplace_back();
      for (int l = 0; l < lanes; ++l) batch[l] = rows[first + l * n_batches];
    }
    left_over.insert(left_over.end(), rows.begin() + n, rows.end());
  }
  // The batches follow the curve. Row by row, a neighbour's traces would have left the cache.
  std::sort(batches.begin(), batches.end());
  for (const auto &batch : batches) order.insert(order.end(), batch.begin(), batch.end());
  order.insert(order.end(), left_over.begin(), left_over.end());
  return order;
}

/// How many faces of batches have one whole batch across them, lane for lane.
int count_whole_neighbours(const Mesh &mesh, const Cells &order) {
  const Connectivity &links = mesh.connectivity();
  std::vector<int> slots(links.cells.size(), no_cell);
  for (int slot = 0; slot < links.n_own; ++slot) slots[order[slot]] = slot;
  int count = 0;
  for (int first = 0; first + lanes <= links.n_own; first += lanes)
    for (int face = 0; face < links.n_faces; ++face) {
      const auto across = [&](int l) {
        const Link &link = links.link(order[first + l], face);
        return link.kind == Link::conforming ? slots[link.index] : no_cell;
      };
      bool is_whole = across(0) % lanes == 0;
      for (int l = 1; l < lanes && is_whole; ++l) is_whole = across(l) == across(0) + l;
      count += is_whole ? 1 : 0;
    }
  return count;
}

/// The length of the longest piece of the curve that starts at a cell and comes from halving its tree.
int block_length(const Mesh &mesh, int cell) {
  const CellKey &key = mesh.cell(cell);
  const int dim = mesh.coarse.dim, room = mesh.n_own_cells() - cell;
  int length = 1;
  for (int bit = 0; bit < dim * key.level && length <= room / 2; ++bit, length *= 2)
    if ((key.position[bit % dim] >> (bit / dim) & 1) != 0) break;
  return length;
}

/// Each lane takes an equal part of each block. Blocks too small for that come last.
std::vector<int> by_blocks(const Mesh &mesh) {
  std::vector<int> order, left_over;
  for (int start = 0, length = 0; start < mesh.n_own_cells(); start += length) {
    length = block_length(mesh, start);
    const int part = length / lanes;
    for (int i = 0; i < length; ++i) {
      if (part > 0)
        order.push_back(start + i % lanes * part + i / lanes);
      else
        left_over.push_back(start + i);
    }
  }
  order.insert(order.end(), left_over.begin(), left_over.end());
  return order;
}

Cells in_uniform_box(const Mesh &mesh) {
  const std::vector<Cells> rectangles = find_rectangles(mesh);
  if (rectangles.size() == 1) return by_bands(rectangles);
  // In 3D, bands in several rectangles keep so many traces waiting that a rank needs a quarter more memory.
  if (mesh.coarse.dim == 3) return by_blocks(mesh);
  // Thin rectangles make poor bands, and small trees poor blocks.
  const Cells bands = by_bands(rectangles), blocks = by_blocks(mesh);
  return count_whole_neighbours(mesh, blocks) > count_whole_neighbours(mesh, bands) ? blocks : bands;
}

/// Whether a batch of like cells from this one on is a block, whose neighbours across a face then lie in two batches.
bool begins_block(const Mesh &mesh, const std::vector<int> &kinds, int first) {
  if (block_length(mesh, first) < lanes) return false;
  for (int cell = first + 1; cell < first + lanes; ++cell)
    if (mesh.level(cell) != mesh.level(first) || mesh.step_level(cell) != mesh.step_level(first) ||
        kinds[cell] != kinds[first])
      return false;
  return true;
}

/// Between the blocks, a batch of each kind fills up along the curve, so that neighbours stay close in the order.
std::vector<int> by_levels_and_kinds(const Mesh &mesh, const std::vector<int> &kinds) {
  std::vector<int> order;
  const auto close = [&](std::vector<int> &batch) {
    if (!batch.empty()) batch.resize(lanes, no_cell);
    order.insert(order.end(), batch.begin(), batch.end());
    batch.clear();
  };
  std::array<std::vector<int>, 2> open;
  for (int level = 0; level <= mesh.top_step_level(); ++level) {
    for (int cell = 0; cell < mesh.n_own_cells(); ++cell) {
      if (mesh.step_level(cell) != level) continue;
      if (begins_block(mesh, kinds, cell)) {
        for (int l = 0; l < lanes; ++l) order.push_back(cell + l);
        cell += lanes - 1;
        continue;
      }
      std::vector<int> &batch = open[kinds[cell]];
      batch.push_back(cell);
      if (batch.size() == lanes) close(batch);
    }
    // The shortest steps are often those of a few cells. A batch's first cell tells its kind, and one of the first kind
    // may pass for the second, which changes its rounding.
    if (level < mesh.top_step_level() && open[0].size() + open[1].size() <= lanes) {
      open[1].insert(open[1].end(), open[0].begin(), open[0].end());
      open[0].clear();
    }
    for (std::vector<int> &batch : open) close(batch);
  }
  return order;
}

}  // namespace

std::vector<int> lane_order(const Mesh &mesh, const std::vector<int> &kinds) {
  const bool is_mixed = std::adjacent_find(kinds.begin(), kinds.end(), std::not_equal_to<>()) != kinds.end();
  if (mesh.top_step_level() > 0 || is_mixed || !is_uniform_box(mesh)) return by_levels_and_kinds(mesh, kinds);
  std::vector<int> order = in_uniform_box(mesh);
  order.resize(static_cast<std::size_t>(batches_for(mesh.n_own_cells())) * lanes, no_cell);
  return order;
}

}  // namespace crkfr
