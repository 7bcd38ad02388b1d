// Gives each outflow its anchor, carries that from mesh to mesh, and keeps it in checkpoints.
#include "crkfr/boundaries/inlet.h"
#include "crkfr/boundaries/no_slip.h"
#include "crkfr/boundaries/synthetic_eddies.h"
#include "crkfr/observers/outflow_anchors.h"
#include "crkfr/observers/statistics.h"
#include "crkfr/support/text.h"

#include <numeric>

namespace crkfr {
namespace {

/// Pressures that differ by more belong to a shock tube, and not to the two ends of a duct.
constexpr double least_pressure_ratio_in_duct = 0.9;
constexpr int numbers_per_key = 5;

enum class Hold { waves, pressure, pressure_at_once, state };

/// Calls `action(patch, primitives)` for each patch of a boundary on this rank, with the start on the faces or at the
/// far ends of their lines. That is the initial formulas, or without those the solution.
template <class Action>
void for_each_start(Run &run, int boundary, bool at_far_end, const Action &action) {
  NodeArray primitives(run.space().element.n_face_nodes, run.space().n_variables);
  for (const BoundaryPatch &patch : run.solver.stepper().sweep.patches) {
    if (patch.faces.boundary != boundary) continue;
    patch.gather(run.solution().u, at_far_end ? run.space().element.degree : 0, primitives);
    run.space().physics.to_primitive(primitives, primitives);
    for (int k = 0; k < patch.n_nodes && run.input.initial_state; ++k) {
      const Simd depth = at_far_end ? 0.5 * patch.depths[k] : Simd(0.);
      const auto point = *as_vectors<3>(patch.points[k]) - depth * *as_vectors<3>(patch.unit_normals[k]);
      run.input.initial_state->evaluate(point.entries.data(), 0, nullptr, primitives[k]);
    }
    action(patch, primitives.view());
  }
}

/// Collective, as are the other functions that take the run.
double largest_start_pressure(Run &run, int boundary, bool at_far_end = false) {
  const int place = pressures_of(run.space().physics.variables).front();
  double most = 0;
  for_each_start(run, boundary, at_far_end, [&](const BoundaryPatch &patch, ConstNodes w) {
    for (int k = 0; k < patch.n_nodes; ++k) most = std::max(most, largest(w[k][place]));
  });
  return mpi::max(most);
}

/// Of a boundary whose formulas are a state.
double largest_given_pressure(Run &run, int boundary) {
  const int place = pressures_of(run.space().physics.variables).front();
  NodeArray primitives(1, run.space().n_variables);
  double most = 0;
  for (const BoundaryPatch &patch : run.solver.stepper().sweep.patches)
    for (int k = 0; k < patch.n_nodes && patch.faces.boundary == boundary; ++k) {
      patch.condition.formulas->evaluate(patch.points[k], 0, nullptr, primitives[0]);
      most = std::max(most, largest(primitives[0][place]));
    }
  return mpi::max(most);
}

/// Whether sound outruns the flow all along a boundary.
bool starts_subsonic(Run &run, int boundary) {
  const Physics &physics = run.space().physics;
  const Variables::Placed &velocity = *physics.variables.first_of(Field::velocity);
  NodeArray states(run.space().element.n_face_nodes, run.space().n_variables);
  bool is_supersonic = false;
  for_each_start(run, boundary, false, [&](const BoundaryPatch &patch, ConstNodes primitives) {
    physics.to_conserved(primitives, states);
    for (int k = 0; k < patch.n_nodes; ++k) {
      const Simd *v = primitives[k] + velocity.first;
      const Simd speed = sqrt(std::inner_product(v, v + velocity.n_components, v, Simd(0.)));
      is_supersonic = is_supersonic || any(speed >= physics.physical_speeds(states[k], patch.unit_normals[k]).second);
    }
  });
  return !mpi::any(is_supersonic);
}

bool has_sources(Run &run) {
  return run.space().physics.has_source || !run.solver.stepper().sweep.terms.sources.empty();
}

/// Whether a source may keep up a slope of the pressure across the boundary, as gravity does at the top of an
/// atmosphere. ū would show that as a wave that comes in for ever.
bool is_stratified(Run &run, int boundary) {
  const double on_face = largest_start_pressure(run, boundary), inside = largest_start_pressure(run, boundary, true);
  return has_sources(run) && std::abs(inside - on_face) > 1e3 * rounding_of_lanes * on_face;
}

/// Whether gas is driven to the outflow by an inlet, or against friction. With the waves held, the gas beyond the
/// outflow would have to be pushed too, and that would throttle the flow.
bool ends_duct(Run &run, int boundary) {
  const auto &conditions = run.input.problem.boundaries;
  const double pressure = largest_start_pressure(run, boundary);
  bool has_friction = false, is_fed = has_sources(run);
  for (int b = 0; b < static_cast<int>(conditions.size()); ++b) {
    const BoundaryCondition *condition = conditions[b].get();
    const auto *stirred = dynamic_cast<const Stirred *>(condition);
    if (dynamic_cast<const Inlet *>(condition) || (stirred && stirred->eddies)) return true;
    if (dynamic_cast<const NoSlip *>(condition)) {
      has_friction = true;
      is_fed = is_fed || condition->is_open();
    } else if (condition->gives_state()) {
      const auto [low, high] = std::minmax({pressure, largest_given_pressure(run, b)});
      if (low < least_pressure_ratio_in_duct * high) return false;
    }
    is_fed = is_fed || condition->gives_state() || dynamic_cast<const GasBoundary *>(condition) != nullptr;
  }
  return has_friction && is_fed;
}

Hold what_to_hold(Run &run, int boundary) {
  const Variables &variables = run.space().physics.variables;
  if (!variables.first_of(Field::velocity) || pressures_of(variables).empty() || !starts_subsonic(run, boundary))
    return Hold::waves;
  const Hold hold = run.seeks_steady_state()       ? Hold::pressure_at_once
                    : ends_duct(run, boundary)     ? Hold::pressure
                    : is_stratified(run, boundary) ? Hold::state
                                                   : Hold::waves;
  if (hold == Hold::waves || run.input.initial_state) return hold;
  // What has begun without formulas goes on as it was.
  if (run.resumes() && !run.seeks_steady_state()) return Hold::waves;
  throw bad_input("The subsonic outflow " + in_quotes(run.input.mesh.boundary_names[boundary]) +
                  " must hold the initial condition's pressure here, but that has no formulas beside From. Give them, "
                  "or use a 'pressure outlet' or a 'state'.");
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
  const auto size = static_cast<std::size_t>(RememberingAnchor::record_size(space));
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
        const CellValues own = side.memory ? side.memory->records() : CellValues();
        side.saved_keys = mpi::joined(mpi::exchange<double>({{0, to_numbers(own.keys)}}));
        side.saved_values = mpi::joined(mpi::exchange<double>({{0, own.values}}));
      }
      keep(memory, side.name + " cells", side.saved_keys);
      keep(memory, side.name + " offsets", side.saved_values);
    }
  }

  void check(Run &run) override {
    for (Side &side : sides) {
      side.hold = what_to_hold(run, side.boundary);
      anchor(run, side, own_records(side.saved_keys, side.saved_values, run.space()));
    }
  }

  void open(Run &run) override {
    run.on_change_of_degree.emplace_back([this, &run](Sweep &sweep, const BatchArray &u) {
      for (Side &side : sides) anchor(run, sweep, u, side, {});
    });
    run.before_step.emplace_back([this, &run] {
      for (Side &side : sides)
        if (side.outflow->serial != run.space().serial)
          anchor(run, side, side.memory ? side.memory->records() : CellValues());
    });
  }

  void look(Run &run) override {
    for (Side &side : sides)
      if (side.memory && !run.seeks_steady_state()) side.memory->follow(run.solution().u, run.last_step.dt);
  }

 private:
  struct Side {
    int boundary;
    std::string name;
    Outflow *outflow;
    Hold hold = Hold::waves;
    /// At most one of these.
    std::unique_ptr<RememberingAnchor> memory = {};
    std::unique_ptr<HeldStart> start = {};
    std::vector<double> saved_keys = {}, saved_values = {};
  };

  static void anchor(Run &run, Side &side, CellValues kept) {
    anchor(run, run.solver.stepper().sweep, run.solution().u, side, std::move(kept));
  }

  static void anchor(const Run &run, Sweep &sweep, const BatchArray &u, Side &side, CellValues kept) {
    const OpenSide open(sweep.space, sweep.patches, side.boundary);
    const Variables &variables = run.space().physics.variables;
    std::vector<int> all(variables.n_conserved());
    std::iota(all.begin(), all.end(), 0);
    if (side.hold == Hold::pressure)
      side.memory = std::make_unique<HeldPressure>(open, *run.input.initial_state, std::move(kept));
    else if (side.hold != Hold::waves)
      side.start = std::make_unique<HeldStart>(open, *run.input.initial_state,
                                               side.hold == Hold::state ? all : pressures_of(variables));
    else if (run.space().physics.has_dry_land)
      side.memory = std::make_unique<HeldShore>(open, u, std::move(kept), run.input.initial_state.get());
    else if (!run.seeks_steady_state())
      side.memory = std::make_unique<HeldWaves>(open, u, std::move(kept));
    side.outflow->anchor = side.memory ? static_cast<Anchor *>(side.memory.get()) : side.start.get();
    side.outflow->serial = sweep.space.serial;
  }

  std::vector<Side> sides;
};

// Before those that change the cells.
const ObserverRegistration<Outflows> registration("outflows", observer_rank::changing - 50);

}  // namespace
}  // namespace crkfr
