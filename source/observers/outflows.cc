// Gives each outflow its anchor, carries that from mesh to mesh, and keeps it in checkpoints.
#include "crkfr/boundaries/inlet.h"
#include "crkfr/boundaries/no_slip.h"
#include "crkfr/observers/outflow_anchors.h"
#include "crkfr/observers/statistics.h"
#include "crkfr/support/text.h"

#include <numeric>

namespace crkfr {
namespace {

/// Slow enough to let sound out, and fast enough to settle (Rudy and Strikwerda, 1980). A search has no sound.
constexpr double pressure_pulls_per_crossing = 0.5, at_once = 1e30;
/// Pressures that differ by more belong to a shock tube, and not to the two ends of a duct.
constexpr double least_pressure_ratio_in_duct = 0.9;
constexpr int numbers_per_key = 5;

/// Calls `action(patch, k, primitives)` with a function's state at t = 0, at each node of a boundary on this rank.
template <class Action>
void for_each_state(Run &run, int boundary, PointFunction &state, const Action &action) {
  NodeArray primitives(1, run.space().n_variables);
  for (const BoundaryPatch &patch : run.solver.stepper().sweep.patches)
    for (int k = 0; k < patch.n_nodes && patch.faces.boundary == boundary; ++k) {
      state.evaluate(patch.points[k], 0, nullptr, primitives[0]);
      action(patch, k, primitives.view());
    }
}

/// Collective, as are the next three.
double largest_pressure(Run &run, int boundary, PointFunction &state) {
  const int place = HeldPressure::pressures(run.space().physics.variables).front();
  double most = 0;
  for_each_state(run, boundary, state,
                 [&](const BoundaryPatch &, int, ConstNodes w) { most = std::max(most, largest(w[0][place])); });
  return mpi::max(most);
}

/// Whether sound outruns the flow all along a boundary: in the initial formulas, or without those in the solution.
bool starts_subsonic(Run &run, int boundary) {
  const Physics &physics = run.space().physics;
  const Variables::Placed &velocity = *physics.variables.first_of(Field::velocity);
  NodeArray states(run.space().element.n_face_nodes, run.space().n_variables), primitives = states;
  bool is_supersonic = false;
  for (const BoundaryPatch &patch : run.solver.stepper().sweep.patches) {
    if (patch.faces.boundary != boundary) continue;
    patch.gather(run.solution().u, 0, states);
    physics.to_primitive(states, primitives);
    for (int k = 0; k < patch.n_nodes && run.input.initial_state; ++k)
      run.input.initial_state->evaluate(patch.points[k], 0, nullptr, primitives[k]);
    physics.to_conserved(primitives, states);
    for (int k = 0; k < patch.n_nodes; ++k) {
      const Simd *v = primitives[k] + velocity.first;
      const Simd speed = sqrt(std::inner_product(v, v + velocity.n_components, v, Simd(0.)));
      is_supersonic = is_supersonic || any(speed >= physics.physical_speeds(states[k], patch.unit_normals[k]).second);
    }
  }
  return !mpi::any(is_supersonic);
}

/// Whether gas is driven to the outflow by an inlet, or against friction. With the waves held, the gas beyond the
/// outflow would have to be pushed too, and that would throttle the flow.
bool ends_duct(Run &run, int boundary) {
  const auto &conditions = run.input.problem.boundaries;
  const double pressure = largest_pressure(run, boundary, *run.input.initial_state);
  bool has_friction = false, is_fed = false;
  for (int b = 0; b < static_cast<int>(conditions.size()); ++b) {
    if (dynamic_cast<const Inlet *>(conditions[b].get())) return true;
    if (dynamic_cast<const NoSlip *>(conditions[b].get())) {
      has_friction = true;
      is_fed = is_fed || conditions[b]->is_open();
    } else if (conditions[b]->gives_state()) {
      const auto [low, high] = std::minmax({pressure, largest_pressure(run, b, *conditions[b]->formulas)});
      if (low < least_pressure_ratio_in_duct * high) return false;
      is_fed = true;
    }
  }
  return has_friction && is_fed;
}

bool must_hold_pressure(Run &run, int boundary) {
  const Variables &variables = run.space().physics.variables;
  if (!variables.first_of(Field::velocity) || HeldPressure::pressures(variables).empty()) return false;
  if (!starts_subsonic(run, boundary)) return false;
  if (run.input.initial_state) return run.seeks_steady_state() || ends_duct(run, boundary);
  if (!run.seeks_steady_state()) return false;
  throw bad_input("In a steady search, the subsonic outflow " + in_quotes(run.input.mesh.boundary_names[boundary]) +
                  " holds the initial condition's pressure, but that has no formulas beside From. Give them, or use a "
                  "'pressure outlet' or a 'state'.");
}

std::vector<double> to_numbers(const std::vector<CellKey> &keys) {
  std::vector<double> numbers;
  for (const CellKey &key : keys) {
    numbers.insert(numbers.end(), {static_cast<double>(key.tree), static_cast<double>(key.level)});
    numbers.insert(numbers.end(), key.position.begin(), key.position.end());
  }
  return numbers;
}

/// Those of this rank's cells that the numbers name, with their records. A checkpoint's text may be anything.
CellValues own_records(const std::vector<double> &keys, const std::vector<double> &values,
                       const Discretisation &space) {
  const auto size = static_cast<std::size_t>(HeldWaves::record_size(space));
  CellValues own;
  if (keys.size() * size != values.size() * numbers_per_key || keys.size() % numbers_per_key != 0) return own;
  std::map<std::vector<double>, CellKey> cells;
  for (const BoundaryBatch &faces : space.faces.boundaries)
    for (const int cell : faces.cells) cells[to_numbers({space.mesh.cell(cell)})] = space.mesh.cell(cell);
  for (std::size_t i = 0; i < keys.size() / numbers_per_key; ++i) {
    const auto cell = cells.find({&keys[i * numbers_per_key], &keys[i * numbers_per_key] + numbers_per_key});
    if (cell == cells.end()) continue;
    own.keys.push_back(cell->second);
    own.values.insert(own.values.end(), &values[i * size], &values[i * size] + size);
  }
  return own;
}

class Outflows final : public Observer {
 public:
  Outflows(Parameters &, Case &input) {
    for (int b = 0; b < static_cast<int>(input.problem.boundaries.size()); ++b)
      if (auto *outflow = dynamic_cast<Outflow *>(input.problem.boundaries[b].get()))
        sides.push_back({b, input.mesh.boundary_names[b], outflow});
  }

  void remember(Memory &memory) override {
    for (Side &side : sides) {
      if (memory.is_saving) {
        const CellValues own = side.waves ? side.waves->records() : CellValues();
        side.saved_keys = mpi::joined(mpi::exchange<double>({{0, to_numbers(own.keys)}}));
        side.saved_values = mpi::joined(mpi::exchange<double>({{0, own.values}}));
      }
      keep(memory, side.name + " cells", side.saved_keys);
      keep(memory, side.name + " offsets", side.saved_values);
    }
  }

  void check(Run &run) override {
    for (Side &side : sides) {
      side.holds_pressure = must_hold_pressure(run, side.boundary);
      anchor(run, side, own_records(side.saved_keys, side.saved_values, run.space()));
    }
  }

  void plan(Run &run, Horizon &) override {
    for (Side &side : sides)
      if (side.outflow->serial != run.space().serial)
        anchor(run, side, side.waves ? side.waves->records() : CellValues());
  }

  void look(Run &run) override {
    for (Side &side : sides)
      if (side.waves) side.waves->follow(run.solution().u, run.last_step.dt);
  }

 private:
  struct Side {
    int boundary;
    std::string name;
    Outflow *outflow;
    bool holds_pressure = false;
    /// At most one of these.
    std::unique_ptr<HeldWaves> waves = {};
    std::unique_ptr<HeldPressure> pressure = {};
    std::vector<double> saved_keys = {}, saved_values = {};
  };

  static void anchor(Run &run, Side &side, CellValues kept) {
    const OpenSide open(run.space(), run.solver.stepper().sweep.patches, side.boundary);
    const double pulls = run.seeks_steady_state() ? at_once : pressure_pulls_per_crossing;
    if (side.holds_pressure) {
      side.pressure = std::make_unique<HeldPressure>(open, *run.input.initial_state, pulls);
      side.outflow->anchor = side.pressure.get();
    } else if (!run.seeks_steady_state()) {
      side.waves = std::make_unique<HeldWaves>(open, run.solution().u, std::move(kept));
      side.outflow->anchor = side.waves.get();
    }
    side.outflow->serial = run.space().serial;
  }

  std::vector<Side> sides;
};

// Before those that change the cells.
const ObserverRegistration<Outflows> registration("outflows", observer_rank::changing - 50);

}  // namespace
}  // namespace crkfr
