#include <gtest/gtest.h>

#include "crkfr/steady/krylov.h"
#include "small_case.h"

namespace crkfr {
namespace {

constexpr int n_cells = 6, per_cell = 4, size = n_cells * per_cell;

/// 3 x_i − 2 x_(i−1) − x_(i+1)/2, as advection with a little diffusion gives.
void apply(const double *x, double *image) {
  for (int i = 0; i < size; ++i) image[i] = 3 * x[i] - (i > 0 ? 2 * x[i - 1] : 0) - (i + 1 < size ? 0.5 * x[i + 1] : 0);
}

Krylov::Outcome solve_for_ones(Krylov::Factors factors, Unknowns &x) {
  SparseRows rows = {std::vector<std::vector<int>>(size), std::vector<std::vector<double>>(size)};
  for (int i = 0; i + 1 < size; ++i) {
    rows.columns[i + 1].push_back(i);
    rows.values[i + 1].push_back(2);
    rows.columns[i].push_back(i + 1);
    rows.values[i].push_back(0.5);
  }
  Krylov krylov({n_cells, per_cell, 2}, factors);
  EXPECT_TRUE(krylov.factorise(rows, Unknowns(size, 3.)));
  Unknowns right_side(size);
  apply(Unknowns(size, 1.).data(), right_side.data());
  return krylov.solve(apply, right_side, 1e-10, x);
}

TEST(Krylov, BothKindsOfFactorsLeadToTheSolution) {
  if (obstacle_to_krylov()) GTEST_SKIP();
  start_mpi_once();
  for (const auto factors : {Krylov::Factors::complete, Krylov::Factors::by_cell}) {
    Unknowns x;
    const int iterations = solve_for_ones(factors, x).iterations;
    EXPECT_LE(iterations, factors == Krylov::Factors::complete ? 1 : 2 * n_cells);
    for (const double value : x) EXPECT_NEAR(value, 1, 1e-8);
  }
}

TEST(Krylov, ItsVectorsMayTakeMoreThanFourGigabytes) {
  if (obstacle_to_krylov()) GTEST_SKIP();
  start_mpi_once();
  // The bytes of 201 such vectors are just above 2³².
  constexpr int many = 2'672'000;
  const auto factor = [](int i) { return 1. + i % 3; };
  const auto scale = [&](const double *x, double *image) {
    for (int i = 0; i < many; ++i) image[i] = factor(i) * x[i];
  };
  Unknowns x;
  Krylov({many / per_cell, per_cell, 2}, Krylov::Factors::by_cell).solve(scale, Unknowns(many, 1.), 1e-8, x);
  for (const int i : {0, 1, 2, many - 1}) EXPECT_NEAR(x[i], 1 / factor(i), 1e-7);
}

}  // namespace
}  // namespace crkfr
