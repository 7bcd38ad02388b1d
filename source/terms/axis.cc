// Gives the nodes on the axis their values. See mesh/axis.h.
#include "crkfr/mesh/axis.h"
#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

class OnAxis final : public StageTerm {
 public:
  explicit OnAxis(const Discretisation &discretisation)
      : space(discretisation),
        cells(space.batches.size()),
        is_even(space.n_variables - space.physics.variables.n_given(), true),
        departure(space.new_batch()) {
    for (int batch = 0; batch < space.batches.size(); ++batch) {
      cells[batch].shares = axis_shares(space.batches, space.element, batch);
      for (const AxisShare &share : cells[batch].shares)
        cells[batch].volume_ratios.push_back(volume(batch, share.on_axis) / volume(batch, share.inner));
    }
    for (const Variables::Placed &field : space.physics.variables.fields)
      if (field.is_vector()) is_even[field.first + 1] = is_even[field.first + 2] = false;
  }

  void add(const Stage &stage, Prediction &) override {
    hand_over(stage.batch, &AxisShare::high_order, stage.rate);
    follow(stage.batch, Simd(0.), stage.rate, stage.rate);
  }

  void correct(int batch, const FacePairs &, const Simd &blending, Nodes rate) override {
    cells[batch].blending = blending;
    hand_over(batch, &AxisShare::high_order, rate);
  }

  /// The rate takes the node to the value that it should have at the step's end.
  void finish(int batch, ConstNodes u, double dt, Nodes rate) override {
    if (cells[batch].shares.empty()) return;
    hand_over(batch, &AxisShare::first_order, rate);
    const Simd per_time = dt > 0 ? Simd(1 / dt) : frequency(batch, u);
    copy(u, departure);
    if (!space.equilibrium.empty()) accumulate(departure, Simd(-1.), space.equilibrium[batch]);
    for_each_on_axis(batch, [&](const Mask &is_on, int node, int v) {
      rate[node][v] = select(is_on, -per_time * departure[node][v], rate[node][v]);
    });
    add_scaled(rate, per_time, departure, departure);
    follow(batch, cells[batch].blending, departure, rate);
  }

 private:
  struct Cells {
    std::vector<AxisShare> shares;
    SimdArray volume_ratios;
    Simd blending = Simd(0.);
  };

  Simd volume(int batch, int node) const { return space.element.weights[node] * space.batches.jacobian(batch, node); }

  /// Moves the weighted rates of the even variables off the axis, and leaves it none.
  void hand_over(int batch, Simd AxisShare::*kind, Nodes rate) const {
    const Cells &own = cells[batch];
    for (std::size_t i = 0; i < own.shares.size(); ++i) {
      const AxisShare &share = own.shares[i];
      const Simd factor = share.*kind * own.volume_ratios[i];
      const Mask counts = share.*kind != Simd(0.);
      for (std::size_t v = 0; v < is_even.size(); ++v)
        if (is_even[v]) rate[share.inner][v] += select(counts, factor * rate[share.on_axis][v], Simd(0.));
    }
    for_each_on_axis(
        batch, [&](const Mask &is_on, int node, int v) { rate[node][v] = select(is_on, Simd(0.), rate[node][v]); });
  }

  /// Adds to the even variables on the axis their shares of the others' values.
  void follow(int batch, const Simd &blending, ConstNodes values, Nodes sum) const {
    for (const AxisShare &share : cells[batch].shares) {
      const Simd factor = share.high_order + blending * (share.first_order - share.high_order);
      for (std::size_t v = 0; v < is_even.size(); ++v)
        if (is_even[v]) sum[share.on_axis][v] += factor * values[share.inner][v];
    }
  }

  template <class Action>
  void for_each_on_axis(int batch, const Action &action) const {
    int done = -1;
    for (const AxisShare &share : cells[batch].shares) {
      if (std::exchange(done, share.on_axis) == share.on_axis) continue;
      const Mask is_on = space.batches.per_radius(batch, done) == Simd(0.);
      for (int v = 0; v < static_cast<int>(is_even.size()); ++v) action(is_on, done, v);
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
  std::vector<bool> is_even;
  NodeArray departure;
};

void join_axis(Terms &terms) {
  if (terms.space.physics.is_revolved) terms.add(std::make_unique<OnAxis>(terms.space));
}

// After all that add to the rates.
const TermRegistration<PlainTerm<join_axis>> registration("axis", 900);

}  // namespace
}  // namespace crkfr
