#include "crkfr/levels/review.h"

#include "crkfr/levels/fronts.h"

namespace crkfr {
namespace {

/// For how many short steps levels are chosen. Flow changes fastest at the start.
constexpr long first_horizon = 4, horizon_with_fronts = 32, horizon_with_sources = 64, smooth_horizon = 1024;
/// In steps of all cells.
constexpr double regrouping_cost = 4;
constexpr double least_gain = 0.05;

int levels_within(long short_steps) {
  return std::min(std::ilogb(static_cast<double>(short_steps)), max_step_level) + 1;
}

/// The cleaning waves and the explicit sources limit no step today, but they must not be outrun by a longer one.
std::vector<double> paces_of(const std::vector<CellPace> &cells, const Discretisation &space, double source_rate) {
  double fastest = 0, cleaning_speed = 0;
  for (const CellPace &cell : cells) {
    fastest = std::max(fastest, cell.pace());
    cleaning_speed = std::max(cleaning_speed, cell.speed / 2);
  }
  mpi::reduce({&fastest, &cleaning_speed}, {});
  if (!space.physics.variables.first_of(Field::magnetic)) cleaning_speed = 0;
  const double of_sources = source_rate * space.settings.cells_per_step();
  std::vector<double> paces(cells.size());
  std::transform(cells.begin(), cells.end(), paces.begin(), [&](const CellPace &cell) {
    return std::max(cell.pace(), std::min(std::max(cleaning_speed * cell.inverse_width, of_sources), fastest));
  });
  return paces;
}

/// The paces until the next look.
struct Outlook {
  Outlook(Sweep &sweep, Solution &solution, double time, long longest) : horizon(longest) {
    const Discretisation &space = sweep.space;
    std::vector<CellPace> cells = cell_paces(sweep, solution, time);
    const double source_rate = sweep.terms.fastest_explicit_rate(solution.u, time);
    // No survey watches a source's rate.
    if (!sweep.terms.maybe_stiff.empty()) horizon = std::min(horizon, horizon_with_sources);
    paces = paces_of(cells, space, source_rate);
    const std::vector<bool> fronts = find_fronts(space.mesh, cells);
    has_fronts = !fronts.empty();
    if (!has_fronts) return;
    if (horizon > horizon_with_fronts)
      horizon = std::max(horizon_with_fronts, 1L << best_grouping(space.mesh, paces, levels_within(horizon)).top_level);
    const double short_step = space.settings.cells_per_step() / one_level(space.mesh, paces).pace;
    anticipate(space, fronts, static_cast<double>(horizon) * short_step, cells);
    paces = paces_of(cells, space, source_rate);
  }

  long horizon;
  bool has_fronts;
  std::vector<double> paces;
};

}  // namespace

std::optional<std::vector<int>> review_levels(Sweep &sweep, Solution &solution, double time, long short_steps,
                                              long lifetime, Pacing &pacing) {
  const Mesh &mesh = sweep.space.mesh;
  const Outlook outlook(sweep, solution, time,
                        std::min({std::max(first_horizon, short_steps), smooth_horizon, lifetime}));
  const Grouping present = present_grouping(mesh, outlook.paces);
  Grouping best = best_grouping(mesh, outlook.paces, levels_within(outlook.horizon));

  // The short horizons at the start say nothing of how long a grouping will serve.
  const double service = static_cast<double>(std::max(outlook.horizon, std::min(lifetime, horizon_with_fronts)));
  const double gain = present.cost() - best.cost();
  const bool pays = gain > least_gain * present.cost() &&
                    gain / best.pace * service > regrouping_cost * static_cast<double>(mesh.n_cells());
  const bool regroups = pays || present.top_level >= levels_within(outlook.horizon);
  const Grouping &chosen = regroups ? best : present;
  pacing.levels_hold_until = short_steps + outlook.horizon;
  pacing.anticipated_pace = outlook.has_fronts ? chosen.pace : 0;
  pacing.drag = chosen.pace / one_level(mesh, outlook.paces).pace;
  if (!regroups) return std::nullopt;
  return std::move(best.levels);
}

double possible_saving(Sweep &sweep, Solution &solution, double time) {
  const Discretisation &space = sweep.space;
  const Outlook outlook(sweep, solution, time, smooth_horizon);
  const double cost = best_grouping(space.mesh, outlook.paces, levels_within(outlook.horizon)).cost();
  return 1 - cost / one_level(space.mesh, outlook.paces).cost();
}

}  // namespace crkfr
