#include "crkfr/axis/shares.h"

#include <map>

namespace crkfr {
namespace {

/// One cell.
class AxisCell {
 public:
  AxisCell(const Batches &all, const Element &reference, Batches::Place where)
      : batches(all), element(reference), place(where) {
    for (int node = 0; node < element.n_nodes; ++node)
      if (lane(batches.per_radius(place.batch, node), place.lane) == 0) nodes.push_back(node);
  }

  /// Row i says that the value at `nodes[i]` is minus the row's sum over the nodes that are not on the axis.
  Matrix conditions() const {
    const int count = static_cast<int>(nodes.size());
    Matrix rows(count, element.n_nodes);
    for (int i = 0; i < count; ++i)
      for (int d = 0; d < 2; ++d) {
        const int step = power(element.n, d), p = nodes[i] / step % element.n;
        // Where a cell touches the axis at a corner, a line that leads away from the radius would make this singular.
        const double slope = count == 1 && inward_slope(nodes[i], d) < 0 ? 0 : radial_slope(nodes[i], d);
        for (int q = 0; q < element.n; ++q) rows(i, nodes[i] + (q - p) * step) += slope * element.derivative(p, q);
      }
    eliminate(rows);
    return rows;
  }

  bool is_on_axis(int node) const { return std::count(nodes.begin(), nodes.end(), node) > 0; }

  /// The neighbour off the axis whose line is nearest to the radius.
  int next_to(int node) const {
    int best = -1;
    double steepest = -HUGE_VAL;
    for (int d = 0; d < 2; ++d) {
      const int next = node + inwards(node, d) * power(element.n, d);
      if (!is_on_axis(next) && inward_slope(node, d) > steepest) steepest = inward_slope(node, d), best = next;
    }
    return best;
  }

  std::vector<int> nodes;

 private:
  /// ∂ξ_d/∂r
  double radial_slope(int node, int d) const {
    return lane(batches.reference_gradient(place.batch, node, d)[1], place.lane);
  }
  /// The way into the cell along d, from a node on one of its faces. Else 0.
  int inwards(int node, int d) const {
    const int p = node / power(element.n, d) % element.n;
    return p == 0 ? 1 : p == element.degree ? -1 : 0;
  }
  double inward_slope(int node, int d) const { return inwards(node, d) * radial_slope(node, d); }

  /// Gauss and Jordan's method, until each row has one of the axis' nodes alone.
  void eliminate(Matrix &rows) const {
    for (int i = 0; i < rows.rows; ++i) {
      int pivot = i;
      for (int j = i; j < rows.rows; ++j)
        if (std::abs(rows(j, nodes[i])) > std::abs(rows(pivot, nodes[i]))) pivot = j;
      const double divisor = rows(pivot, nodes[i]);
      for (int q = 0; q < rows.columns; ++q) std::swap(rows(i, q), rows(pivot, q)), rows(i, q) /= divisor;
      for (int j = 0; j < rows.rows; ++j) {
        const double factor = j == i ? 0 : rows(j, nodes[i]);
        for (int q = 0; q < rows.columns; ++q) rows(j, q) -= factor * rows(i, q);
      }
    }
  }

  const Batches &batches;
  const Element &element;
  Batches::Place place;
};

}  // namespace

std::vector<AxisShare> axis_shares(const Batches &batches, const Element &element, int batch) {
  std::map<std::pair<int, int>, AxisShare> pairs;
  const auto pair = [&](int on_axis, int inner) -> AxisShare & {
    return pairs.try_emplace({on_axis, inner}, AxisShare{on_axis, inner}).first->second;
  };
  for (int l = 0; l < lanes; ++l) {
    const AxisCell cell(batches, element, {batch, l});
    const Matrix rows = cell.conditions();
    for (int i = 0; i < rows.rows; ++i) {
      const int node = cell.nodes[i], next = cell.next_to(node);
      lane(pair(node, next).first_order, l) = 1;
      // The next node takes what rounding leaves, so that the shares add up to 1.
      double left = 1;
      for (int inner = 0; inner < element.n_nodes; ++inner)
        if (inner != next && !cell.is_on_axis(inner) && std::abs(rows(i, inner)) > 1e-13)
          left -= lane(pair(node, inner).high_order, l) = static_cast<Real>(-rows(i, inner));
      lane(pair(node, next).high_order, l) = static_cast<Real>(left);
    }
  }
  std::vector<AxisShare> shares;
  shares.reserve(pairs.size());
  for (const auto &[nodes, share] : pairs) shares.push_back(share);
  return shares;
}

}  // namespace crkfr
