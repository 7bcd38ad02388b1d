#include "crkfr/solver/solver.h"

#include "crkfr/adaptation/shores.h"
#include "crkfr/adaptation/subcell_transfer.h"
#include "crkfr/discretisation/bounds.h"
#include "crkfr/limiters/blending_cap.h"
#include "crkfr/output/frame_observers.h"
#include "crkfr/solver/nodal_states.h"
#include "crkfr/solver/precision.h"
#include "crkfr/start/first_capture.h"
#include "crkfr/subcells/given_fields.h"

namespace crkfr {

Solver::Solver(const Case &given, SweepCosts &sweep_costs)
    : run(given),
      costs(sweep_costs),
      element(run.mesh.dim, run.problem.scheme.degree),
      mesh(run.mesh, run.adaptation.levels > 0 || !frame_observers().empty()) {
  given_means->finest_level = mesh.coarse.base_level + run.adaptation.levels;
}

void Solver::discretise() {
  present.reset();
  discretisation.reset();
  discretisation = std::make_unique<Discretisation>(run.problem, mesh, element);
  discretisation->given_means = given_means;
  check_range_of_cells(space());
  if (run.problem.equilibrium) discretisation->equilibrium = equilibrium_at_nodes(space());
  if (run.problem.equilibrium && run.adaptation.levels > 0)
    discretisation->equilibrium_of_ancestors = equilibrium_at_ancestors(space());
  if (run.problem.equilibrium && GivenFields::have_one_mean(space()))
    set_given_fields(space(), 0, Level::kept, discretisation->equilibrium);
  discretisation->blending_caps = blending_caps(space());
}

void Solver::adopt(Solution solution, double time) {
  present = std::make_unique<Stepper>(*discretisation, std::move(solution), time, costs);
}

void Solver::capture_at_start(bool has_formulas) {
  if (!run.problem.scheme.has_subgrid() || run.problem.scheme.max_blending == 0) return;
  if (!has_formulas && !space().physics.has_dry_land) return;
  Solution &first = present->current;
  const std::vector<double> sizes = largest_magnitudes(space(), first.u);
  if (space().physics.set_sizes) space().physics.set_sizes(sizes);
  for (int batch = 0; batch < space().batches.size(); ++batch)
    present->sweep.surveyor.capture_rough(batch, first.u[batch], first.captured);
  if (has_formulas) {
    capture_jumps_on_faces(space(), sizes, first);
    BatchArray plain;
    if (run.disturbance) set_given_fields(space(), 0, Level::kept, plain = state_from_formulas());
    capture_from_formulas(space(), *run.initial_state, sizes, run.disturbance ? plain : first.u, first);
  }
  present->sweep.survey(first, 0);
}

BatchArray Solver::initial_state(const EarlierRun *earlier) const {
  BatchArray u = earlier ? earlier->state_on(space()) : state_from_formulas();
  if (earlier) force_within_bounds(space(), u);
  set_given_fields(space(), 0, earlier ? Level::ignored : Level::kept, u);
  for (int batch = 0; batch < space().batches.size(); ++batch) space().physics.settle(u[batch]);
  if (run.disturbance) disturb(space(), *run.disturbance, u);
  return u;
}

/// With an equilibrium, the formulas give the departure from it.
BatchArray Solver::state_from_formulas() const {
  BatchArray u = state_at_nodes(space(), *run.initial_state);
  if (!run.problem.equilibrium) return u;
  const BatchArray exact = state_at_nodes(space(), *run.problem.equilibrium);
  for (int batch = 0; batch < space().batches.size(); ++batch) {
    add_scaled(u[batch], Simd(-1.), exact[batch], u[batch]);
    add_scaled(u[batch], Simd(1.), space().equilibrium[batch], u[batch]);
  }
  return u;
}

void Solver::start(const EarlierRun *earlier) {
  if (earlier && earlier->has_same_trees()) refine_to({earlier->cells_in_same_trees(), {}}, run.adaptation.levels);
  discretise();
  if (run.adaptation.levels > 0 && space().batches.curved)
    mpi::collectively([&] {
      for (const CellKey &cell : mesh.own_cells()) space().geometry.check_refinable(cell);
    });
  BatchArray u = initial_state(earlier);
  // Each round adds a level. A few more let features that only fine cells see draw in their surroundings.
  for (int round = 0; round < 3 * run.adaptation.levels; ++round) {
    // A jump on a face leaves both cells smooth, unless their face nodes look across it.
    const bool looks_across = !run.adaptation.region && run.start_from.path.empty();
    Marks marks =
        mark_cells(space(), run.adaptation, looks_across ? state_across_faces(space(), *run.initial_state, u) : u,
                   shores_at_start(u, earlier), 0);
    held_back = held_back || marks.held_back;
    std::replace(marks.wishes.begin(), marks.wishes.end(), Change::coarsen, Change::keep);
    if (!mesh.adapt(marks.wishes)) break;
    discretise();
    u = initial_state(earlier);
  }
  begin_with(std::move(u), earlier);
  present->sweep.check_formulas(solution().u, 0);
}

/// The subcells may see an island that the nodes miss.
std::vector<bool> Solver::shores_at_start(const BatchArray &u, const EarlierRun *earlier) {
  if (!space().physics.has_dry_land) return {};
  begin_with(u, earlier);
  const std::unique_ptr<Stepper> trial = std::move(present);
  return shore_cells(space(), trial->current);
}

void Solver::begin_with(BatchArray u, const EarlierRun *earlier) {
  check_range_of_state(space(), u);
  CapturedCells captured = earlier && !run.disturbance ? earlier->subcells_on(space(), u) : CapturedCells();
  adopt({std::move(u), {}, {}, std::move(captured)}, 0);
  if (!solution().survey.admissible)
    throw bad_input("The initial condition is not admissible: " + present->sweep.defects.describe() + ".");
  capture_at_start(!earlier);
}

void Solver::refine_to(CellValues saved, int deepest) {
  // Cells that are no finer than the user's ask for nothing, and would go to several ranks.
  const auto is_coarse = [&](const CellKey &key) { return key.level <= mesh.coarse.base_level; };
  saved.keys.erase(std::remove_if(saved.keys.begin(), saved.keys.end(), is_coarse), saved.keys.end());
  if (deepest == 0 || !mpi::any(!saved.keys.empty())) return;
  mesh.require_p4est();
  for (bool changed = true; changed;) {
    saved = redistribute(std::move(saved), mesh.curve(), 0);
    std::vector<Change> wishes(mesh.n_own_cells(), Change::keep);
    auto next = saved.keys.begin();
    for (int cell = 0; cell < mesh.n_own_cells(); ++cell)
      for (; next != saved.keys.end() && mesh.cell(cell).contains(*next); ++next)
        if (next->level > mesh.cell(cell).level && mesh.level(cell) < deepest) wishes[cell] = Change::refine;
    changed = mesh.adapt(wishes);
  }
}

void Solver::resume(Checkpoint checkpoint) {
  refine_to({checkpoint.cells.keys, {}}, deepest_level(mesh.coarse.dim));
  discretise();
  const std::vector<CellKey> keys = checkpoint.cells.keys;
  add_working_variables(space().physics, checkpoint.cells.values);
  const CellValues cells = redistribute(std::move(checkpoint.cells), mesh.curve(), space().state_size());
  if (mpi::any(cells.keys != mesh.own_cells()))
    throw bad_input("The checkpoint's cells do not fit the mesh. To start afresh, use --overwrite.");
  BatchArray u = transfer(cells, space());
  set_given_fields(space(), checkpoint.progress.time, Level::kept, u);
  CapturedCells captured;
  if (run.problem.scheme.has_subgrid()) {
    add_working_variables(space().physics, checkpoint.subcells.values);
    captured = transfer_subcells(redistribute(std::move(checkpoint.subcells), mesh.curve(), space().subcell_size()),
                                 cells, space(), u);
  }
  adopt({std::move(u), {}, {}, std::move(captured)}, checkpoint.progress.time);
  check_range_of_state(space(), solution().u);
  for (const auto &[name, width] : checkpoint.extras.carried)
    carried[name] = carry({keys, std::move(checkpoint.carried[name])}, width);
  if (!solution().survey.admissible)
    throw bad_input("The checkpoint's solution is not admissible: " + present->sweep.defects.describe() + ".");
  const bool keeps_levels = run.problem.scheme.local_steps && checkpoint.extras.step_level;
  if (!keeps_levels && !(checkpoint.extras.load && weighs_cells())) return;
  std::vector<int> levels, loads;
  for (const TaggedCell &cell : send_to_owners(checkpoint.groups, mesh.curve())) {
    levels.push_back(keeps_levels ? cell.tag : 0);
    loads.push_back(weighs_cells() ? cell.load : 1);
  }
  if (!mesh.can_group(levels))
    throw bad_input("The checkpoint's step levels do not fit the mesh. To start afresh, use --overwrite.");
  regroup(levels, loads, checkpoint.progress.time);
}

const StepReport &Solver::report(double time) {
  if (!latest_report || latest_report->first != time) latest_report = {time, present->report(time)};
  return latest_report->second;
}

BatchArray Solver::carry(CellValues old, int width) const {
  return transfer_polynomials(redistribute(std::move(old), mesh.curve(), element.n_nodes * width), space(),
                              {width, false});
}

void Solver::keep_applied_blending(const std::vector<CellKey> &old_cells) {
  if (!present->sweep.has_stepped || run.problem.scheme.has_subgrid()) return;
  earlier_blending = {old_cells, {}};
  for (int cell = 0; cell < static_cast<int>(old_cells.size()); ++cell) {
    const auto [batch, l] = space().batches.place(cell);
    earlier_blending->values.push_back(lane(present->sweep.applied_blending[batch], l));
  }
}

SimdArray Solver::applied_blending() const {
  if (present->sweep.has_stepped && !run.problem.scheme.has_subgrid()) return present->sweep.applied_blending;
  if (!earlier_blending) return solution().blending;
  CellValues constants = {earlier_blending->keys, {}};
  for (const double value : earlier_blending->values)
    constants.values.insert(constants.values.end(), element.n_nodes, value);
  const BatchArray moved = carry(std::move(constants), 1);
  SimdArray means(space().batches.size(), Simd(0.)), weights(element.n_nodes);
  for (int batch = 0; batch < space().batches.size(); ++batch) {
    space().mean_weights(batch, weights);
    for (int node = 0; node < element.n_nodes; ++node) means[batch] += weights[node] * *moved[batch][node];
    means[batch] = min(max(means[batch], Simd(0.)), Simd(1.));
  }
  return means;
}

void Solver::move_to_new_cells(std::vector<CellKey> old_cells, CellValues old_subcells, double time) {
  keep_applied_blending(old_cells);
  std::map<std::string, CellValues> old_fields;
  for (const auto &[name, field] : carried) old_fields[name] = unbatch(old_cells, space().batches, field);
  OldEquilibrium at_rest;
  if (run.problem.equilibrium)
    at_rest = {unbatch(old_cells, space(), equilibria_of(solution().captured)),
               unbatch(old_cells, space().batches, space().equilibrium)};
  CellValues old = unbatch(std::move(old_cells), space().batches, solution().u);
  discretise();
  old = redistribute(std::move(old), mesh.curve(), space().state_size());
  // A depth that follows the ripples of a moved bottom must not be limited, since both are about to be replaced.
  BatchArray u = transfer(old, space(), !GivenFields::have_one_mean(space()));
  if (run.problem.equilibrium) {
    at_rest = {redistribute(std::move(at_rest.subcells), mesh.curve(), space().subcell_size()),
               redistribute(std::move(at_rest.polynomials), mesh.curve(), space().state_size())};
    keep_departure(space(), transfer(at_rest.polynomials, space()), u);
  }
  set_given_fields(space(), time, Level::but_for_totals, u);
  CapturedCells captured;
  if (run.problem.scheme.has_subgrid())
    captured = transfer_subcells(redistribute(std::move(old_subcells), mesh.curve(), space().subcell_size()), old,
                                 space(), u, run.problem.equilibrium ? &at_rest : nullptr);
  old = {};
  adopt({std::move(u), {}, {}, std::move(captured)}, time);
  for (auto &[name, field] : carried) field = carry(std::move(old_fields[name]), field.batch_size() / element.n_nodes);
}

CellValues Solver::subcells() const { return unbatch(mesh.own_cells(), space(), solution().captured); }

/// With few cells, the ranks wait for each other's messages anyway.
bool Solver::weighs_cells() const {
  const long least = run.problem.physics->reactions ? 32 : run.problem.scheme.has_subgrid() ? 256 : 0;
  return least > 0 && mpi::size() > 1 && mesh.n_cells() >= least * mpi::size();
}

CellValues Solver::heavy_cells() const {
  CellValues heavy;
  for (int cell = 0; cell < mesh.n_own_cells() && weighs_cells(); ++cell) {
    const Batches::Place place = space().batches.place(cell);
    const std::optional<Splitting> &splitting = present->sweep.splitting;
    const double load = (solution().captured.has(place) ? load_of_captured_cell : 1) +
                        (splitting ? std::round(lane(splitting->loads[place.batch], place.lane)) : 0);
    if (load == 1) continue;
    heavy.keys.push_back(mesh.cell(cell));
    heavy.values.push_back(std::min<double>(load, heaviest_cell));
  }
  return heavy;
}

std::vector<int> Solver::loads_of(CellValues heavy) const {
  if (!weighs_cells()) return {};
  const std::vector<double> loads = overlapping_values(mesh, redistribute(std::move(heavy), mesh.curve(), 1), 1);
  return {loads.begin(), loads.end()};
}

void Solver::regroup(const std::vector<int> &levels, const std::vector<int> &loads, double time) {
  std::vector<CellKey> old_cells = mesh.own_cells();
  CellValues old_subcells = subcells();
  mesh.group(levels, loads);
  move_to_new_cells(std::move(old_cells), std::move(old_subcells), time);
}

void Solver::regroup(const std::vector<int> &levels, double time) { regroup(levels, loads_of(heavy_cells()), time); }

void Solver::rebalance(double time) {
  report(time);
  std::vector<int> levels(mesh.n_own_cells());
  for (int cell = 0; cell < mesh.n_own_cells(); ++cell) levels[cell] = mesh.step_level(cell);
  regroup(levels, time);
}

bool Solver::adapt(double time) {
  const Marks marks = mark_cells(space(), run.adaptation, solution().u, shore_cells(space(), solution()), time);
  held_back = held_back || marks.held_back;
  if (!marks.worthwhile) return false;
  report(time);
  std::vector<CellKey> old_cells = mesh.own_cells();
  CellValues old_subcells = subcells(), heavy = heavy_cells();
  if (!mesh.adapt(marks.wishes)) return false;

  // Local steps deal the cells in their next review.
  if (weighs_cells() && !run.problem.scheme.local_steps && mpi::any(!heavy.keys.empty()))
    mesh.group(std::vector<int>(mesh.n_own_cells(), 0), loads_of(std::move(heavy)));
  move_to_new_cells(std::move(old_cells), std::move(old_subcells), time);
  if (solution().survey.admissible) return true;
  const std::string defect = std::exchange(present, nullptr)->sweep.defects.describe();
  throw Failure(ExitCode::inadmissible, "After adapting the mesh at t = " + std::to_string(time) + ", " + defect + ".");
}

}  // namespace crkfr
