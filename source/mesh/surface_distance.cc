#include "crkfr/mesh/surface_distance.h"

#include <algorithm>
#include <cmath>

namespace crkfr {
namespace {

double length_of(const Vec<double, 3> &vector) { return std::sqrt(dot(vector, vector)); }

double gap_to_box(const Bounds &box, const Coordinates &point) {
  return length_of(
      Vec<double, 3>::from([&](int d) { return point[d] - std::clamp(point[d], box.first[d], box.second[d]); }));
}

/// Lagrange's polynomials, and their derivatives.
struct LineBasis {
  LineBasis(const std::vector<double> &points, double x) {
    for (std::size_t p = 0; p < points.size(); ++p) {
      values[p] = 1;
      for (std::size_t q = 0; q < points.size(); ++q) {
        if (q == p) continue;
        const double per_gap = 1 / (points[p] - points[q]);
        slopes[p] = (slopes[p] * (x - points[q]) + values[p]) * per_gap;
        values[p] *= (x - points[q]) * per_gap;
      }
    }
  }

  std::array<double, max_degree + 1> values = {}, slopes = {};
};

}  // namespace

SurfaceDistance::SurfaceDistance(const Element &reference, std::vector<Coordinates> face_nodes)
    : element(reference), nodes(std::move(face_nodes)), boxes(bound_faces()), index(boxes) {}

/// Between its nodes, a face bulges by less than a tenth of their spread.
std::vector<Bounds> SurfaceDistance::bound_faces() const {
  std::vector<Bounds> all;
  for (auto first = nodes.begin(); first != nodes.end(); first += element.n_face_nodes) {
    Bounds &box = all.emplace_back();
    for (int d = 0; d < 3; ++d) {
      const auto [low, high] = std::minmax_element(
          first, first + element.n_face_nodes, [&](const Coordinates &a, const Coordinates &b) { return a[d] < b[d]; });
      const double margin = 0.1 * ((*high)[d] - (*low)[d]);
      box.first[d] = (*low)[d] - margin;
      box.second[d] = (*high)[d] + margin;
    }
  }
  return all;
}

SurfaceDistance::Tangents SurfaceDistance::tangents_at(int face, const OnFace &where) const {
  const LineBasis first(element.line.points, where[0]),
      second(element.dim == 3 ? element.line.points : std::vector{0.}, where[1]);
  Tangents found = {Vector::zero(), {Vector::zero(), Vector::zero()}};
  for (int k = 0; k < element.n_face_nodes; ++k) {
    const Vector node = nodes[face * element.n_face_nodes + k];
    const int p = k % element.n, q = k / element.n;
    found.place += (first.values[p] * second.values[q]) * node;
    found.along[0] += (first.slopes[p] * second.values[q]) * node;
    found.along[1] += (first.values[p] * second.slopes[q]) * node;
  }
  return found;
}

/// That of Gauss and Newton. At an edge that it would cross, it goes along the edge.
SurfaceDistance::OnFace SurfaceDistance::step_towards(const Vector &point, const Tangents &from,
                                                      const OnFace &where) const {
  const auto &[a, b] = from.along;
  const OnFace pull = {dot(a, point - from.place), dot(b, point - from.place)}, squares = {dot(a, a), dot(b, b)};
  const double mixed = dot(a, b), determinant = squares[0] * squares[1] - mixed * mixed;
  const auto is_free = [&](int i) {
    return squares[i] > 0 && (where[i] > 0 || pull[i] > 0) && (where[i] < 1 || pull[i] < 0);
  };
  if (element.dim == 3 && is_free(0) && is_free(1) && determinant > 0)
    return {(squares[1] * pull[0] - mixed * pull[1]) / determinant,
            (squares[0] * pull[1] - mixed * pull[0]) / determinant};
  return {is_free(0) ? pull[0] / squares[0] : 0, is_free(1) ? pull[1] / squares[1] : 0};
}

/// Far from a curved face the steps are too long. The parabola through each try tells by how much.
double SurfaceDistance::to_face(int face, const Vector &point) const {
  constexpr int most_tries = 24;
  constexpr double least_gain = 1e-7;
  const auto square_from = [&](const Tangents &at) { return dot(point - at.place, point - at.place); };
  OnFace where = {0.5, 0.5};
  Tangents best = tangents_at(face, where);
  double share = 1;
  for (int tries = 0; tries < most_tries; ++tries) {
    OnFace next = step_towards(point, best, where);
    double promised = 0;
    for (int i = 0; i < 2; ++i) {
      next[i] = std::clamp(where[i] + share * next[i], 0., 1.);
      promised += 2 * (next[i] - where[i]) * dot(best.along[i], point - best.place);
    }
    if (std::abs(promised) <= least_gain * square_from(best)) break;
    const Tangents there = tangents_at(face, next);
    const double gain = square_from(best) - square_from(there);
    share *= promised > 0 ? promised / std::max(promised, 2 * (promised - gain)) : 0.5;
    if (gain > 0) {
      where = next;
      best = there;
    }
  }
  return std::sqrt(square_from(best));
}

double SurfaceDistance::operator()(const Coordinates &point) {
  std::vector<std::pair<double, int>> near;
  double distance = HUGE_VAL, searched = -1;
  for (int count = 4;; count *= 4) {
    near.clear();
    for (const int face : index.nearest(point, count)) near.emplace_back(gap_to_box(boxes[face], point), face);
    std::sort(near.begin(), near.end());
    for (const auto &[gap, face] : near) {
      if (gap >= distance) return distance;
      if (gap >= searched) distance = std::min(distance, to_face(face, point));
    }
    if (near.size() == boxes.size()) return distance;
    searched = near.back().first;
  }
}

}  // namespace crkfr
