#include "crkfr/subcells/grid.h"

#include <map>

namespace crkfr {
namespace {

/// The element's own rule is exact.
Matrix means_matrix(const Quadrature &line, int m) {
  const int n = static_cast<int>(line.points.size());
  Matrix means(m, n);
  for (int i = 0; i < m; ++i) {
    std::vector<double> points = line.points;
    for (double &x : points) x = (i + x) / m;
    const Matrix values = interpolation_matrix(line.points, points);
    for (int q = 0; q < n; ++q)
      for (int p = 0; p < n; ++p) means(i, p) += line.weights[q] * values(q, p);
  }
  return means;
}

/// The share of each subcell that lies in the stretch of each node.
Matrix spread_matrix(const Quadrature &line, int m) {
  Matrix spread(m, static_cast<int>(line.points.size()));
  double start = 0;
  for (int p = 0; p < spread.columns; start += line.weights[p++])
    for (int i = 0; i < m; ++i)
      spread(i, p) = std::max(0., std::min(m * (start + line.weights[p]), i + 1.) - std::max<double>(m * start, i));
  return spread;
}

Matrix pool_matrix(const Matrix &spread, const Quadrature &line) {
  Matrix pool = transposed(spread);
  for (int p = 0; p < pool.rows; ++p)
    for (int i = 0; i < pool.columns; ++i) pool(p, i) /= pool.columns * line.weights[p];
  return pool;
}

std::vector<double> centres_of(int m) {
  std::vector<double> centres(m);
  for (int i = 0; i < m; ++i) centres[i] = (i + 0.5) / m;
  return centres;
}

template <class Is>
std::vector<Mask> masks_of(int n_chunks, const Is &is) {
  std::vector<Mask> masks;
  for (int chunk = 0; chunk < n_chunks; ++chunk) {
    unsigned bits = 0;
    for (int l = 0; l < lanes; ++l) bits |= is(chunk * lanes + l) ? 1U << l : 0;
    masks.push_back(mask_of(bits));
  }
  return masks;
}

void add_face_maps(SubcellGrid &grid, int face) {
  const auto from_depth = [&](int depth) {
    return LaneMap(grid.n_face_chunks,
                   [&](int k) { return grid.subcell_at(face, std::min(k, grid.n_subfaces - 1), depth); });
  };
  grid.from_outer[face] = from_depth(0);
  grid.from_outer_pair[face] = from_depth(face % 2);
  grid.is_near[face] = masks_of(grid.n_chunks, [&](int i) {
    const int p = grid.index_along(i, direction_of(face));
    return (face % 2 == 0 ? p : grid.m - 1 - p) < 2;
  });
  std::vector<int> subfaces(grid.n_chunks * lanes, -1);
  for (int k = 0; k < grid.n_subfaces; ++k) subfaces[grid.subcell_at(face, k, 0)] = k;
  grid.to_outer[face] = LaneMap(grid.n_chunks, [&](int i) { return subfaces[i]; });
}

int nearest_node(const SubcellGrid &grid, int subcell) {
  const int n = grid.spread.columns;
  int node = 0;
  for (int d = 0; d < grid.dim; ++d) {
    const double *shares = grid.spread.data() + grid.index_along(subcell, d) * n;
    node += static_cast<int>(std::max_element(shares, shares + n) - shares) * power(n, d);
  }
  return node;
}

}  // namespace

FaceMatrix::FaceMatrix(const Matrix &line, int face_dim)
    : entries(power(line.columns, face_dim), batches_for(power(line.rows, face_dim))) {
  const int m = line.rows, n = line.columns;
  for (int node = 0; node < power(n, face_dim); ++node)
    for (int k = 0; k < power(m, face_dim); ++k)
      lane(entries[node][k / lanes], k % lanes) =
          static_cast<Real>(line(k % m, node % n) * (face_dim == 2 ? line(k / m, node / n) : 1));
}

/// As differences from the first node, so that a constant stays exact. The spare lanes get that node's values.
CRKFR_KERNEL void FaceMatrix::to_subfaces(ConstNodes nodal, int l, Nodes values) const {
  for (int chunk = 0; chunk < values.n_nodes(); ++chunk)
    for (int v = 0; v < values.width(); ++v) {
      const Simd first(lane(nodal[0][v], l));
      Simd sum(0.);
      for (int node = 1; node < nodal.n_nodes(); ++node)
        sum += entries[node][chunk] * (lane(nodal[node][v], l) - first);
      values[chunk][v] = first + sum;
    }
}

CRKFR_KERNEL void FaceMatrix::to_nodes(ConstNodes values, double factor, Nodes nodal, int l) const {
  for (int v = 0; v < nodal.width(); ++v) {
    const double first = lane(values[0][v], 0);
    for (int node = 0; node < nodal.n_nodes(); ++node) {
      Simd sum(0.);
      for (int chunk = 0; chunk < values.n_nodes(); ++chunk) sum += entries[node][chunk] * (values[chunk][v] - first);
      lane(nodal[node][v], l) = static_cast<Real>(factor * (first + sum_of_lanes(sum)));
    }
  }
}

const SubcellGrid &SubcellGrid::of(const Element &element) {
  static std::map<std::pair<int, int>, SubcellGrid> grids;
  return grids.try_emplace({element.dim, element.degree}, element).first->second;
}

SubcellGrid::SubcellGrid(const Element &element)
    : dim(element.dim),
      m(subcells_per_direction(element.degree)),
      n_subcells(power(m, dim)),
      n_chunks(batches_for(n_subcells)),
      n_subfaces(power(m, dim - 1)),
      n_face_chunks(batches_for(n_subfaces)),
      means(means_matrix(element.line, m)),
      fit(left_inverse(means)),
      spread(spread_matrix(element.line, m)),
      pool(pool_matrix(spread, element.line)),
      at_centres(interpolation_matrix(element.line.points, centres_of(m))),
      face_means(means, dim - 1),
      face_fit(transposed(fit), dim - 1),
      face_spread(spread, dim - 1),
      face_pool(transposed(pool), dim - 1),
      is_real(masks_of(n_chunks, [&](int i) { return i < n_subcells; })) {
  const std::vector<double> edges = equidistant_points(m + 1);
  for (int side = 0; side < 2; ++side)
    at_edges[side] = interpolation_matrix(element.line.points, {edges.begin() + side, edges.begin() + side + m});
  for (int d = 0; d < dim; ++d) {
    next[d] = LaneShift(power(m, d));
    previous[d] = LaneShift(-power(m, d));
    is_first[d] = masks_of(n_chunks, [&](int i) { return i >= n_subcells || index_along(i, d) == 0; });
    is_last[d] = masks_of(n_chunks, [&](int i) { return i >= n_subcells || index_along(i, d) == m - 1; });
  }
  for (int face = 0; face < element.n_faces; ++face) add_face_maps(*this, face);
  for (int orientation = 0; orientation < static_cast<int>(element.face_permutations.size()); ++orientation)
    from_neighbour.emplace_back(n_face_chunks,
                                [&](int k) { return reoriented_index(std::min(k, n_subfaces - 1), orientation, m); });
  for (int i = 0; i < n_chunks * lanes; ++i) nearest_nodes.push_back(nearest_node(*this, std::min(i, n_subcells - 1)));
}

int SubcellGrid::subcell_at(int face, int subface, int depth) const {
  return (face % 2 == 0 ? depth : m - 1 - depth) * power(m, direction_of(face)) +
         subface % m * power(m, tangent_of(face, 0)) + subface / m * power(m, tangent_of(face, 1));
}

void SubcellGrid::fill_spare_lanes(Nodes values) const {
  Simd *last = values[n_chunks - 1];
  for (int v = 0; v < values.width() && n_subcells % lanes != 0; ++v)
    last[v] = select(is_real.back(), last[v], Simd(lane(last[v], (n_subcells - 1) % lanes)));
}

void SubcellGrid::to_chunks(const std::vector<double> &values, Nodes chunks) {
  const int width = chunks.width(), count = static_cast<int>(values.size()) / width;
  for (int i = 0; i < chunks.n_nodes() * lanes; ++i)
    for (int v = 0; v < width; ++v)
      value_at(chunks, i, v) = static_cast<Real>(values[std::min(i, count - 1) * width + v]);
}

std::vector<double> SubcellGrid::from_chunks(ConstNodes chunks, int count) {
  std::vector<double> values;
  values.reserve(static_cast<std::size_t>(count) * chunks.width());
  for (int i = 0; i < count; ++i)
    for (int v = 0; v < chunks.width(); ++v) values.push_back(value_in(chunks, i, v));
  return values;
}

}  // namespace crkfr
