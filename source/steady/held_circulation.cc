#include "crkfr/steady/held_circulation.h"

#include "crkfr/boundaries/wall.h"
#include "crkfr/gases/thermodynamics.h"

namespace crkfr {
namespace {

/// A wall that turns by more within a face, or in all its corners together, sheds vorticity as an edge does.
constexpr double sharp_turn = 1;
/// Of a cell's pace. The drift is thousands of times slower.
constexpr double strength = 0.1;

int momentum_of(const Discretisation &space) { return space.physics.variables.first_of(Field::velocity)->first; }

}  // namespace

HeldCirculation::HeldCirculation(const Sweep &sweep) : space(sweep.space) {
  const Physics &physics = space.physics;
  is_free = physics.n_directions == 2 && is_gas_alone(physics) && !physics.diffusion.is_active && !physics.has_source &&
            sweep.terms.sources.empty() && collect_nodes(sweep.patches);
}

bool HeldCirculation::collect_nodes(const std::vector<BoundaryPatch> &patches) {
  double turn = 0, sharpest = 0;
  Vec<double, 3> gap = Vec<double, 3>::zero();
  for (const BoundaryPatch &patch : patches)
    for (int l = 0; l < patch.faces.n_faces && dynamic_cast<const Wall *>(&patch.condition); ++l) {
      for (int k = 0; k < patch.n_nodes; ++k) {
        const Coordinates normal = point_in_lane(patch.unit_normals[k], l);
        const double length = lane(patch.weights[k] * patch.normal_length(k), l);
        nodes.push_back({space.batches.place(patch.faces.cells[l]), space.element.face_nodes[patch.faces.faces[l]][k],
                         -normal[1], normal[0], length});
        gap += length * Vec<double, 3>(normal);
        perimeter += length;
      }
      const WallNode &first = nodes[nodes.size() - patch.n_nodes], &last = nodes.back();
      const Coordinates from = point_in_lane(patch.points[0], l),
                        to = point_in_lane(patch.points[patch.n_nodes - 1], l);
      const double angle = std::atan2(first.x * last.y - first.y * last.x, first.x * last.x + first.y * last.y);
      turn += (to[0] - from[0]) * (first.x + last.x) + (to[1] - from[1]) * (first.y + last.y) > 0 ? -angle : angle;
      sharpest = std::max(sharpest, std::abs(angle));
    }
  const std::vector<double> sums = mpi::sum({turn, gap[0], gap[1], perimeter});
  perimeter = sums[3];
  // Straight faces have all their turn in the corners.
  return mpi::max(sharpest) < sharp_turn && std::abs(sums[0] - 2 * M_PI) < sharp_turn &&
         std::hypot(sums[1], sums[2]) < 1e-8 * perimeter;
}

double HeldCirculation::slip_of(const BatchArray &u) const {
  if (!is_free) return 0;
  double sum = 0;
  for (const WallNode &wall : nodes) {
    const Simd *state = u[wall.place.batch][wall.node], *m = state + momentum_of(space);
    sum += wall.length * lane((wall.x * m[0] + wall.y * m[1]) / space.physics.gas->density(state), wall.place.lane);
  }
  return mpi::sum(sum) / perimeter;
}

void HeldCirculation::settle_on(const BatchArray &u) {
  if (!is_free) return;
  const std::array<Simd, 3> along_x = {Simd(1.), Simd(0.), Simd(0.)};
  is_subsonic = !mpi::any(std::any_of(nodes.begin(), nodes.end(), [&](const WallNode &wall) {
    const auto [speed, sound] = space.physics.physical_speeds(u[wall.place.batch][wall.node], along_x.data());
    return lane(speed, wall.place.lane) > lane(sound, wall.place.lane);
  }));
}

void HeldCirculation::add_pull(const BatchArray &u, const SimdArray &paces, BatchArray &rates) const {
  if (!is_free || !is_subsonic) return;
  const double lack = wanted - slip_of(u);
  for (const auto &[place, node, x, y, length] : nodes) {
    const double force =
        strength * lack * lane(paces[place.batch] * space.physics.gas->density(u[place.batch][node]), place.lane);
    lane(rates[place.batch][node][momentum_of(space)], place.lane) += static_cast<Real>(force * x);
    lane(rates[place.batch][node][momentum_of(space) + 1], place.lane) += static_cast<Real>(force * y);
  }
}

}  // namespace crkfr
