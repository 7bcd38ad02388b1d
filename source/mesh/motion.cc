#include "crkfr/mesh/motion.h"

namespace crkfr {
namespace {

using Vector = Vec<double, 3>;

double norm(const Vector &v) { return std::sqrt(dot(v, v)); }

Vector turned(const Rotation &rotation, const Vector &v) {
  return Vector::from([&](int i) { return dot(Vector(rotation[i]), v); });
}

Vector mean_of(const std::vector<Coordinates> &points) {
  Vector mean = Vector::zero();
  double count = 0;
  for (const Coordinates &point : points) mean += (1 / ++count) * (Vector(point) - mean);
  return mean;
}

/// Three unit vectors at right angles, of which the first two span the plane of a and b.
Rotation frame(const Vector &a, const Vector &b) {
  const Vector first = 1 / norm(a) * a, normal = cross(first, b), third = 1 / norm(normal) * normal;
  return {first.entries, cross(third, first).entries, third.entries};
}

template <class Measure>
std::size_t best_of(const std::vector<Coordinates> &points, const Measure &measure) {
  const auto less = [&](const Coordinates &a, const Coordinates &b) { return measure(a) < measure(b); };
  return std::max_element(points.begin(), points.end(), less) - points.begin();
}

}  // namespace

Rotation inverse(const Rotation &rotation) {
  Rotation transposed = {};
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j) transposed[i][j] = rotation[j][i];
  return transposed;
}

bool is_rotation(const Rotation &matrix, int dim) {
  double error = dim == 2 ? std::abs(matrix[2][2] - 1) : 0;
  for (int i = 0; i < 3; ++i)
    error += norm(cross(Vector(matrix[i]), Vector(matrix[(i + 1) % 3])) - matrix[(i + 2) % 3]) +
             std::abs(norm(matrix[i]) - 1);
  return error < 1e-9;
}

Motion Motion::between(const std::vector<Coordinates> &points, const std::vector<Coordinates> &images, int dim,
                       double tolerance) {
  const Vector centre = mean_of(points), image_centre = mean_of(images), up = {{0, 0, 1}};
  Motion motion = {no_rotation, (image_centre - centre).entries};
  if (motion.gap(points, images) <= tolerance) return motion;

  const std::size_t far = best_of(points, [&](const Vector &point) { return norm(point - centre); });
  const std::size_t wide =
      best_of(points, [&](const Vector &point) { return norm(cross(Vector(points[far]) - centre, point - centre)); });
  const Rotation from = frame(Vector(points[far]) - centre, dim == 2 ? up : Vector(points[wide]) - centre);
  const Rotation to = frame(Vector(images[far]) - image_centre, dim == 2 ? up : Vector(images[wide]) - image_centre);
  for (int i = 0; i < 3; ++i) motion.rotation[i] = turned(crkfr::inverse(from), crkfr::inverse(to)[i]).entries;
  motion.shift = (image_centre - turned(motion.rotation, centre)).entries;
  return motion;
}

Vector Motion::operator()(const Vector &point) const { return turned(rotation, point) + shift; }

Motion Motion::inverse() const {
  return {crkfr::inverse(rotation), (-1. * turned(crkfr::inverse(rotation), shift)).entries};
}

double Motion::gap(const std::vector<Coordinates> &points, const std::vector<Coordinates> &images) const {
  double largest = 0;
  for (std::size_t i = 0; i < points.size(); ++i)
    if (const double distance = norm((*this)(points[i]) - images[i]); !(distance <= largest))
      largest = std::isnan(distance) ? HUGE_VAL : distance;
  return largest;
}

}  // namespace crkfr
