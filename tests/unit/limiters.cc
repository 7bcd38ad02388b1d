#include <gtest/gtest.h>

#include <random>

#include "small_case.h"

namespace crkfr {
namespace {

class Positivity : public testing::Test {
 protected:
  Positivity() : weights(16) {
    run.solver.space().mean_weights(0, weights);
    primitives = run.solver.space().new_batch();
  }

  /// `state(node)` gives ρ, v_x, v_y and p. Returns the conserved variables before and after limiting.
  template <class State>
  std::pair<NodeArray, NodeArray> limit(const State &state, bool is_equilibrium = false) {
    for (int node = 0; node < 16; ++node) std::copy_n(state(node).begin(), 4, primitives[node]);
    NodeArray before = primitives;
    physics.to_conserved(before, before);
    NodeArray after = before;
    PositivityLimiter(physics).scale(after, weights, all_lanes(), is_equilibrium ? ConstNodes(before) : ConstNodes());
    physics.to_primitive(after, primitives);
    return {before, after};
  }

  double mean(const NodeArray &values, int v) const {
    double sum = 0;
    for (int node = 0; node < 16; ++node) sum += lane(weights[node] * values[node][v], 0);
    return sum;
  }

  static double change(const std::pair<NodeArray, NodeArray> &states) {
    double most = 0;
    for_each_entry(states.first, [&](int i, int v) {
      most = std::max(most, largest(abs(states.first[i][v] - states.second[i][v])));
    });
    return most;
  }

  const SmallCase run = SmallCase({});
  const Physics &physics = run.solver.space().physics;
  SimdArray weights;
  NodeArray primitives;
};

TEST_F(Positivity, KeepsTheMeanAndMakesEveryNodeAdmissible) {
  std::mt19937 generator(1);
  const auto uniform = [&](double low, double high) { return std::uniform_real_distribution(low, high)(generator); };
  for (int trial = 0; trial < 200; ++trial) {
    const auto [before, after] = limit([&](int node) {
      return std::array{uniform(0.001, 2), uniform(-3, 3), uniform(-3, 3), node == trial % 16 ? -1 : uniform(1, 2)};
    });
    EXPECT_TRUE(all(physics.admissible(after)));
    for (int v = 0; v < 4; ++v) EXPECT_NEAR(mean(after, v), mean(before, v), 1e-13);
  }
}

TEST_F(Positivity, RaisesADipToATenthOfTheMean) {
  const auto [before, after] = limit([](int node) { return std::array{node == 5 ? 0.01 : 1., 0., 0., 1.}; });
  EXPECT_NEAR(lane(after[5][0], 0), 0.1 * mean(before, 0), 1e-15);
}

TEST_F(Positivity, LeavesColdShearAlone) {
  EXPECT_EQ(change(limit([](int node) { return std::array{1., 0., node % 4 - 1.5, 1e-6}; })), 0);
}

TEST_F(Positivity, FlattensASteepStateUnlessItIsTheEquilibrium) {
  const auto steep = [](int node) {
    return std::array{std::exp(-2. * (node % 4)), 0., 0., std::exp(-2. * (node % 4))};
  };
  EXPECT_GT(change(limit(steep)), 1e-3);
  EXPECT_EQ(change(limit(steep, true)), 0);
}

double blending_of(int degree, double (*quantity)(double)) {
  const Element element(2, degree);
  SimdArray values(element.n_nodes);
  for (int node = 0; node < element.n_nodes; ++node)
    values[node] = Simd(quantity(element.line.points[node % element.n]));
  return std::min(largest(blending_at(BlendingIndicator(element, false).excess(values.data()))), 0.5);
}

TEST(Blending, IsOffForASlopeAndAtItsCapForAJump) {
  for (int degree = 2; degree <= max_degree; ++degree) {
    EXPECT_EQ(blending_of(degree, [](double x) { return 1 + x; }), 0);
    EXPECT_EQ(blending_of(degree, [](double x) { return x < 0.1 ? 10. : 1.; }), 0.5);
  }
}

TEST(Blending, AFaceTakesTheMeanOfBothSidesOrAllBesideATroubledCell) {
  EXPECT_EQ(largest(face_blending(Simd(0.4), Simd(0.))), (0.4 + 0.2) / 2);
  EXPECT_EQ(largest(face_blending(Simd(0.), Simd(troubled))), 1);
  EXPECT_EQ(largest(spread_blending(Simd(0.1), Simd(troubled))), 0.5);
}

}  // namespace
}  // namespace crkfr
