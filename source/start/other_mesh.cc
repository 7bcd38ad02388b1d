#include "crkfr/start/other_mesh.h"

#include "crkfr/analysis/cell_points.h"
#include "crkfr/mesh/box_index.h"
#include "crkfr/mesh_files/points.h"

#include <set>

namespace crkfr {
namespace {

/// A rank describes where its cells lie by so many boxes.
constexpr int boxes_per_rank = 64;
/// Two meshes of a curved boundary differ. A node that lies outside a cell by less than this share of its size takes
/// the nearest point.
constexpr double fringe = 0.02;
/// So does one within this share of a face's width, in either mesh: a straight face may stand for a curved wall. An
/// arc of 60 degrees lies 0.134 chords from its chord.
constexpr double bulge = 0.15;

enum class Found { inside, near, far };

Bounds widened(const Bounds &box, double room) {
  const Vector margin = {{room, room, room}};
  return {(Vector{box.first} - margin).entries, (Vector{box.second} + margin).entries};
}

double distance_to(const Bounds &box, const Coordinates &point) {
  Coordinates nearest = {};
  for (int d = 0; d < 3; ++d) nearest[d] = std::clamp(point[d], box.first[d], box.second[d]);
  return distance(nearest, point);
}

class OldCells {
 public:
  OldCells(const Checkpoint &old, bool of_strip, const Discretisation &space)
      : element(old.dim, old.degree),
        width(space.n_variables),
        n_directions(of_strip ? 1 : old.dim),
        is_box(!old.extras.points) {
    fetch(old, space);
    std::vector<Bounds> boxes;
    for (std::size_t cell = 0; cell < keys.size(); ++cell) {
      const std::vector<Coordinates> nodes = nodes_of(points, cell);
      boxes.push_back(box_of(nodes));
      hulls.push_back(hull_of(nodes));
    }
    index = std::make_unique<BoxIndex>(boxes);
  }

  /// How far the faces of a cell of either mesh may lie from the wall that they stand for.
  double leeway(const Element &of_cell, const std::vector<Coordinates> &nodes) const {
    double most = 0;
    for (int face = 0; face < 2 * element.dim; ++face) most = std::max(most, leeway(of_cell, nodes, face));
    return most;
  }

  /// Gives the polynomial's value at `point`, and that of the old node nearest to it. On a face between old cells,
  /// it takes the one that holds `inside`. `reach` is the leeway of the point's own cell.
  Found evaluate_at(const Coordinates &point, const Coordinates &inside, double reach, double *value, double *at_node) {
    std::optional<Place> place = holding(cells_within(0, point), point, inside);
    if (!place) place = nearest(cells_within(reach, point), point, reach);
    if (!place) return Found::far;
    const double *nodal = &values[static_cast<std::size_t>(place->cell) * element.n_nodes * width];
    evaluate(element, place->reference, width, nodal, value);
    int node = 0;
    for (int d = 0; d < element.dim; ++d)
      node +=
          power(element.n, d) * static_cast<int>(std::lround(std::clamp(place->reference[d], 0., 1.) * element.degree));
    std::copy_n(nodal + node * width, width, at_node);
    return place->is_outside ? Found::near : Found::inside;
  }

 private:
  struct Place {
    int cell;
    Coordinates reference;
    bool is_outside = false;
  };

  /// Where some of a rank's cells lie.
  struct Region {
    Coordinates low, high;
    int rank;
  };

  Coordinates flat(Coordinates point) const {
    std::fill(point.begin() + n_directions, point.end(), 0.);
    return point;
  }

  Bounds flat(const Bounds &box) const { return {flat(box.first), flat(box.second)}; }

  double leeway(const Element &of_cell, const std::vector<Coordinates> &nodes, int face) const {
    if (is_box || n_directions == 1) return 0;
    const auto &on_face = of_cell.face_nodes[face];
    return bulge * distance(flat(nodes[on_face.front()]), flat(nodes[on_face.back()]));
  }

  /// It holds the cell or the face with these nodes, even where that bulges between them.
  Bounds hull_of(const std::vector<Coordinates> &nodes) const {
    const Bounds box = bounds(nodes, 0.1);
    return flat(widened(box, fringe * distance(box.first, box.second)));
  }

  /// It holds all points that may take the cell's values.
  Bounds box_of(const std::vector<Coordinates> &nodes) const {
    return flat(widened(hull_of(nodes), leeway(element, nodes)));
  }

  /// In an order that does not depend on the ranks.
  std::vector<int> cells_within(double reach, const Coordinates &point) {
    std::vector<int> near = index->meeting(flat(widened({point, point}, reach)));
    const auto order_of = [&](int cell) { return std::tie(keys[cell].tree, keys[cell].level, keys[cell].position); };
    std::sort(near.begin(), near.end(), [&](int a, int b) { return order_of(a) < order_of(b); });
    return near;
  }

  std::vector<Coordinates> nodes_of(const std::vector<double> &list, std::size_t cell) const {
    std::vector<Coordinates> nodes(element.n_nodes, Coordinates{});
    for (int node = 0; node < element.n_nodes; ++node)
      std::copy_n(&list[(cell * element.n_nodes + node) * element.dim], element.dim, nodes[node].begin());
    return nodes;
  }

  std::vector<Region> own_regions(const Discretisation &space) const {
    std::vector<std::vector<Coordinates>> corners(boxes_per_rank);
    const int n_own = space.mesh.n_own_cells();
    for (int cell = 0; cell < n_own; ++cell) {
      std::vector<Coordinates> &of_box = corners[static_cast<long>(cell) * boxes_per_rank / n_own];
      const std::vector<Coordinates> &nodes = space.geometry.points(space.mesh.cell(cell));
      const Bounds of_cell = flat(widened(bounds(nodes, 0), leeway(space.element, nodes)));
      of_box.insert(of_box.end(), {of_cell.first, of_cell.second});
      const Bounds box = bounds(of_box, 0);
      of_box = {box.first, box.second};
    }
    std::vector<Region> regions;
    for (const std::vector<Coordinates> &of_box : corners)
      if (!of_box.empty()) regions.push_back({of_box[0], of_box[1], mpi::rank()});
    return regions;
  }

  void fetch(const Checkpoint &old, const Discretisation &space) {
    const std::vector<Region> regions = mpi::gather_lists(own_regions(space));
    std::vector<Bounds> boxes(regions.size());
    std::transform(regions.begin(), regions.end(), boxes.begin(),
                   [](const Region &region) { return Bounds(region.low, region.high); });
    BoxIndex of_ranks(boxes);

    mpi::Parcels<CellKey> sent_keys;
    mpi::Parcels<double> sent_points, sent_values;
    const auto append = [&](const std::vector<double> &from, std::size_t cell, int per_node, std::vector<double> &to) {
      std::copy_n(&from[cell * element.n_nodes * per_node], element.n_nodes * per_node, std::back_inserter(to));
    };
    for (std::size_t cell = 0; cell < old.cells.keys.size(); ++cell) {
      std::set<int> ranks;
      for (const int region : of_ranks.meeting(box_of(nodes_of(old.points, cell)))) ranks.insert(regions[region].rank);
      for (const int rank : ranks) {
        sent_keys[rank].push_back(old.cells.keys[cell]);
        append(old.points, cell, element.dim, sent_points[rank]);
        append(old.cells.values, cell, width, sent_values[rank]);
      }
    }
    keys = mpi::joined(mpi::exchange(std::move(sent_keys)));
    points = mpi::joined(mpi::exchange(std::move(sent_points)));
    values = mpi::joined(mpi::exchange(std::move(sent_values)));
  }

  /// Along the directions that the old run lacks, the point moves into the cell.
  Coordinates in_plane_of(const std::vector<Coordinates> &nodes, const Coordinates &point) const {
    Coordinates moved = flat(point);
    if (n_directions == 1) moved[1] = (nodes.front()[1] + nodes.back()[1]) / 2;
    return moved;
  }

  std::optional<Place> holding(const std::vector<int> &near, const Coordinates &point,
                               const Coordinates &inside) const {
    std::optional<Place> first;
    for (const int cell : near) {
      if (distance_to(hulls[cell], flat(point)) > 0) continue;
      const std::vector<Coordinates> nodes = nodes_of(points, cell);
      const auto reference = reference_point(element, nodes, in_plane_of(nodes, point));
      if (!reference) continue;
      const bool is_on_face = std::any_of(reference->begin(), reference->begin() + element.dim,
                                          [](double x) { return std::abs(x - 0.5) > 0.4999; });
      if (!is_on_face || reference_point(element, nodes, in_plane_of(nodes, inside))) return Place{cell, *reference};
      if (!first) first = {cell, *reference};
    }
    return first;
  }

  /// The hulls spare most searches, of which a wall's thin cells would need many.
  std::optional<Place> nearest(std::vector<int> near, const Coordinates &point, double reach) const {
    const auto at_least = [&](int cell) { return distance_to(hulls[cell], flat(point)); };
    std::stable_sort(near.begin(), near.end(), [&](int a, int b) { return at_least(a) < at_least(b); });
    std::optional<Place> best;
    double least = HUGE_VAL;
    std::vector<Coordinates> on_face(element.n_face_nodes);
    for (const int cell : near) {
      if (at_least(cell) > least) break;
      const std::vector<Coordinates> nodes = nodes_of(points, cell);
      const double size = distance(nodes.back(), nodes.front());
      for (int face = 0; face < element.n_faces; ++face) {
        const double limit =
            std::min(least * (1 - 1e-9), std::max({fringe * size, leeway(element, nodes, face), reach}));
        for (int k = 0; k < element.n_face_nodes; ++k) on_face[k] = nodes[element.face_nodes[face][k]];
        if (distance_to(hull_of(on_face), flat(point)) > limit) continue;
        const NearestPoint found = nearest_on_face(element, nodes, face, in_plane_of(nodes, point));
        if (!(found.distance < limit)) continue;
        least = found.distance;
        best = {cell, found.reference, found.distance > 1e-6 * size};
      }
    }
    return best;
  }

  const Element element;
  int width, n_directions;
  /// Whether the old mesh is a plain box, whose sides stand for nothing but themselves.
  bool is_box;
  std::vector<CellKey> keys;
  std::vector<double> points, values;
  std::vector<Bounds> hulls;
  std::unique_ptr<BoxIndex> index;
};

void state_from_formulas(const Discretisation &space, PointFunction &formulas, const Coordinates &point,
                         double *value) {
  NodeArray state(1, space.n_variables);
  formulas.evaluate(point, 0, nullptr, value);
  std::copy_n(value, space.n_variables, state[0]);
  space.physics.to_conserved(state, state);
  for (int v = 0; v < space.n_variables; ++v) value[v] = lane(state[0][v], 0);
}

}  // namespace

Interpolated interpolate_from_other_mesh(const Checkpoint &old, bool is_strip, PointFunction *formulas,
                                         const Discretisation &space) {
  OldCells cells(old, is_strip, space);
  const int n = space.n_variables, n_nodes = space.element.n_nodes;
  Interpolated result = {space.new_state(), {}, {}};
  double n_near = 0, n_far = 0;
  BatchArray at_nodes(1, n_nodes, n);
  std::vector<double> values(space.state_size()), nodal(values);
  for_each_lane(space, [&](int batch, int l, const CellKey &key) {
    const std::vector<Coordinates> points = space.geometry.inner_points(key);
    const Vector centre = 0.5 * (Vector{points.front()} + Vector{points.back()});
    const double reach = cells.leeway(space.element, points), presence = lane(space.batches.presence(batch), l);
    for (int node = 0; node < n_nodes; ++node) {
      const Vector inside = Vector{points[node]} + 1e-5 * (centre - Vector{points[node]});
      const Found found = cells.evaluate_at(points[node], inside.entries, reach, &values[node * n], &nodal[node * n]);
      if (found == Found::near) n_near += presence;
      if (found != Found::far) continue;
      n_far += presence;
      if (formulas) state_from_formulas(space, *formulas, points[node], &values[node * n]);
      if (!formulas && result.uncovered_place.empty())
        result.uncovered_place = to_text(points[node], space.element.dim);
      std::copy_n(&values[node * n], n, &nodal[node * n]);
    }
    result.u.write_cell({batch, l}, values.data());
    at_nodes.write_cell({0, l}, nodal.data());
    // Between its nodes, a polynomial at a shock may be inadmissible.
    for (int node = 0; node < n_nodes && l == lanes - 1; ++node) {
      const Mask admissible = space.physics.admissible(result.u[batch].nodes(node, 1));
      for (int v = 0; v < n; ++v)
        result.u[batch][node][v] = select(admissible, result.u[batch][node][v], at_nodes[0][node][v]);
    }
  });
  result.coverage = {std::lround(mpi::sum(n_near)), std::lround(mpi::sum(n_far))};
  return result;
}

}  // namespace crkfr
