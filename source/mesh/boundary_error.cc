#include "crkfr/mesh/boundary_error.h"

#include "crkfr/numerics/vec.h"

#include <algorithm>

namespace crkfr {
namespace {

using Vector = Vec<double, 3>;

struct FaceShape {
  FaceShape(const CoarseMesh &mesh, const CellKey &cell, int face) {
    constexpr int n = 5;
    std::vector<Coordinates> grid(power(n, mesh.dim));
    mesh.place(cell, equidistant_points(n), grid.data());
    const auto at = [&](int i, int j) {
      const int across = face % 2 * (n - 1) * power(n, direction_of(face));
      return Vector(
          grid[across + i * power(n, tangent_of(face, 0)) + (mesh.dim == 3 ? j * power(n, tangent_of(face, 1)) : 0)]);
    };
    const Vector diagonal = at(n - 1, n - 1) - at(0, 0);
    Vector normal = cross(diagonal, mesh.dim == 3 ? at(0, n - 1) - at(n - 1, 0) : Vector{{0, 0, 1}});
    normal = 1 / std::sqrt(dot(normal, normal)) * normal;
    size = std::sqrt(dot(diagonal, diagonal));
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < n; ++j) {
        const double s = i / (n - 1.), t = j / (n - 1.);
        const Vector flat =
            (1 - t) * ((1 - s) * at(0, 0) + s * at(n - 1, 0)) + t * ((1 - s) * at(0, n - 1) + s * at(n - 1, n - 1));
        bulge = std::max(bulge, std::abs(dot(at(i, j) - flat, normal)));
      }
  }

  double size;
  /// How far it is from the straight face with its corners.
  double bulge = 0;
};

}  // namespace

/// A chord of length h, whose arc turns by θ, is up to hθ/8 from it. Each higher order gains a
/// factor of ten or more. A split face has half the length.
double boundary_error(const CoarseMesh &mesh, const CellKey &cell, int face, int degree) {
  const FaceShape shape(mesh, cell.ancestor(mesh.is_box ? mesh.base_level : 0), face);
  if (mesh.is_box || shape.bulge > 1e-6 * shape.size) return (degree == 1 ? 1.2 : 0.15) * shape.bulge;
  return shape.size * mesh.trees->kink(cell.tree, face) / 3;
}

/// A pentagon's sides are 36° from its circle. Beyond 45°, a velocity points more through a wall than along it.
double boundary_normal_error(const CoarseMesh &mesh, const CellKey &cell, int face, int degree) {
  const double size = FaceShape(mesh, cell.ancestor(mesh.is_box ? mesh.base_level : 0), face).size;
  return std::min(4 * boundary_error(mesh, cell, face, degree) / size, M_SQRT1_2);
}

}  // namespace crkfr
