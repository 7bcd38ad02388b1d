#include "crkfr/mesh_files/periodic_sides.h"

#include "crkfr/mesh_files/points.h"

#include <algorithm>

namespace crkfr {
namespace {

class Fitter {
 public:
  Fitter(const MeshFile &mesh_file, const SideItems &from, const SideItems &to)
      : file(mesh_file),
        originals(from),
        copies(to),
        reach(std::max(reach_of_connection(file, from), reach_of_connection(file, to))) {}

  std::optional<Motion> motion() const {
    // Patches of one side share their motion, as a mesh may have only so many.
    for (const Motion &known : file.motions)
      if (fits(known)) return known;
    const Motion by_centres = Motion::between(centres(originals), centres(copies), file.dim, reach);
    return fits(by_centres) ? by_centres : by_corners();
  }

  /// The largest from a moved node to the nearest of its item's copy. It stops once that is out of reach.
  double gap(const Motion &motion) const {
    double largest = 0;
    for (std::size_t i = 0; i < originals.items.size() && largest <= reach; ++i)
      for (const int node : originals.items[i]) {
        double least = HUGE_VAL;
        for (const int copy : copies.items[i])
          least = std::min(least, distance(motion(file.nodes[node]), file.nodes[copy]));
        largest = std::max(largest, least);
      }
    return largest;
  }

 private:
  bool fits(const Motion &motion) const { return gap(motion) <= reach && keeps_cells_apart(motion); }

  /// A flat side also fits when it is turned over, but its cells then land on their partners.
  bool keeps_cells_apart(const Motion &motion) const {
    if (originals.first_cell < 0 || copies.first_cell < 0) return true;
    const std::vector<int> &face = copies.items[0];
    const Vector middle = centre_of(file, face);
    const auto spoke = [&](int corner) { return Vector{file.nodes[face[corner]]} - middle; };
    const Vector normal = cross(spoke(0), file.dim == 2 ? Vector{{0, 0, 1}} : spoke(1));
    const auto depth = [&](const Motion &moved, int cell) {
      return dot(normal, moved(centre_of(file, file.corner_nodes(file.cells[cell]))) - middle);
    };
    return (depth(motion, originals.first_cell) > 0) != (depth(Motion(), copies.first_cell) > 0);
  }

  std::vector<Coordinates> centres(const SideItems &side) const {
    std::vector<Coordinates> points;
    points.reserve(side.items.size());
    for (const std::vector<int> &item : side.items) points.push_back(centre_of(file, item).entries);
    return points;
  }

  /// The centres of one row of faces leave a turn open. So this tries each way to pair the first face's corners.
  std::optional<Motion> by_corners() const {
    std::vector<int> corners = copies.items[0];
    if (corners.size() != originals.items[0].size()) return std::nullopt;
    std::vector<Coordinates> points = centres(originals), images = centres(copies);
    for (const int node : originals.items[0]) points.push_back(file.nodes[node]);
    std::vector<CandidateMotion> found;
    std::sort(corners.begin(), corners.end());
    do {
      images.resize(copies.items.size());
      for (const int node : corners) images.push_back(file.nodes[node]);
      const Motion motion = Motion::between(points, images, file.dim, reach);
      if (motion.gap(points, images) <= reach && fits(motion)) found.emplace_back(motion, 10 * reach);
    } while (std::next_permutation(corners.begin(), corners.end()));
    std::sort(found.begin(), found.end());
    if (found.empty() || (found.size() > 1 && found[0].is_like(found[1]))) return std::nullopt;
    return found[0].motion;
  }

  const MeshFile &file;
  const SideItems &originals, &copies;
  double reach;
};

}  // namespace

CandidateMotion::CandidateMotion(const Motion &given, double tolerance) : motion(given) {
  // R + Rᵀ − 2 cos(angle) I is a multiple of the projection on the axis, even for a half turn.
  const Rotation &r = motion.rotation;
  const double cosine = (r[0][0] + r[1][1] + r[2][2] - 1) / 2;
  const Vector slide = Vector::from([&](int i) {
    return dot(Vector{r[i]} + Vector{inverse(r)[i]}, Vector{motion.shift}) - 2 * cosine * motion.shift[i];
  });
  slides = !(std::sqrt(dot(slide, slide)) < 2 * (1 - cosine) * tolerance);
  angle = std::acos(std::clamp(cosine, -1., 1.));
}

std::vector<int> SideItems::nodes() const {
  std::vector<int> all;
  for (const std::vector<int> &item : items) all.insert(all.end(), item.begin(), item.end());
  return all;
}

/// Coordinates may have had single precision before they were scaled or moved, which their digits no longer show.
double reach_of_connection(const MeshFile &file, const SideItems &side) {
  double largest = file.noise;
  for (const int node : side.nodes())
    largest = std::max(largest, 1e-5 * distance(file.nodes[node], file.nodes[side.items[0][0]]) +
                                    1e-6 * distance(file.nodes[node], Vector::zero()));
  return largest;
}

std::optional<Motion> fit_motion(MeshFile &file, const SideItems &originals, const SideItems &copies) {
  const Fitter fitter(file, originals, copies);
  const std::optional<Motion> motion = fitter.motion();
  if (motion) file.noise = std::max(file.noise, 2 * fitter.gap(*motion));
  return motion;
}

}  // namespace crkfr
