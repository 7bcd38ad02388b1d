#include "crkfr/terms/passages.h"

#include "crkfr/boundaries/wall.h"

#include <numeric>

namespace crkfr {
namespace {

using Vector = Span::Vector;
using FaceCentres = std::array<Coordinates, max_faces>;

/// Of a direction, or of the mesh's size. Some files have their points in single precision.
constexpr double tolerance = 1e-6;

/// Where a cell lies once the periodic sides are unfolded, against the first cell that a path joins it to.
struct Unfolded {
  long origin;
  Coordinates shift;
};

class Paths {
 public:
  explicit Paths(const Mesh &cells) : mesh(cells), links(mesh.connectivity()) {
    const long first = mpi::sum_before(links.n_own);
    for (int cell = 0; cell < links.n_own; ++cell) {
      centres.push_back(centres_of(mesh.cell(cell).ancestor(mesh.coarse.base_level)));
      unfolded.push_back({first + cell, {}});
    }
    links.share(centres);
    do links.share(unfolded);
    while (mpi::any(spread()));
  }

  /// Calls `action` with the shift of the loop that each face closes. Most are 0.
  template <class Action>
  void for_each_loop(const Action &action) const {
    for (int cell = 0; cell < links.n_own; ++cell)
      for_each_neighbour(cell, [&](int other, const Vector &shift) {
        action(Vector(unfolded[cell].shift) + shift - Vector(unfolded[other].shift));
      });
  }

 private:
  FaceCentres centres_of(const CellKey &cell) const {
    std::array<Coordinates, 8> corners = {};
    mesh.coarse.place(cell, {0, 1}, corners.data());
    const int per_face = 1 << (mesh.coarse.dim - 1);
    FaceCentres result = {};
    for (int face = 0; face < links.n_faces; ++face)
      for (int c = 0; c < per_face; ++c)
        result[face] = (Vector(result[face]) + 1. / per_face * Vector(corners[corner_on_face(face, c)])).entries;
    return result;
  }

  /// With each comes the shift that takes it to this cell's side.
  template <class Action>
  void for_each_neighbour(int cell, const Action &action) const {
    const CellKey &key = mesh.cell(cell);
    const std::uint32_t extent = 1U << mesh.level(cell);
    for (int face = 0; face < links.n_faces; ++face) {
      const bool is_on_ancestor = key.position[direction_of(face)] % extent == (face % 2 == 0 ? 0 : extent - 1);
      links.for_each_neighbour(cell, face, [&](int other, int its_face) {
        action(other, is_on_ancestor ? Vector(centres[cell][face]) - Vector(centres[other][its_face]) : Vector::zero());
      });
    }
  }

  /// Gives each own cell the earliest origin that it can reach on this rank. Returns whether any has changed.
  bool spread() {
    bool has_changed = false;
    const auto pass_on = [&](int from, int to, const Vector &shift) {
      if (to >= links.n_own || unfolded[to].origin <= unfolded[from].origin) return false;
      unfolded[to] = {unfolded[from].origin, (Vector(unfolded[from].shift) + shift).entries};
      return has_changed = true;
    };
    for (int cell = 0; cell < links.n_own; ++cell)
      for_each_neighbour(cell, [&](int other, const Vector &shift) {
        if (other >= links.n_own) pass_on(other, cell, -1. * shift);
      });
    // The earliest origin is on top, so that few cells change twice.
    std::vector<int> stack(links.n_own);
    std::iota(stack.begin(), stack.end(), 0);
    std::sort(stack.begin(), stack.end(), [&](int a, int b) { return unfolded[a].origin > unfolded[b].origin; });
    while (!stack.empty()) {
      const int cell = stack.back();
      stack.pop_back();
      for_each_neighbour(cell, [&](int other, const Vector &shift) {
        if (pass_on(cell, other, shift)) stack.push_back(other);
      });
    }
    return has_changed;
  }

  const Mesh &mesh;
  const Connectivity &links;
  /// Of the faces of each cell's ancestor in the user's mesh, which match across a hanging face too.
  std::vector<FaceCentres> centres;
  std::vector<Unfolded> unfolded;
};

}  // namespace

void Span::add(const Vector &vector, double negligible) {
  const Vector rest = vector - projection(vector);
  if (const double length = std::sqrt(dot(rest, rest)); length > negligible)
    basis.push_back((1 / length * rest).entries);
}

Vector Span::projection(const Vector &vector) const {
  Vector sum = Vector::zero();
  for (const Coordinates &direction : basis) sum += dot(Vector(direction), vector) * Vector(direction);
  return sum;
}

Span Span::over_all_ranks() const {
  Span all;
  for (const Coordinates &direction : mpi::gather_lists(basis)) all.add(direction, 100 * tolerance);
  return all;
}

Span periodic_passages(const Discretisation &space) {
  const CoarseMesh &coarse = space.mesh.coarse;
  Span turned, passages;
  for (const Rotation &turn : coarse.turns)
    for (int d = 0; d < 3; ++d) turned.add(Vector(turn[d]) - Vector(no_rotation[d]), 100 * tolerance);
  Paths(space.mesh).for_each_loop([&](const Vector &shift) {
    passages.add(shift - turned.projection(shift), tolerance * coarse.scale);
  });
  return passages.over_all_ranks();
}

bool passes_through_openings(const std::vector<BoundaryPatch> &patches, const Vector &direction) {
  Span normals;
  double inflow = 0, outflow = 0, area = 0;
  for (const BoundaryPatch &patch : patches) {
    // What a wall blows is given, whatever force acts.
    if (!patch.condition.is_open() || dynamic_cast<const Wall *>(&patch.condition)) continue;
    for (int l = 0; l < patch.faces.n_faces; ++l)
      for (int k = 0; k < patch.n_nodes; ++k) {
        const Vector normal = point_in_lane(patch.unit_normals[k], l);
        const double share = lane(patch.weights[k] * patch.normal_length(k), l), along = share * dot(normal, direction);
        normals.add(normal, 100 * tolerance);
        (along < 0 ? inflow : outflow) += std::abs(along);
        area += share;
      }
  }
  mpi::reduce({}, {&inflow, &outflow, &area});
  const Vector across = direction - normals.over_all_ranks().projection(direction);
  return std::min(inflow, outflow) > 100 * tolerance * area && std::sqrt(dot(across, across)) < 100 * tolerance;
}

}  // namespace crkfr
