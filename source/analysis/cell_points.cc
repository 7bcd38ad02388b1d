#include "crkfr/analysis/cell_points.h"

#include "crkfr/numerics/vec.h"

namespace crkfr {

using Vector = Vec<double, 3>;

std::pair<Coordinates, Coordinates> bounds(const std::vector<Coordinates> &nodes, double margin) {
  Coordinates low = nodes[0], high = nodes[0];
  for (const Coordinates &node : nodes)
    for (int d = 0; d < 3; ++d) {
      low[d] = std::min(low[d], node[d]);
      high[d] = std::max(high[d], node[d]);
    }
  const Vector room = margin * (Vector{high} - Vector{low});
  return {(Vector{low} - room).entries, (Vector{high} + room).entries};
}

void evaluate(const Element &element, const Coordinates &reference, int n_components, const double *nodal,
              double *result, int along) {
  // Starting from a file calls this many times for each node, so it allocates nothing.
  const std::vector<double> &points = element.line.points;
  const int n = element.n;
  std::array<std::array<double, max_degree + 1>, 3> factors = {{{}, {}, {1}}};
  for (int d = 0; d < element.dim; ++d) {
    std::array<double, max_degree + 1> basis = {};
    for (int p = 0; p < n; ++p) {
      double above = 1, below = 1;
      for (int q = 0; q < n; ++q) {
        above *= q == p ? 1 : reference[d] - points[q];
        below *= q == p ? 1 : points[p] - points[q];
      }
      basis[p] = above / below;
    }
    factors[d] = d == along ? decltype(basis){} : basis;
    for (int i = 0; i < n * n && d == along; ++i) factors[d][i % n] += basis[i / n] * element.derivative(i / n, i % n);
  }
  std::fill_n(result, n_components, 0.);
  for (int line = 0; line < element.n_face_nodes; ++line)
    for (int p = 0; p < n; ++p) {
      const double weight = factors[0][p] * factors[1][line % n] * factors[2][line / n];
      for (int c = 0; c < n_components; ++c) result[c] += weight * *nodal++;
    }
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
