#include "crkfr/analysis/cell_points.h"

#include "crkfr/numerics/vec.h"

namespace crkfr {

using Vector = Vec<double, 3>;

void evaluate(const Element &element, const Coordinates &reference, int n_components, const double *nodal,
              double *result, int along) {
  std::array<Matrix, 3> factors;
  for (int d = 0; d < element.dim; ++d) {
    factors[d] = interpolation_matrix(element.line.points, {reference[d]});
    if (d == along) factors[d] = factors[d] * element.derivative;
  }
  TensorProduct<double>().apply({factors.data(), &factors[1], &factors[2]}, element.dim, n_components, nodal, result);
}

/// By Newton's method.
std::optional<Coordinates> reference_point(const Element &element, const std::vector<Coordinates> &nodes,
                                           const Coordinates &point) {
  const Vector span = Vector{nodes.back()} - Vector{nodes[0]};
  // Far from the origin, the coordinates have fewer digits left for the place in the cell.
  const double tolerance = 1e-9 + 1e-13 * std::sqrt(dot(Vector{point}, Vector{point}) / dot(span, span));
  Vector reference = {{0.5, 0.5, 0.5}};
  for (int iteration = 0; iteration < 30; ++iteration) {
    Vector place = {};
    std::array<Vector, 3> tangents = {Vector{}, Vector{}, Vector{{0, 0, 1}}};
    evaluate(element, reference.entries, 3, nodes[0].data(), &place[0]);
    for (int d = 0; d < element.dim; ++d) evaluate(element, reference.entries, 3, nodes[0].data(), &tangents[d][0], d);
    const double jacobian = dot(cross(tangents[0], tangents[1]), tangents[2]);
    double step_size = 0;
    for (int d = 0; d < element.dim; ++d) {
      const double step = dot(cross(tangents[(d + 1) % 3], tangents[(d + 2) % 3]), Vector{point} - place) / jacobian;
      reference[d] = std::clamp(reference[d] + step, -0.2, 1.2);
      step_size += std::abs(step);
    }
    if (step_size < 10 * tolerance) {
      const auto inside = [&](double x) { return x > -tolerance && x < 1 + tolerance; };
      return std::all_of(reference.entries.begin(), reference.entries.end(), inside) ? std::optional(reference.entries)
                                                                                     : std::nullopt;
    }
  }
  return std::nullopt;
}

/// Slides along each tangent in turn, which also finds an edge or a corner.
NearestPoint nearest_on_face(const Element &element, const std::vector<Coordinates> &nodes, int face,
                             const Coordinates &point) {
  Coordinates reference = {0.5, 0.5, 0.5};
  reference[direction_of(face)] = face % 2;
  const auto gap = [&] {
    Vector place = {};
    evaluate(element, reference, 3, nodes[0].data(), &place[0]);
    return Vector{point} - place;
  };
  for (int iteration = 0; iteration < 100; ++iteration) {
    double moved = 0;
    for (int i = 0; i + 1 < element.dim; ++i) {
      const int d = tangent_of(face, i);
      Vector tangent = {};
      evaluate(element, reference, 3, nodes[0].data(), &tangent[0], d);
      const double next = std::clamp(reference[d] + dot(gap(), tangent) / dot(tangent, tangent), 0., 1.);
      moved += std::abs(next - reference[d]);
      reference[d] = next;
    }
    if (moved < 1e-12) break;
  }
  return {reference, std::sqrt(dot(gap(), gap()))};
}

}  // namespace crkfr
