// A real gas's two formulas must be those of one substance, and its states stable. That is checked on the run's own
// states, since an equation of state need hold only where it is used.
#include "crkfr/analysis/parts.h"
#include "crkfr/equations/equation_of_state.h"
#include "crkfr/observers/observer.h"
#include "crkfr/support/mpi.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// Of the pressure's size. Constants are rounded, and a table's slopes are no better than its grid.
constexpr double tolerated_mismatch = 0.01;

/// Empty if all lanes that count are sound. Else it sets `l` to one that is not.
std::string fault_of_state(const Physics &physics, const Simd *u, const Mask &counts, int &l) {
  const Simd &rho = u[0], temperature = physics.real_gas.temperature(u);
  const Partials<Simd> at = physics.real_gas.partials(rho, temperature);
  const Simd found = rho * rho * at.e_rho, wanted = at.p - temperature * at.p_T,
             slack = tolerated_mismatch * max(abs(at.p), temperature * at.p_T);
  const Mask disagrees = counts & (abs(found - wanted) > slack), collapses = counts & (rho * at.p_rho < -slack);
  if (!any(disagrees | collapses)) return {};
  l = __builtin_ctz(bits_of(disagrees | collapses));
  const std::string state = fmt::format("rho = {:.6g} and T = {:.6g}", lane(rho, l), lane(temperature, l));
  if ((bits_of(disagrees) >> l & 1) == 0)
    return fmt::format(
        "the gas is not stable at {}: its Pressure falls as the density rises, with a slope of {:.4g}. It would part "
        "into two phases",
        state, lane(at.p_rho, l));
  return fmt::format(
      "the Pressure and the Internal energy do not agree at {}: thermodynamics needs rho^2 de/drho = p - T dp/dT, but "
      "these are {:.4g} and {:.4g}. "
      "Look for a mistake, for a table that is too coarse, or for an enthalpy in the place of the energy",
      state, lane(found, l), lane(wanted, l));
}

/// Collective.
std::string fault_of_gas(Run &run, bool with_boundaries) {
  const Discretisation &space = run.space();
  std::string text;
  const auto examine = [&](ConstNodes u, const Mask &counts, const auto &place_of) {
    for (int node = 0, l = 0; node < u.n_nodes() && text.empty(); ++node)
      if (text = fault_of_state(space.physics, u[node], counts, l); !text.empty())
        text += ". That state is at " + place_of(node, l) + ".";
  };
  const auto point_of = [&](Batches::Place place, int node) {
    return to_text(space.geometry.points(space.key_of(place))[node], space.element.dim);
  };
  for_each_part(
      space, run.solution().captured,
      [&](int batch, const Simd *, const Mask &counts) {
        examine(run.solution().u[batch], counts, [&](int node, int l) { return point_of({batch, l}, node); });
      },
      [&](const CapturedCell &cell, const Simd *) {
        examine(cell.u, all_lanes(), [&](int chunk, int l) {
          return point_of(cell.place, SubcellGrid::of(space.element).nearest_nodes[chunk * lanes + l]);
        });
      });
  for (BoundaryPatch &patch : run.solver.stepper().sweep.patches)
    if (with_boundaries && patch.condition.gives_state())
      examine(patch.given(0), all_lanes(), [&](int, int l) { return patch.describe(l); });
  return mpi::first_nonempty(text);
}

class GasChecks final : public Observer {
 public:
  GasChecks(Parameters &parameters, Case &input)
      : where(input.problem.physics->has_implicit_temperature ? parameters.at("Equations", "System").where : "") {}

  void check(Run &run) override {
    if (!run.space().physics.real_gas.partials || run.progress.steps > 0) return;
    if (const std::string fault = fault_of_gas(run, true); !fault.empty()) throw bad_input(where + ": " + fault);
  }

  bool is_due(const Run &run) const override {
    if (!run.solver.has_solution() || !run.space().physics.real_gas.partials) return false;
    return run.seeks_steady_state() ? run.occasion.moment == Occasion::last && !run.ending->failure
                                    : run.occasion.is_row;
  }

  void look(Run &run) override {
    if (const std::string fault = fault_of_gas(run, false); !fault.empty())
      throw Failure(ExitCode::inadmissible, fmt::format("At t = {:.6g}, {}", run.time(), fault));
  }

 private:
  std::string where;
};

const ObserverRegistration<GasChecks> registration("gas checks");

}  // namespace
}  // namespace crkfr
