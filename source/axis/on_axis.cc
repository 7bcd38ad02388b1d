// A node on the axis of a body of revolution has no volume, and so no equation. Its values follow from the other nodes
// of its cell: a scalar has no slope across the axis. What the scheme gives that node goes to those others in the same
// shares, so that nothing is lost.
#include "crkfr/terms/terms.h"

#include <map>

namespace crkfr {
namespace {

/// How much a node on the axis takes of another. It is 0 in the lanes that have no such pair.
struct AxisShare {
  int on_axis, inner;
  Simd high_order = Simd(0.);
  /// 1 for the next node, which stands in for it among the subcells.
  Simd first_order = Simd(0.);
};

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

/// In the order of the nodes on the axis. There are none for a batch that does not touch the axis.
std::map<std::pair<int, int>, AxisShare> axis_shares(const Batches &batches, const Element &element, int batch) {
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
  return pairs;
}

class OnAxis final : public StageTerm {
 public:
  explicit OnAxis(const Discretisation &discretisation)
      : space(discretisation), cells(space.batches.size()), departure(space.new_batch()) {
    for (int batch = 0; batch < space.batches.size(); ++batch) find_nodes(batch);
    const Variables &variables = space.physics.variables;
    for (int v = 0; v < space.n_variables - variables.n_given(); ++v) evolved.push_back(v);
    even = evolved;
    for (const Variables::Placed &field : variables.fields)
      if (const auto radial = std::find(even.begin(), even.end(), field.place_of(1)); field.is_vector())
        even.erase(radial, radial + 2);
  }

  void add(const Stage &stage, Prediction &) override {
    hand_over(stage.batch, &Share::high_order_rate, stage.rate);
    follow(stage.batch, Simd(0.), stage.rate, stage.rate);
  }

  void correct(int batch, const FacePairs &, const Simd &blending, Nodes rate) override {
    if (cells[batch].nodes.empty()) return;
    cells[batch].blending = blending;
    hand_over(batch, &Share::high_order_rate, rate);
  }

  /// The rate takes the node to the value that it should have at the step's end.
  void finish(int batch, ConstNodes u, double dt, Nodes rate) override {
    if (cells[batch].nodes.empty()) return;
    if (any(cells[batch].blending > Simd(0.))) hand_over(batch, &Share::first_order_rate, rate);
    const Simd per_time = dt > 0 ? Simd(1 / dt) : frequency(batch, u);
    const ConstNodes from = space.equilibrium.empty() ? u : departure;
    if (!space.equilibrium.empty()) add_scaled(u, Simd(-1.), space.equilibrium[batch], departure);
    for (const Node &node : cells[batch].nodes)
      for (const int v : evolved)
        rate[node.index][v] = select(node.is_on_axis, -per_time * from[node.index][v], rate[node.index][v]);
    add_scaled(rate, per_time, from, departure);
    follow(batch, cells[batch].blending, departure, rate);
  }

  void measure(int batch, ConstNodes, CellSpeeds &speeds) override {
    const Simd factor = space.batches.narrowing(batch);
    speeds.frequency *= factor;
    speeds.flow_frequency *= factor;
    speeds.diffusion *= factor * factor;
  }

 private:
  struct Share : AxisShare {
    /// The shares, times the ratio of the two nodes' volumes.
    Simd high_order_rate, first_order_rate;
  };
  struct Node {
    int index;
    Mask is_on_axis;
    std::vector<Share> shares;
  };
  struct Cells {
    std::vector<Node> nodes;
    Simd blending = Simd(0.);
  };

  void find_nodes(int batch) {
    const auto volume = [&](int node) { return space.element.weights[node] * space.batches.jacobian(batch, node); };
    std::vector<Node> &nodes = cells[batch].nodes;
    for (const auto &[ends, share] : axis_shares(space.batches, space.element, batch)) {
      if (nodes.empty() || nodes.back().index != share.on_axis)
        nodes.push_back({share.on_axis, space.batches.radii(batch)[share.on_axis] == Simd(0.), {}});
      const Simd ratio = volume(share.on_axis) / volume(share.inner);
      nodes.back().shares.push_back({share, ratio * share.high_order, ratio * share.first_order});
    }
  }

  /// Moves the weighted rates of the even variables off the axis, and leaves it none.
  void hand_over(int batch, Simd Share::*kind, Nodes rate) const {
    for (const Node &node : cells[batch].nodes) {
      Simd *own = rate[node.index];
      for (const int v : even) {
        const Simd given = select(node.is_on_axis, own[v], Simd(0.));
        for (const Share &share : node.shares) rate[share.inner][v] += share.*kind * given;
      }
      for (const int v : evolved) own[v] = select(node.is_on_axis, Simd(0.), own[v]);
    }
  }

  /// Adds to the even variables on the axis their shares of the others' values.
  void follow(int batch, const Simd &blending, ConstNodes values, Nodes sum) const {
    for (const Node &node : cells[batch].nodes)
      for (const Share &share : node.shares) {
        const Simd factor = share.high_order + blending * (share.first_order - share.high_order);
        for (const int v : even) sum[node.index][v] += factor * values[share.inner][v];
      }
  }

  /// Of the waves in the cell, for a sweep that is no step in time.
  Simd frequency(int batch, ConstNodes u) const {
    const int node = space.element.n + 1;
    Simd sum(0.), speed;
    for (int d = 0; d < 2; ++d) {
      const auto gradient = space.batches.reference_gradient(batch, node, d);
      space.physics.speed(u.nodes(node, 1), {gradient.data(), 1, 3}, {&speed, 1, 1});
      sum += speed;
    }
    return max(sum, Simd(std::numeric_limits<Real>::min()));
  }

  const Discretisation &space;
  std::vector<Cells> cells;
  /// Places of variables. The even ones are all but the vectors' radial and azimuthal components.
  std::vector<int> evolved, even;
  NodeArray departure;
};

/// The lift of diffusion has a pole on the axis. Its inverse is the polynomial, and so that is interpolated.
class InvertedLifts final : public MortarTerm {
 public:
  explicit InvertedLifts(const DiffusionKernels &diffusion) : kernels(diffusion) {}

  void before_splitting(Trace coarse, ConstNodes) override { invert(kernels.lifts(coarse)); }
  void after_splitting(Trace part, ConstNodes) override { invert(kernels.lifts(part)); }

 private:
  static void invert(Nodes lifts) {
    for (int k = 0; k < lifts.n_nodes(); ++k) *lifts[k] = 1. / *lifts[k];
  }

  const DiffusionKernels &kernels;
};

void join_axis(Terms &terms) {
  const Discretisation &space = terms.space;
  if (space.physics.is_revolved()) terms.add(std::make_unique<OnAxis>(space));
  if (space.batches.revolved && space.kernels.diffusion)
    terms.on_mortars.push_back(std::make_unique<InvertedLifts>(*space.kernels.diffusion));
}

const TermRegistration<PlainTerm<join_axis>> registration("axis", TermOrder::axis);

}  // namespace
}  // namespace crkfr
