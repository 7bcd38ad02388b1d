#include "crkfr/levels/fronts.h"

namespace crkfr {
namespace {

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

}  // namespace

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
  if (!mpi::any(std::count(fronts.begin(), fronts.end(), true) > 0)) return {};
  // A rank without cells must not seem to have found none.
  fronts.push_back(false);
  return fronts;
}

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

}  // namespace crkfr
