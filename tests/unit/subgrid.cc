// Cells that are forced to switch at random must change no total, and leave a state of rest alone.
#include <gtest/gtest.h>

#include <random>

#include "crkfr/analysis/diagnostics.h"
#include "crkfr/subcells/projection.h"
#include "small_case.h"

namespace crkfr {
namespace {

using Settings = std::vector<std::string>;

Settings operator+(Settings a, const Settings &b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

Settings bent_square() {
  return {"Mesh/Lower corner=-1, -1",
          "Mesh/Upper corner=1, 1",
          "Mesh/Cells=5, 4",
          "Mesh/Periodic=x, y",
          "Mesh/Mapping=x + 0.07*sin(pi*x)*sin(pi*y); y + 0.04*sin(pi*x)",
          "Adaptation/Levels=2",
          "Adaptation/Region=0.2 - (x - 3*t)^2 - y^2"};
}

Settings bent_cube() {
  return {"Mesh/Lower corner=-1, -1, -1",
          "Mesh/Upper corner=1, 1, 1",
          "Mesh/Cells=3, 2, 2",
          "Mesh/Periodic=x, y, z",
          "Mesh/Mapping=x + 0.05*sin(pi*y)*cos(pi*z); y + 0.05*sin(pi*x)*sin(pi*z); z + 0.04*sin(pi*(x + y))",
          "Adaptation/Levels=1",
          "Adaptation/Region=0.9 - (x - 3*t)^2 - y^2 - z^2",
          "Scheme/Degree=2"};
}

/// Takes steps, before each of which half of the cells are captured and the others released. The mesh adapts meanwhile,
/// and with `has_levels` its finer cells take shorter steps. Returns the diagnostics before and after.
std::array<std::vector<double>, 2> switch_at_random(SmallCase &run, bool has_levels) {
  Solver &solver = run.solver;
  const auto measure = [&] { return diagnostics(solver.space(), solver.solution().u, solver.solution().captured); };
  const std::vector<double> before = measure();
  std::mt19937 generator(5);  // NOLINT(cert-msc32-c,cert-msc51-cpp): seeded, so that it repeats
  double time = 0;
  for (int step = 0; step < 24; ++step) {
    if (step % 4 == 3) solver.adapt(time);
    if (has_levels) {
      std::vector<int> levels(solver.space().mesh.n_own_cells());
      for (int cell = 0; cell < static_cast<int>(levels.size()); ++cell)
        levels[cell] = solver.space().mesh.level(cell) == 0 ? 1 : 0;
      solver.regroup(levels, time);
    }
    Solution &solution = solver.stepper().current;
    SubcellProjection projection(solver.space());
    for (int cell = 0; cell < solver.space().mesh.n_own_cells(); ++cell) {
      const Batches::Place place = solver.space().batches.place(cell);
      if (generator() % 2 == 0)
        solution.captured.remove(place);
      else if (!solution.captured.has(place))
        projection.project(solution.u[place.batch], solution.captured.add(place) = projection.new_cell(place));
    }
    solver.stepper().sweep.survey(solution, time);
    EXPECT_GT(solution.survey.n_captured, 0);
    time = solver.stepper().advance({time}).end;
  }
  return {before, measure()};
}

double largest_departure(const SmallCase &run, const BatchArray &from) {
  double most = 0;
  for (int batch = 0; batch < run.solver.space().batches.size(); ++batch)
    for_each_entry(from[batch], [&](int node, int v) {
      most = std::max(most, largest(abs(run.solver.solution().u[batch][node][v] - from[batch][node][v])));
    });
  return most;
}

TEST(Subgrid, SwitchingKeepsTheTotals) {
  const Settings blast = {"Initial condition/p=x^2 + y^2 < 0.2 ? 9 : 1", "Initial condition/v_x=0.5 + 0.2*sin(pi*y)"};
  for (const auto &[mesh, has_levels] : {std::pair(bent_square(), false), {bent_square(), true}, {bent_cube(), true}}) {
    SmallCase run(mesh + blast + Settings{"Time/Local steps=true"});
    const auto [before, after] = switch_at_random(run, has_levels);
    for (int v = 0; v < run.solver.space().n_variables; ++v) EXPECT_NEAR(after[v], before[v], 1e-12) << v;
  }
}

TEST(Subgrid, SwitchingLeavesAUniformStreamAlone) {
  for (const Settings &mesh : {bent_square(), bent_cube()}) {
    SmallCase run(mesh + Settings{"Initial condition/v_x=0.7", "Initial condition/v_y=-0.4", "Time/Local steps=true"});
    const NodeArray stream = [&] {
      NodeArray state(1, run.solver.space().n_variables);
      copy(run.solver.solution().u[0].nodes(0, 1), state);
      return state;
    }();
    switch_at_random(run, true);
    BatchArray uniform = run.solver.space().new_state();
    for (int batch = 0; batch < run.solver.space().batches.size(); ++batch)
      for_each_entry(uniform[batch], [&](int node, int v) { uniform[batch][node][v] = stream[0][v]; });
    EXPECT_LT(largest_departure(run, uniform), 1e-12);
  }
}

TEST(Subgrid, SwitchingLeavesAnEquilibriumAlone) {
  SmallCase run({"Mesh/Lower corner=0, 0", "Mesh/Upper corner=1, 3", "Mesh/Cells=3, 4", "Equations/Gravity=0, -1",
                 "Boundary bottom/Type=wall", "Boundary top/Type=wall", "Initial condition/rho=exp(-y)",
                 "Initial condition/p=exp(-y)", "Equilibrium/rho=exp(-y)", "Equilibrium/p=exp(-y)"});
  switch_at_random(run, false);
  EXPECT_LT(largest_departure(run, run.solver.space().equilibrium), 1e-12);
}

TEST(Subgrid, TheFitOfAPolynomialsMeansIsThatPolynomial) {
  for (int degree = 1; degree <= max_degree; ++degree) {
    const SubcellGrid grid(Element(2, degree));
    const Matrix product = grid.fit * grid.means;
    for (int p = 0; p <= degree; ++p)
      for (int q = 0; q <= degree; ++q) EXPECT_NEAR(product(p, q), p == q ? 1 : 0, 1e-13);
  }
}

}  // namespace
}  // namespace crkfr
