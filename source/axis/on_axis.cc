// Gives the nodes on the axis their values. See axis/shares.h.
#include "crkfr/axis/shares.h"
#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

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
    for (const AxisShare &share : axis_shares(space.batches, space.element, batch)) {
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

void join_axis(Terms &terms) {
  if (terms.space.physics.is_revolved()) terms.add(std::make_unique<OnAxis>(terms.space));
}

const TermRegistration<PlainTerm<join_axis>> registration("axis", TermOrder::axis);

}  // namespace
}  // namespace crkfr
