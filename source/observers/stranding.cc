// Ends a run in which water runs dry, unless its system and its scheme can have dry land.
#include "crkfr/observers/observer.h"
#include "crkfr/subcells/given_fields.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// Of the bottom's rise within a cell. In less water, damping the surface would take more than there is.
constexpr double least_share_of_rise = 0.05;

Mask is_stranded(const Discretisation &space, ConstNodes u) {
  const Variables &variables = space.physics.variables;
  NodeArray depths(u.n_nodes(), variables.n_positives());
  space.physics.positives(u, depths);
  const NodeArray level =
      at_same_level(space.physics, u, {u[0] + variables.n_conserved(), u.n_nodes(), variables.n_given(), 0});
  Simd least(Range::infinity), rise(0.);
  for (int node = 0; node < u.n_nodes(); ++node) {
    least = min(least, *depths[node]);
    for (int v = 0; v < variables.n_conserved(); ++v) rise = max(rise, abs(level[node][v] - u[node][v]));
  }
  return least < least_share_of_rise * rise + (space.physics.has_dry_land ? 100 * dry_depth : 0);
}

class Stranding final : public Observer {
 public:
  Stranding(Parameters &, Case &) {}

  bool is_due(const Run &run) const override {
    const Discretisation &space = run.space();
    const bool may_dry = space.physics.has_dry_land && space.settings.has_subgrid() && space.settings.max_blending > 0;
    return space.physics.has_bottom && space.physics.variables.n_positives() > 0 && !may_dry &&
           (run.seeks_steady_state() ? run.occasion.moment == Occasion::last : run.occasion.is_row);
  }

  void look(Run &run) override {
    const Discretisation &space = run.space();
    std::string place;
    for (int batch = 0; batch < space.batches.size() && place.empty(); ++batch)
      for_each_bit(bits_of(is_stranded(space, run.solution().u[batch])), [&](int l) {
        place = to_text(space.geometry.points(space.key_of({batch, l}))[space.element.n_nodes / 2], space.element.dim);
      });
    if ((place = mpi::first_nonempty(place)).empty()) return;
    throw Failure(
        ExitCode::inadmissible,
        fmt::format(
            "At t = {:.6g}, the water near {} is too shallow for the slope of its bottom. A shore needs {}.",
            run.time(), place,
            space.physics.has_dry_land ? "Limiter/Shock capturing = subgrid" : "the built-in system 'shallow water'"));
  }
};

const ObserverRegistration<Stranding> registration("stranding");

}  // namespace
}  // namespace crkfr
