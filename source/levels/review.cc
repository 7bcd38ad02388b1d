#include "crkfr/levels/review.h"

namespace crkfr {
namespace {

/// For how many short steps levels are chosen. Flow changes fastest at the start.
constexpr long first_horizon = 4, horizon_with_fronts = 32, horizon_with_sources = 64, smooth_horizon = 1024;
/// In steps of all cells.
constexpr double regrouping_cost = 4;
constexpr double least_gain = 0.05;

/// What limits a cell's own step, as plain numbers.
struct CellPace {
  /// The step may be `cells_per_step` over this.
  double pace(const SchemeSettings &settings) const {
    // A shock may yet heat its gas. Where cells blend, a full α leaves room for that.
    const double share = settings.blended_share(blending);
    return (speed * inverse_width + others) / (settings.has_subgrid() ? std::min(share, 1 - blending / 4) : share);
  }

  /// ω over κ, and κ = Σ_d 1/h_d.
  double speed, inverse_width;
  /// What diffusion and the sources add to ω.
  double others;
  /// α̃
  double blending;
  /// Whether a much faster state is about to come in through a boundary. `speed` is then that state's.
  bool has_inflow;
};

/// A jump in speed by this factor is taken for a front. It is no round number, which rounding would decide about.
constexpr double front_ratio = 1.47;

/// Of the own cells, for a solution that holds at `time`.
std::vector<CellPace> cell_paces(Sweep &sweep, Solution &solution, double time) {
  Discretisation &space = sweep.space;
  std::vector<CellPace> cells(space.mesh.n_own_cells());
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    const CellSpeeds speeds = sweep.surveyor.measure(batch, solution.u[batch], false, &solution.captured);
    const Simd inverse_width = space.batches.inverse_widths(batch), speed = speeds.frequency / inverse_width,
               others = sweep.diffusion.penalty(solution.survey) * speeds.diffusion + speeds.sources;
    for (int l = 0; l < lanes; ++l)
      cells[space.batches.cell(batch, l)] = {lane(speed, l), lane(inverse_width, l), lane(others, l),
                                             lane(speeds.blending, l), false};
  }
  // Or the boundaries' speeds would depend on what has set it last.
  space.set_step_constants({});
  for (BoundaryPatch &patch : sweep.patches) {
    const Simd outside = patch.condition.frequency(patch, time);
    for (int l = 0; l < patch.faces.n_faces; ++l) {
      CellPace &cell = cells[patch.faces.cells[l]];
      const double speed = lane(outside, l) / cell.inverse_width;
      if (speed <= front_ratio * cell.speed) continue;
      cell.speed = speed;
      cell.has_inflow = true;
    }
  }
  return cells;
}

constexpr int max_layers = 64;

struct Wave {
  void merge(const Wave &other) {
    speed = std::max(speed, other.speed);
    blending = std::max(blending, other.blending);
    reach = std::max(reach, other.reach);
  }

  double speed = 0, blending = 0;
  /// How far it can still go.
  double reach = 0;
};

/// At the middle of the cell.
double width_across(const Discretisation &space, int cell, int face) {
  const auto [batch, l] = space.batches.place(cell);
  const auto g = space.batches.reference_gradient(batch, space.element.n_nodes / 2, direction_of(face));
  return 1 / std::sqrt(lane(g[0] * g[0] + g[1] * g[1] + g[2] * g[2], l));
}

/// Which own cells hold a front. Shocks and other fronts bring their speed and their blending to the cells in their
/// way. Smooth flow does not: its speeds change slowly enough for each cycle's step size to follow.
std::vector<bool> find_fronts(const Mesh &mesh, const std::vector<CellPace> &cells) {
  const Connectivity &links = mesh.connectivity();
  std::vector<double> speeds(links.n_own);
  std::transform(cells.begin(), cells.end(), speeds.begin(), [](const CellPace &cell) { return cell.speed; });
  links.share(speeds);
  std::vector<bool> fronts(links.n_own);
  for (int cell = 0; cell < links.n_own; ++cell) {
    bool is_front = cells[cell].blending > 0 || cells[cell].has_inflow;
    for (int face = 0; face < links.n_faces; ++face)
      links.for_each_neighbour(cell, face, [&](int neighbour, int) {
        is_front = is_front || speeds[cell] > front_ratio * speeds[neighbour];
      });
    fronts[cell] = is_front;
  }
  return fronts;
}

/// Gives each cell the speed and the blending of the fronts that can reach it within `duration`.
void anticipate(const Discretisation &space, const std::vector<bool> &fronts, double duration,
                std::vector<CellPace> &cells) {
  const Connectivity &links = space.mesh.connectivity();
  // A wave passes faces in all directions, and the speed is their mean. The 1% keeps off ties.
  const double reach_per_speed = 1.01 * space.element.dim * duration;
  std::vector<Wave> leaving(links.n_own), entering;
  for (int cell = 0; cell < links.n_own; ++cell)
    if (fronts[cell]) leaving[cell] = {cells[cell].speed, cells[cell].blending, reach_per_speed * cells[cell].speed};

  bool travels = true;
  for (int layer = 0; layer < max_layers && mpi::any(travels); ++layer) {
    links.share(leaving);
    entering.assign(links.n_own, {});
    travels = false;
    for (int cell = 0; cell < links.n_own; ++cell) {
      Wave &wave = entering[cell];
      for (int face = 0; face < links.n_faces; ++face)
        links.for_each_neighbour(cell, face, [&](int neighbour, int) {
          const Wave &from = leaving[neighbour];
          if (from.reach > 0) wave.merge({from.speed, from.blending, from.reach - width_across(space, cell, face)});
        });
      cells[cell].speed = std::max(cells[cell].speed, wave.speed);
      cells[cell].blending = std::max(cells[cell].blending, wave.blending);
      travels = travels || wave.reach > 0;
    }
    std::swap(leaving, entering);
  }
}

int levels_within(long short_steps) {
  return std::min(std::ilogb(static_cast<double>(short_steps)), max_step_level) + 1;
}

/// The cleaning waves and the explicit sources limit no step today, but they must not be outrun by a longer one.
std::vector<double> paces_of(const std::vector<CellPace> &cells, const Discretisation &space, double source_rate) {
  double fastest = 0, cleaning_speed = 0;
  for (const CellPace &cell : cells) {
    fastest = std::max(fastest, cell.pace(space.settings));
    cleaning_speed = std::max(cleaning_speed, cell.speed / 2);
  }
  mpi::reduce({&fastest, &cleaning_speed}, {});
  if (!space.physics.variables.first_of(Field::magnetic)) cleaning_speed = 0;
  const double of_sources = source_rate * space.settings.cells_per_step();
  std::vector<double> paces(cells.size());
  std::transform(cells.begin(), cells.end(), paces.begin(), [&](const CellPace &cell) {
    return std::max(cell.pace(space.settings),
                    std::min(std::max(cleaning_speed * cell.inverse_width, of_sources), fastest));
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
    has_fronts = mpi::any(std::count(fronts.begin(), fronts.end(), true) > 0);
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
