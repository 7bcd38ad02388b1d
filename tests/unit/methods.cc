// The methods, and the choice of step levels, against what can be worked out by hand.
#include <gtest/gtest.h>

#include "crkfr/levels/grouping.h"
#include "small_case.h"

namespace crkfr {
namespace {

double density(const SmallCase &run, int cell) {
  const auto [batch, l] = run.solver.space().batches.place(cell);
  return lane(run.solver.solution().u[batch][0][0], l);
}

/// What a step of rk4 makes of y′ = −y.
double rk4_decay(double dt) { return 1 - dt * (1 - dt / 2 * (1 - dt / 3 * (1 - dt / 4))); }

TEST(Methods, TheStepIsThatOfTheFormula) {
  SmallCase run({"Initial condition/v_x=-2", "Time/CFL=0.5"});
  // A strip's cells are squares, and w_0 = 1/12.
  EXPECT_NEAR(run.solver.stepper().shortest_step().dt, 0.5 * (2. / 12) / (8 * (2 + 2 * std::sqrt(1.4))), 1e-16);
}

TEST(Methods, BothReduceToTheirTableauInAUniformGas) {
  for (const auto &[method, exchanges] : {std::pair("crkfr", 1), {"rkfr", 4}}) {
    SmallCase run({std::string("Scheme/Method=") + method, "Source/rho=-20*rho"});
    const Step step = run.solver.stepper().advance({});
    EXPECT_NEAR(density(run, 3), rk4_decay(20 * step.dt), 1e-14) << method;
    EXPECT_EQ(run.costs.exchanges, exchanges);
  }
}

TEST(Methods, EachLevelTakesItsOwnSteps) {
  SmallCase run({"Mesh/Cells=24", "Time/Local steps=true", "Source/rho=-20*rho"});
  std::vector<int> levels(24, 0);
  std::fill(levels.begin() + 12, levels.end(), 1);
  run.solver.regroup(levels, 0);
  const Step step = run.solver.stepper().advance({});
  ASSERT_EQ(step.depth, 1);
  for (int cell = 0; cell < 24; ++cell) {
    const double x = run.solver.space().geometry.points(run.solver.space().mesh.cell(cell))[0][0];
    // In the middle of either half, nothing of the other has arrived.
    if (std::abs(x - 0.25) < 0.1) {
      EXPECT_NEAR(density(run, cell), std::pow(rk4_decay(10 * step.dt), 2), 1e-14);
    } else if (std::abs(x - 0.75) < 0.1) {
      EXPECT_NEAR(density(run, cell), rk4_decay(20 * step.dt), 1e-14);
    }
  }
}

TEST(Levels, NoCellOutrunsItsPaceOrItsNeighbours) {
  const SmallCase run({"Mesh/Cells=512"});
  const Mesh &mesh = run.solver.space().mesh;
  std::vector<double> paces(512, 1.);
  paces[100] = 16;
  const Grouping best = best_grouping(mesh, paces, 9);
  EXPECT_EQ(best.top_level, 4);
  EXPECT_TRUE(mesh.can_group(best.levels));
  for (int cell = 0; cell < 512; ++cell) EXPECT_LE(std::ldexp(paces[cell], best.levels[cell]), best.pace);
  EXPECT_EQ(best.pace, 16);
  EXPECT_LT(best.cost(), 0.2 * one_level(mesh, paces).cost());
  EXPECT_EQ(best_grouping(mesh, paces, 3).top_level, 2);
}

TEST(Levels, EqualCellsShareOneLevel) {
  const SmallCase run({"Mesh/Cells=64"});
  EXPECT_EQ(best_grouping(run.solver.space().mesh, std::vector(64, 3.), 9).top_level, 0);
}

}  // namespace
}  // namespace crkfr
