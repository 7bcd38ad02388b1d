// A solution together with its mesh, which may change under it. All functions are collective.
#pragma once

#include "crkfr/adaptation/marker.h"
#include "crkfr/input/case.h"
#include "crkfr/methods/stepper.h"
#include "crkfr/output/checkpoint.h"
#include "crkfr/start/earlier_run.h"

namespace crkfr {

class Solver {
 public:
  /// One of the next two must follow.
  Solver(const Case &given, SweepCosts &sweep_costs);

  /// Evaluates the initial formulas or the earlier run, and again on each refinement of the mesh that they ask for.
  void start(const EarlierRun *earlier = nullptr);
  void resume(Checkpoint checkpoint);

  /// Returns whether the mesh has changed.
  bool adapt(double time);
  /// Takes a step level for each own cell.
  void regroup(const std::vector<int> &levels, double time);
  /// Whether captured cells and reactions count in the ranks' shares, and deals the cells anew by those of now.
  bool weighs_cells() const;
  void rebalance(double time);

  /// False before the start, and after a failure in `adapt`.
  bool has_solution() const { return present != nullptr; }
  const Discretisation &space() const { return *discretisation; }
  const Solution &solution() const { return present->current; }
  Stepper &stepper() { return *present; }
  /// Of the step that ended at `time`, even if the mesh has changed since.
  const StepReport &report(double time);
  /// α in the last step. Where the mesh has changed since, a cell has its mean over the cells of that step. Before any
  /// step it is α̃, as it always is with a subgrid.
  SimdArray applied_blending() const;
  long n_nodes() const { return mesh.n_cells() * element.n_nodes; }

  /// They move with the cells, and a checkpoint holds them.
  CarriedFields carried;
  /// Whether the limit on the number of cells has ever held refinement back.
  bool held_back = false;

 private:
  void discretise();
  BatchArray initial_state(const EarlierRun *earlier) const;
  BatchArray state_from_formulas() const;
  void refine_to(CellValues saved, int deepest);
  BatchArray carry(CellValues old, int width) const;
  void regroup(const std::vector<int> &levels, const std::vector<int> &loads, double time);
  CellValues subcells() const;
  /// The own cells that are more work than a polynomial, with their loads.
  CellValues heavy_cells() const;
  std::vector<int> loads_of(CellValues heavy) const;
  void adopt(Solution solution, double time);
  void begin_with(BatchArray u, const EarlierRun *earlier);
  std::vector<bool> shores_at_start(const BatchArray &u, const EarlierRun *earlier);
  /// Another run's polynomials stay as they are, until the first step has judged them. But none may be dry.
  void capture_at_start(bool has_formulas);
  void keep_applied_blending(const std::vector<CellKey> &old_cells);
  void move_to_new_cells(std::vector<CellKey> old_cells, CellValues old_subcells, double time);

  const Case &run;
  SweepCosts &costs;
  Element element;
  Mesh mesh;
  std::shared_ptr<GivenMeans> given_means = std::make_shared<GivenMeans>();
  std::unique_ptr<Discretisation> discretisation;
  std::unique_ptr<Stepper> present;
  std::optional<std::pair<double, StepReport>> latest_report;
  std::optional<CellValues> earlier_blending;
};

}  // namespace crkfr
