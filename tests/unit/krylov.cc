#include <gtest/gtest.h>

#include "crkfr/linear/ordering.h"
#include "small_case.h"

#include <numeric>

namespace crkfr {
namespace {

/// A row of cells, with c x_i − a x_(i−1) − b x_(i+1) along all their unknowns.
struct Chain {
  static constexpr int n_cells = 9, size = n_cells * 6;
  static constexpr CellShape shape = {2, 3};

  Chain(double lower, double upper) : a(lower), b(upper) {
    for (int cell = 0; cell < n_cells; ++cell) {
      graph.numbers.push_back(cell);
      std::vector<int> &near = graph.neighbours.emplace_back(1, cell);
      if (cell > 0) near.push_back(cell - 1);
      if (cell + 1 < n_cells) near.push_back(cell + 1);
    }
  }

  double entry(int i, int j) const { return i == j ? 3 : i == j + 1 ? -a : i + 1 == j ? -b : 0; }

  Unknowns times(const double *x) const {
    Unknowns image(size, 0.);
    for (int i = 0; i < size * size; ++i) image[i / size] += entry(i / size, i % size) * x[i % size];
    return image;
  }

  Unknowns solved_by(Factors &factors, const Unknowns &x) const {
    factors.clear();
    for (int cell = 0; cell < n_cells; ++cell)
      for (int k = 0; k < static_cast<int>(graph.neighbours[cell].size()); ++k)
        for (int j = 0; j < shape.size(); ++j) {
          BlockColumn column = {cell, k, j, {0, 1}, {}};
          for (int i = 0; i < shape.size(); ++i)
            column.values.push_back(entry(cell * shape.size() + i, graph.neighbours[cell][k] * shape.size() + j));
          factors.add(column);
        }
    EXPECT_TRUE(factors.factorise());
    Unknowns found(size);
    factors.solve(times(x.data()).data(), found.data());
    return found;
  }

  double a, b;
  CellGraph graph;
};

Unknowns wavy(int period) {
  Unknowns x(Chain::size);
  for (int i = 0; i < Chain::size; ++i) x[i] = std::cos(std::floor(i / 6.) + 0.7 * (i % period));
  return x;
}

void expect_near(const Unknowns &found, const Unknowns &x, double tolerance) {
  for (std::size_t i = 0; i < x.size(); ++i) EXPECT_NEAR(found[i], x[i], tolerance);
}

TEST(Factors, CompleteOnesAreTheInverse) {
  if (obstacle_to_krylov()) GTEST_SKIP();
  start_mpi_once();
  const Chain chain(2, 0.5);
  expect_near(chain.solved_by(*complete_factors(chain.graph, Chain::shape, true), wavy(6)), wavy(6), 1e-13);
}

/// Taken from its ends, a chain has no fill. The inverse blocks have 16 bits.
TEST(Factors, IncompleteOnesAreTheInverseAlongALine) {
  const Chain chain(1.4, 1.4);
  expect_near(chain.solved_by(*incomplete_factors(chain.graph, Chain::shape), wavy(6)), wavy(6), 1e-3);
}

TEST(Factors, CoarseOnesAreTheInverseWithinTheirSpace) {
  if (obstacle_to_krylov()) GTEST_SKIP();
  start_mpi_once();
  const Chain chain(2, 0.5);
  Matrix constants(2, 1);
  constants(0, 0) = constants(1, 0) = 1;
  std::vector<float> weights(std::size_t{2} * Chain::n_cells);
  std::iota(weights.begin(), weights.end(), 1.F);
  const auto factors =
      coarse_factors(chain.graph, Chain::shape, {constants, weights}, complete_factors(chain.graph, {1, 3}, false));
  expect_near(chain.solved_by(*factors, wavy(3)), wavy(3), 1e-5);
}

TEST(Krylov, ItFindsTheSolutionAcrossRestarts) {
  if (obstacle_to_krylov()) GTEST_SKIP();
  start_mpi_once();
  const Chain chain(2, 0.5);
  const LinearMap map = [&](const double *x, double *image) {
    std::copy_n(chain.times(x).begin(), Chain::size, image);
  };
  const LinearMap identity = [](const double *x, double *image) { std::copy_n(x, Chain::size, image); };
  Unknowns x;
  const Krylov::Outcome outcome =
      Krylov(Chain::size, 5).solve(map, identity, chain.times(wavy(6).data()), {1e-10, 500}, x);
  EXPECT_GT(outcome.iterations, 5);
  expect_near(x, wavy(6), 1e-8);
}

}  // namespace
}  // namespace crkfr
