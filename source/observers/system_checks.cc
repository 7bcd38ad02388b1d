// Checks the mathematics of a system of formulas on the run's own states: before the run, and its wave speeds after it.
#include "crkfr/boundaries/condition.h"
#include "crkfr/formula_systems/mathematics.h"
#include "crkfr/observers/observer.h"

#include <set>

namespace crkfr {
namespace {

constexpr long n_spread_states = 60;

/// Of `count` states, whose variables are `value(index, v)`, those in which one is least or largest, one after the
/// other.
template <class Value>
Numbers extreme_states(long count, int size, const Value &value) {
  Numbers extremes;
  for (int v = 0; v < size && count > 0; ++v) {
    long least = 0, largest = 0;
    for (long index = 1; index < count; ++index) {
      if (value(index, v) < value(least, v)) least = index;
      if (value(index, v) > value(largest, v)) largest = index;
    }
    for (const long index : {least, largest})
      for (int w = 0; w < size; ++w) extremes.push_back(value(index, w));
  }
  return extremes;
}

/// The states in which a variable is least or largest, and some from all over this rank. Collective.
std::vector<Numbers> sample_states(const Discretisation &space, const BatchArray &u) {
  const int n = space.n_variables;
  const long n_nodes = static_cast<long>(space.mesh.n_own_cells()) * space.element.n_nodes;
  const auto value = [&](long index, int v) {
    const auto [batch, l] = space.batches.place(static_cast<int>(index / space.element.n_nodes));
    return lane(u[batch][static_cast<int>(index % space.element.n_nodes)][v], l);
  };
  std::set<Numbers> states;
  for (long i = 0; i < n_spread_states && n_nodes > 0; ++i) {
    Numbers state(n);
    for (int v = 0; v < n; ++v) state[v] = value((i * n_nodes / n_spread_states + i) % n_nodes, v);
    states.insert(state);
  }
  const Numbers of_ranks = mpi::gather_lists(extreme_states(n_nodes, n, value));
  const auto gathered = [&](long index, int v) { return of_ranks[index * n + v]; };
  const Numbers extremes = extreme_states(static_cast<long>(of_ranks.size()) / n, n, gathered);
  for (auto state = extremes.begin(); state != extremes.end(); state += n) states.emplace(state, state + n);
  return {states.begin(), states.end()};
}

/// Those, and one from each patch that gives a state.
std::vector<Numbers> with_states_outside(Run &run, std::vector<Numbers> states) {
  for (BoundaryPatch &patch : run.solver.stepper().sweep.patches) {
    if (!patch.condition.gives_state()) continue;
    const Simd *given = patch.given(run.seeks_steady_state() ? 0 : run.time())[0];
    Numbers state(run.space().n_variables);
    std::transform(given, given + state.size(), state.begin(), [](const Simd &value) { return lane(value, 0); });
    if (std::count(states.begin(), states.end(), state) == 0) states.push_back(state);
  }
  return states;
}

/// Tries one node of each batch of a wall's faces.
std::string leak_of_walls(Run &run, const Mathematics &mathematics) {
  const Discretisation &space = run.space();
  NodeArray states(space.element.n_face_nodes, space.n_variables);
  for (const BoundaryPatch &patch : run.solver.stepper().sweep.patches) {
    if (patch.condition.is_open()) continue;
    patch.gather(run.solution().u, 0, states);
    Numbers state(space.n_variables), normal(space.physics.n_directions);
    for (int v = 0; v < space.n_variables; ++v) state[v] = lane(states[1][v], 0);
    for (int d = 0; d < space.element.dim; ++d) normal[d] = lane(patch.unit_normals[1][d], 0);
    if (mathematics.leaks(state, normal))
      return "A wall mirrors vectors and tensors, and that does not stop System/Flux at " + patch.describe(0) +
             ". Declare the momentum as a vector, or choose the Type 'state' or 'outflow'.";
  }
  return {};
}

class FormulaChecks final : public Observer {
 public:
  FormulaChecks(Parameters &parameters, Case &) : system(parameters.formula_system) {}

  void check(Run &run) override {
    if (!system) return;
    const Mathematics mathematics(*system, with_states_outside(run, sample_states(run.space(), run.solution().u)));
    refuse(mathematics.identities());
    // A run that has got so far is not stopped for a state that it has reached.
    if (run.progress.steps == 0) {
      refuse(mathematics.diffusion());
      refuse(mathematics.wave_speeds(false));
      refuse(mathematics.speeds_between_states());
    }
    refuse(leak_of_walls(run, mathematics));
    if (!run.input.problem.watched_boundaries.empty() && !run.space().physics.variables.first_of(Field::velocity))
      throw bad_input(
          "Output/Forces needs a System/Velocity that is a primitive vector, whose conserved one is the momentum.");
    if (const std::string fault = mpi::first_nonempty(mathematics.wave_speeds(true)); !fault.empty())
      run.console.warning(fault + " That state is near those of the start.");
    check_entropy(run, mathematics);
  }

  bool is_due(const Run &run) const override {
    return system && run.occasion.moment == Occasion::last && run.solver.has_solution();
  }

  void look(Run &run) override {
    const Mathematics mathematics(*system, sample_states(run.space(), run.solution().u));
    for (const std::string &own : {mathematics.wave_speeds(false), mathematics.diffusion()})
      if (const std::string fault = mpi::first_nonempty(own); !fault.empty())
        throw Failure(ExitCode::inadmissible,
                      fault + " The run has reached that state, so its results cannot be trusted.");
  }

 private:
  static void refuse(const std::string &own_fault) {
    if (const std::string fault = mpi::first_nonempty(own_fault); !fault.empty()) throw bad_input(fault);
  }

  void check_entropy(Run &run, const Mathematics &mathematics) const {
    const Problem &problem = run.input.problem;
    if (system->entropy.empty() || problem.scheme.flux != system->flux_name()) return;
    const std::string fault = mpi::first_nonempty(mathematics.entropy_conservation());
    if (fault.empty())
      run.console.line("  checked  the volume flux conserves the entropy");
    else if (problem.scheme.entropy_guard)
      throw bad_input(fault + " The entropy guard needs a flux that does.");
    else
      run.console.warning(fault);
    const auto is_open = [](const auto &boundary) { return boundary && boundary->is_open(); };
    if (problem.scheme.entropy_guard && system->entropy_flux.empty() &&
        std::any_of(problem.boundaries.begin(), problem.boundaries.end(), is_open))
      throw bad_input(system->text.entropy_flux.where +
                      " is required, since the entropy guard is on and a boundary is open.");
  }

  std::shared_ptr<const FormulaSystem> system;
};

// Before all that rely on the system.
const ObserverRegistration<FormulaChecks> registration("system checks", observer_rank::changing - 20);

}  // namespace
}  // namespace crkfr
