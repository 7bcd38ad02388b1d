#include "crkfr/start/first_capture.h"

#include "crkfr/subcells/projection.h"

namespace crkfr {
namespace {

/// Of a variable's size. A polynomial carries a lesser jump with ripples that nobody sees.
constexpr double least_jump = 0.02;

/// Those whose jumps make waves.
std::vector<int> watched_variables(const Variables &variables, bool with_vectors) {
  std::vector<int> places;
  for (const Variables::Placed &field : variables.fields)
    for (int c = 0; c < field.n_components; ++c)
      if (field.kind == Field::positive || (with_vectors && field.is_vector())) places.push_back(field.first + c);
  return places;
}

/// The formulas at the subcells of one cell after the other.
class SubcellFormulas {
 public:
  SubcellFormulas(const Discretisation &discretisation, PointFunction &initial)
      : space(discretisation),
        grid(SubcellGrid::of(space.element)),
        formulas(initial),
        watched(watched_variables(space.physics.variables, true)),
        points(grid.n_chunks, 3),
        values(grid.n_chunks, space.n_variables),
        other(values),
        sizes(space.n_variables) {
    for (int side = 0; side < 2; ++side) {
      std::vector<double> places(grid.m);
      for (int i = 0; i < grid.m; ++i) places[i] = (i + gauss(2).points[side]) / grid.m;
      to_gauss[side] = interpolation_matrix(space.element.line.points, places);
    }
  }

  bool is_missed(Batches::Place place, ConstNodes nodal) {
    evaluate(place, in_all_directions(grid.at_centres));
    if (!space.equilibrium.empty())
      add_scaled(values, Simd(1.), at_centres(space.equilibrium[place.batch], place.lane), values);
    const ConstNodes polynomial = at_centres(nodal, place.lane);
    Mask misses = !all_lanes();
    for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
      space.physics.variables.typical_sizes(values[chunk], sizes.data(), 1);
      for (const int v : watched)
        misses = misses | (abs(values[chunk][v] - polynomial[chunk][v]) > least_jump * sizes[v]);
    }
    return any(misses);
  }

  /// By two Gauss points per direction.
  NodeArray means(Batches::Place place) {
    NodeArray sums(grid.n_chunks, space.n_variables), volumes(grid.n_chunks, 1), weights = volumes;
    for (int corner = 0; corner < 1 << grid.dim; ++corner) {
      const TensorFactors factors = {&to_gauss[corner & 1], &to_gauss[corner >> 1 & 1], &to_gauss[corner >> 2]};
      evaluate(place, factors);
      SubcellGrid::to_chunks(apply_to_cell(factors, grid.dim, 1, jacobians_at(space, place)), weights);
      accumulate(volumes, Simd(1.), weights);
      for_each_entry(sums, [&](int chunk, int v) { sums[chunk][v] += *weights[chunk] * values[chunk][v]; });
    }
    for_each_entry(sums, [&](int chunk, int v) { sums[chunk][v] /= *volumes[chunk]; });
    return sums;
  }

 private:
  /// Sets the `values`. With an equilibrium, they are the departure from that.
  void evaluate(Batches::Place place, const TensorFactors &factors) {
    SubcellGrid::to_chunks(points_in_cell(space, place, factors), points);
    const auto states_of = [&](PointFunction &function, Nodes states) {
      for (int chunk = 0; chunk < grid.n_chunks; ++chunk) function.evaluate(points[chunk], 0, nullptr, states[chunk]);
      space.physics.to_conserved(states, states);
      // A formula need be valid only at the nodes.
      function.fault.clear();
    };
    states_of(formulas, values);
    if (space.equilibrium.empty()) return;
    states_of(*space.problem.equilibrium, other);
    add_scaled(values, Simd(-1.), other, values);
  }

  ConstNodes at_centres(ConstNodes nodal, int l) {
    at_subcell_centres(grid, nodal, l, other);
    return other;
  }

  const Discretisation &space;
  const SubcellGrid &grid;
  PointFunction &formulas;
  std::vector<int> watched;
  std::array<Matrix, 2> to_gauss;
  NodeArray points, values, other;
  SimdArray sizes;
};

/// By own cell and face, a variable's mean and its size there.
std::vector<std::array<std::array<double, 2>, max_faces>> face_means(const Discretisation &space, const BatchArray &u,
                                                                     int variable) {
  std::vector<std::array<std::array<double, 2>, max_faces>> means(space.mesh.n_own_cells());
  NodeArray mean(1, space.n_variables), sizes = mean;
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int face = 0; face < space.element.n_faces; ++face) {
      fill(mean, Simd(0.));
      for (int k = 0; k < space.element.n_face_nodes; ++k)
        accumulate(mean, Simd(space.element.face_weights[k]), u[batch].nodes(space.element.face_nodes[face][k], 1));
      space.physics.variables.typical_sizes(mean[0], sizes[0], 1);
      for (int l = 0; l < lanes; ++l)
        means[space.batches.cell(batch, l)][face] = {lane(mean[0][variable], l), lane(sizes[0][variable], l)};
    }
  return means;
}

}  // namespace

void capture_jumps_on_faces(const Discretisation &space, Solution &solution) {
  const Connectivity &links = space.mesh.connectivity();
  SubcellProjection projection(space);
  for (const int variable : watched_variables(space.physics.variables, space.mesh.coarse.turns.size() <= 1)) {
    auto means = face_means(space, solution.u, variable);
    links.share(means);
    for (int cell = 0; cell < links.n_own; ++cell)
      for (int face = 0; face < links.n_faces; ++face) {
        const Link &link = links.link(cell, face);
        const Batches::Place place = space.batches.place(cell);
        if (link.kind != Link::conforming || solution.captured.has(place) || !space.may_capture(place)) continue;
        const auto &own = means[cell][face], &other = means[link.index][link.face];
        if (std::abs(own[0] - other[0]) > least_jump * std::min(own[1], other[1]))
          projection.project(solution.u[place.batch], solution.captured.add(place) = projection.new_cell(place));
      }
  }
}

void capture_from_formulas(const Discretisation &space, PointFunction &formulas, const BatchArray &plain,
                           Solution &solution) {
  const SubcellGrid &grid = SubcellGrid::of(space.element);
  SubcellFormulas subcells(space, formulas);
  SubcellProjection projection(space);
  NodeArray rest = space.new_batch();
  for (int index = 0; index < space.mesh.n_own_cells(); ++index) {
    const auto [batch, l] = space.batches.place(index);
    if (!space.may_capture({batch, l}) ||
        !(solution.captured.has({batch, l}) || subcells.is_missed({batch, l}, plain[batch])))
      continue;
    add_scaled(solution.u[batch], Simd(-1.), plain[batch], rest);
    if (!space.equilibrium.empty()) add_scaled(rest, Simd(1.), space.equilibrium[batch], rest);
    CapturedCell cell = projection.new_cell({batch, l});
    SubcellGrid::to_chunks(weighted_means(grid, grid.means, jacobians_at(space, {batch, l}), values_in_lane(rest, l)),
                           cell.u);
    add_scaled(cell.u, Simd(1.), subcells.means({batch, l}), cell.u);
    if (!all(space.physics.admissible(cell.u))) continue;
    projection.limit(cell);
    solution.captured.add({batch, l}) = std::move(cell);
  }
  solution.captured.for_each([&](Batches::Place place, const CapturedCell &) {
    projection.cast_first_shadow(solution.captured[place], solution.u);
  });
}

}  // namespace crkfr
