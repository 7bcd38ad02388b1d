#include "crkfr/start/first_capture.h"

#include "crkfr/subcells/projection.h"

namespace crkfr {
namespace {

/// Of a variable's size. A polynomial carries a lesser jump with ripples that nobody sees.
constexpr double least_jump = 0.02;

/// The variables whose jumps make waves, and how large a jump of each must be.
class Watch {
 public:
  /// `largest` has each variable's largest size in the domain.
  Watch(const Physics &physics, const std::vector<double> &largest, bool with_vectors)
      : variables(physics.variables), floors(variables.size(), 0.) {
    for (const Variables::Placed &field : variables.fields) {
      const bool is_gas_part = field.kind == Field::positive || field.kind == Field::partial || field.is_vector() ||
                               (field.kind == Field::fraction && physics.has_interfaces);
      const bool turns = field.is_vector() || field.kind == Field::stress;
      if (field.kind == Field::given || (physics.has_bulk && !is_gas_part) || (turns && !with_vectors)) continue;
      // What is no gas has no size of its own for a variable that passes through 0.
      const bool has_size = physics.has_bulk || field.kind == Field::positive || field.kind == Field::partial;
      const double most = *std::max_element(&largest[field.first], &largest[field.first] + field.n_components);
      for (int v = field.first; v < field.first + field.n_components; ++v) {
        places.push_back(v);
        floors[v] = has_size ? 0 : most;
      }
    }
  }

  void find_sizes(const Simd *state, Simd *sizes) const {
    variables.typical_sizes(state, sizes, 1);
    for (const int v : places) sizes[v] = max(sizes[v], Simd(floors[v]));
  }

  std::vector<int> places;

 private:
  const Variables &variables;
  std::vector<double> floors;
};

/// The formulas at the subcells of one cell after the other.
class SubcellFormulas {
 public:
  SubcellFormulas(const Discretisation &discretisation, PointFunction &initial, const std::vector<double> &largest)
      : space(discretisation),
        grid(SubcellGrid::of(space.element)),
        quadrature(space),
        formulas(initial),
        watch(space.physics, largest, true),
        values(grid.n_chunks, space.n_variables),
        other(values),
        sizes(space.n_variables) {}

  bool is_missed(Batches::Place place, ConstNodes nodal) {
    evaluate(subcell_centres(space, place));
    if (!space.equilibrium.empty())
      add_scaled(values, Simd(1.), at_centres(space.equilibrium[place.batch], place.lane), values);
    const ConstNodes polynomial = at_centres(nodal, place.lane);
    Mask misses = !all_lanes();
    for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
      watch.find_sizes(values[chunk], sizes.data());
      for (const int v : watch.places)
        misses = misses | (abs(values[chunk][v] - polynomial[chunk][v]) > least_jump * sizes[v]);
    }
    return any(misses);
  }

  NodeArray means(Batches::Place place) {
    NodeArray sums(grid.n_chunks, space.n_variables), wet(grid.n_chunks, 2);
    const int bottom = space.n_variables - 1;
    quadrature.for_each_point(space.key_of(place), [&](ConstNodes points, ConstNodes weights) {
      evaluate(points);
      for_each_entry(sums, [&](int chunk, int v) { sums[chunk][v] += *weights[chunk] * values[chunk][v]; });
      for (int chunk = 0; chunk < grid.n_chunks && space.physics.has_dry_land; ++chunk) {
        const Simd weight = select(values[chunk][0] > Simd(0.), *weights[chunk], Simd(0.));
        wet[chunk][0] += weight;
        wet[chunk][1] += weight * (values[chunk][0] + values[chunk][bottom]);
      }
    });
    // A subcell's bottom is flat. So at a shore it holds no more water than reaches the level of its wet part.
    for (int chunk = 0; chunk < grid.n_chunks && space.physics.has_dry_land && space.equilibrium.empty(); ++chunk) {
      const Simd depth = max(wet[chunk][1] / wet[chunk][0] - sums[chunk][bottom], Simd(0.));
      const Simd share = select(depth < sums[chunk][0], depth / sums[chunk][0], Simd(1.));
      multiply(sums.view().nodes(chunk, 1).columns(0, bottom), share);
    }
    return sums;
  }

 private:
  /// Sets the `values`. With an equilibrium, they are the departure from that.
  void evaluate(ConstNodes points) {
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
  SubcellQuadrature quadrature;
  PointFunction &formulas;
  Watch watch;
  NodeArray values, other;
  SimdArray sizes;
};

/// At the start, the level counts and not the water. Dry land stays dry.
void lay_level_on(const Physics &physics, ConstNodes given, Nodes u) {
  NodeArray level = at_same_level(physics, u, given);
  for (int chunk = 0; chunk < u.n_nodes() && physics.has_dry_land; ++chunk)
    level[chunk][0] = select(u[chunk][0] > Simd(0.), max(level[chunk][0], Simd(0.)), Simd(0.));
  copy(level, u);
}

/// By own cell and face, a variable's mean and its size there.
std::vector<std::array<std::array<double, 2>, max_faces>> face_means(const Discretisation &space, const BatchArray &u,
                                                                     const Watch &watch, int variable) {
  std::vector<std::array<std::array<double, 2>, max_faces>> means(space.mesh.n_own_cells());
  NodeArray mean(1, space.n_variables), sizes = mean;
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int face = 0; face < space.element.n_faces; ++face) {
      fill(mean, Simd(0.));
      for (int k = 0; k < space.element.n_face_nodes; ++k)
        accumulate(mean, Simd(space.element.face_weights[k]), u[batch].nodes(space.element.face_nodes[face][k], 1));
      watch.find_sizes(mean[0], sizes[0]);
      for (int l = 0; l < lanes; ++l)
        means[space.batches.cell(batch, l)][face] = {lane(mean[0][variable], l), lane(sizes[0][variable], l)};
    }
  return means;
}

}  // namespace

void capture_jumps_on_faces(const Discretisation &space, const std::vector<double> &sizes, Solution &solution) {
  const Connectivity &links = space.mesh.connectivity();
  SubcellProjection projection(space);
  const Watch watch(space.physics, sizes, space.mesh.coarse.turns.size() <= 1);
  for (const int variable : watch.places) {
    auto means = face_means(space, solution.u, watch, variable);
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

void capture_from_formulas(const Discretisation &space, PointFunction &formulas, const std::vector<double> &sizes,
                           const BatchArray &plain, Solution &solution) {
  const SubcellGrid &grid = SubcellGrid::of(space.element);
  SubcellFormulas subcells(space, formulas, sizes);
  const GivenFields given(space);
  SubcellProjection projection(space);
  NodeArray rest = space.new_batch();
  for (int index = 0; index < space.mesh.n_own_cells(); ++index) {
    const auto [batch, l] = space.batches.place(index);
    if (!space.may_capture({batch, l}) ||
        !(solution.captured.has({batch, l}) || subcells.is_missed({batch, l}, plain[batch])))
      continue;
    add_scaled(solution.u[batch], Simd(-1.), plain[batch], rest);
    CapturedCell cell = projection.new_cell({batch, l});
    SubcellGrid::to_chunks(weighted_means(grid, grid.means, jacobians_at(space, {batch, l}), values_in_lane(rest, l)),
                           cell.u);
    add_scaled(cell.u, Simd(1.), subcells.means({batch, l}), cell.u);
    if (!space.equilibrium.empty()) {
      CapturedCell at_rest = projection.new_cell({batch, l});
      projection.project(space.equilibrium[batch], at_rest);
      add_scaled(cell.u, Simd(1.), at_rest.u, cell.u);
    }
    if (GivenFields::are_fixed(space)) lay_level_on(space.physics, given.on_subcells(space.mesh.cell(index)), cell.u);
    if (!all(space.physics.admissible(cell.u))) continue;
    projection.limit(cell);
    solution.captured.add({batch, l}) = std::move(cell);
  }
  solution.captured.for_each([&](Batches::Place place, const CapturedCell &) {
    projection.cast_first_shadow(solution.captured[place], solution.u);
  });
}

}  // namespace crkfr
