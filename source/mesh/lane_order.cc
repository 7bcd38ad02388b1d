#include "crkfr/mesh/lane_order.h"

#include "crkfr/numerics/simd.h"

#include <numeric>

namespace crkfr {
namespace {

bool is_uniform_box(const Mesh &mesh) {
  for (int cell = 0; cell < mesh.n_own_cells(); ++cell)
    if (mesh.level(cell) > 0) return false;
  return mesh.coarse.is_box && mesh.n_own_cells() > 0;
}

/// The cells in rows, as on a page, if they fill a rectangle. Otherwise none.
std::vector<int> in_rows(const Mesh &mesh) {
  std::vector<std::array<long, 3>> places(mesh.n_own_cells());
  for (int cell = 0; cell < mesh.n_own_cells(); ++cell) {
    const CellKey &key = mesh.cell(cell);
    const std::array<int, 3> tree = unravel(key.tree, mesh.coarse.grid);
    for (int d = 0; d < 3; ++d) places[cell][2 - d] = (long{tree[d]} << key.level) + key.position[d];
  }
  long n_in_rectangle = 1;
  for (int d = 0; d < 3; ++d) {
    const auto [low, high] =
        std::minmax_element(places.begin(), places.end(), [d](const auto &a, const auto &b) { return a[d] < b[d]; });
    n_in_rectangle *= (*high)[d] - (*low)[d] + 1;
  }
  if (n_in_rectangle != mesh.n_own_cells()) return {};
  std::vector<int> rows(places.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::sort(rows.begin(), rows.end(), [&](int a, int b) { return places[a] < places[b]; });
  return rows;
}

/// Each lane takes a band of rows.
std::vector<int> by_bands(const std::vector<int> &rows) {
  const int n = static_cast<int>(rows.size()), n_batches = batches_for(n);
  // The batches follow the curve. Row by row, a neighbour's traces would have left the cache.
  std::vector<int> firsts(n_batches), order;
  std::iota(firsts.begin(), firsts.end(), 0);
  std::sort(firsts.begin(), firsts.end(), [&](int a, int b) { return rows[a] < rows[b]; });
  for (const int first : firsts)
    for (int index = first; index < lanes * n_batches; index += n_batches)
      order.push_back(index < n ? rows[index] : no_cell);
  return order;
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

/// A batch of each kind fills up along the curve, so that neighbours stay close in the order.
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
      std::vector<int> &batch = open[kinds[cell]];
      batch.push_back(cell);
      if (batch.size() == lanes) close(batch);
    }
    for (std::vector<int> &batch : open) close(batch);
  }
  return order;
}

}  // namespace

std::vector<int> lane_order(const Mesh &mesh, const std::vector<int> &kinds) {
  const bool is_mixed = std::adjacent_find(kinds.begin(), kinds.end(), std::not_equal_to<>()) != kinds.end();
  if (mesh.top_step_level() > 0 || is_mixed) return by_levels_and_kinds(mesh, kinds);
  std::vector<int> order(mesh.n_own_cells());
  std::iota(order.begin(), order.end(), 0);
  if (is_uniform_box(mesh)) {
    const std::vector<int> rows = in_rows(mesh);
    order = rows.empty() ? by_blocks(mesh) : by_bands(rows);
  }
  order.resize(static_cast<std::size_t>(batches_for(mesh.n_own_cells())) * lanes, no_cell);
  return order;
}

}  // namespace crkfr
