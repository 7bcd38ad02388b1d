#include "crkfr/subcells/projection.h"

namespace crkfr {
namespace {

double least_density(const std::vector<double> &states, int width) {
  double least = HUGE_VAL;
  for (std::size_t i = 0; i < states.size(); i += width) least = std::min(least, states[i]);
  return least;
}

}  // namespace

SubcellProjection::SubcellProjection(const Discretisation &discretisation)
    : space(discretisation),
      grid(SubcellGrid::of(space.element)),
      by_subcell(grid.n_subcells * batches_for(space.n_variables), Simd(0.)),
      by_node(space.element.n_nodes * batches_for(space.n_variables)),
      spin(space.problem.equilibrium ? std::nullopt : Spin::of(space.physics)),
      weights(space.element.n_nodes) {
  if (GivenFields::are_fixed(space)) given.emplace(space);
}

CapturedCell SubcellProjection::new_cell(Batches::Place place) const {
  return {place, NodeArray(grid.n_chunks, space.n_variables), geometry_of(space, place)};
}

std::vector<double> weighted_means(const SubcellGrid &grid, const Matrix &matrix, const std::vector<double> &jacobians,
                                   std::vector<double> values) {
  const std::size_t width = values.size() / jacobians.size();
  for (std::size_t i = 0; i < values.size(); ++i) values[i] *= jacobians[i / width];
  values = apply_to_cell(in_all_directions(matrix), grid.dim, static_cast<int>(width), std::move(values));
  const std::vector<double> volumes = apply_to_cell(in_all_directions(matrix), grid.dim, 1, jacobians);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] /= volumes[i / width];
  return values;
}

void SubcellProjection::project(ConstNodes u, CapturedCell &cell) {
  const Batches::Place place = cell.place;
  const std::vector<double> jacobians = jacobians_at(space, place), values = values_in_lane(u, place.lane);
  const std::vector<double> means = weighted_means(grid, grid.means, jacobians, values);
  SubcellGrid::to_chunks(means, cell.u);
  // A layer of an equilibrium that is lighter than both its neighbours would not be stable.
  const bool dips =
      space.problem.equilibrium && least_density(means, u.width()) < 0.9 * least_density(values, u.width());
  if (dips || !all(space.physics.admissible(cell.u))) {
    // Between its nodes the polynomial will not do. So they are spread, and shifted to the same totals.
    const CapturedCell exact = cell;
    SubcellGrid::to_chunks(weighted_means(grid, grid.spread, jacobians, values), cell.u);
    for (int v = 0; v < u.width() && !space.batches.is_affine(place.batch); ++v) {
      const Simd shift = mean_of(exact, v) - mean_of(cell, v);
      for (int chunk = 0; chunk < grid.n_chunks; ++chunk) cell.u[chunk][v] += shift;
    }
  }
  if (given) lay_on(space.physics, {given->on_subcells(space.key_of(place))}, {cell.u});
  limit(cell);
  if (spin) turn_to(lane(spin_of(place.batch, u), place.lane), cell);
}

/// Per volume. It also sets the `weights`.
Simd SubcellProjection::spin_of(int batch, ConstNodes u) {
  if (!spin || !spin->has_swirl(u)) return Simd(0.);
  space.mean_weights(batch, weights);
  return spin->moment(u, weights.data(), space.batches.radii(batch));
}

/// By a solid rotation, if the subcells stay admissible.
void SubcellProjection::turn_to(double wanted, CapturedCell &cell) const {
  if (!spin || (wanted == 0 && !spin->has_swirl(cell.u))) return;
  const Simd *shares = cell.geometry->shares[0], *radii = cell.geometry->radii[0];
  const Simd inertia = spin->inertia(cell.u, shares, radii);
  const Simd rotation((wanted - sum_of_lanes(spin->moment(cell.u, shares, radii))) / sum_of_lanes(inertia));
  spin->turn(rotation, cell.u, radii, cell.u);
  if (!all(space.physics.admissible(cell.u))) spin->turn(-rotation, cell.u, radii, cell.u);
}

void SubcellProjection::limit(CapturedCell &cell) const {
  if (!all(space.physics.admissible(cell.u))) keep_positive(cell, {});
  if (space.physics.n_stocks > 0) confine(cell);
  space.physics.settle(cell.u);
}

Simd SubcellProjection::mean_of(const CapturedCell &cell, int variable) const {
  const double first = lane(cell.u[0][variable], 0);
  Simd sum(0.);
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk)
    sum += *cell.geometry->shares[chunk] * (cell.u[chunk][variable] - first);
  return Simd(first + sum_of_lanes(sum));
}

void SubcellProjection::cast_shadow(CapturedCell &cell, bool is_smooth, Nodes u) {
  const Simd moment = spin_of(cell.place.batch, u);
  turn_to(lane(moment, cell.place.lane), cell);
  const int width = space.n_variables, stride = batches_for(width) * lanes, l = cell.place.lane;
  Real *subcells = &lane(by_subcell[0], 0);
  const Real *nodes = &lane(by_node[0], 0);
  for (int i = 0; i < grid.n_subcells; ++i) {
    const Real *from = reinterpret_cast<const Real *>(cell.u[i / lanes]) + i % lanes;
    for (int v = 0; v < width; ++v) subcells[i * stride + v] = from[v * lanes];
  }
  tensor_product.apply(in_all_directions(is_smooth ? grid.fit : grid.pool), grid.dim, batches_for(width),
                       by_subcell.data(), by_node.data());
  const int n_evolved = width - space.physics.variables.n_given();
  for_each_entry(u.columns(0, n_evolved), [&](int node, int v) { lane(u[node][v], l) = nodes[node * stride + v]; });
  const bool is_level = is_smooth && space.physics.has_bottom;
  if (is_level) keep_level(nodes, stride, u, l);
  if (is_level || !space.batches.is_affine(cell.place.batch)) restore_mean(cell, u.columns(0, n_evolved));
  if (!spin || !spin->has_swirl(u)) return;
  const Simd lacking = select(mask_of(1U << l), moment - spin_of(cell.place.batch, u), Simd(0.));
  spin->add(lacking, u, weights.data(), space.batches.radii(cell.place.batch), u);
}

/// The nodes have a bottom of their own, which is not the fit of the subcells'.
void SubcellProjection::keep_level(const Real *fit, int stride, Nodes u, int l) const {
  const int n_evolved = space.physics.variables.n_conserved();
  NodeArray fitted = space.new_batch();
  for_each_entry(fitted, [&](int node, int v) { fitted[node][v] = Simd(fit[node * stride + v]); });
  const NodeArray level = at_same_level(space.physics, fitted, u.columns(n_evolved, u.width() - n_evolved));
  for_each_entry(u.columns(0, n_evolved), [&](int node, int v) { lane(u[node][v], l) = lane(level[node][v], l); });
}

void SubcellProjection::cast_first_shadow(CapturedCell &cell, BatchArray &u) {
  const int batch = cell.place.batch;
  cast_shadow(cell, false, u[batch]);
  fill_up(space.batches, batch, u[batch]);
  if (const Mask admissible = space.physics.admissible(u[batch]); !all(admissible)) {
    if (!limiter) limiter.emplace(space.physics);
    space.mean_weights(batch, weights);
    limiter->scale(u[batch], weights, !admissible);
  }
  if (space.physics.n_stocks > 0) {
    space.mean_weights(batch, weights);
    space.physics.confine(u[batch], weights);
  }
  space.physics.settle(u[batch]);
}

void SubcellProjection::restore_mean(const CapturedCell &cell, Nodes u) const {
  const auto [batch, l] = cell.place;
  std::array<double, power(max_degree + 1, 3)> shares;
  for (int node = 0; node < u.n_nodes(); ++node)
    shares[node] = space.element.weights[node] * lane(space.batches.jacobian(batch, node), l) / cell.geometry->volume;
  for (int v = 0; v < u.width(); ++v) {
    const double wanted = lane(mean_of(cell, v), 0);
    double shift = 0;
    for (int node = 0; node < u.n_nodes(); ++node) shift += shares[node] * (wanted - lane(u[node][v], l));
    for (int node = 0; node < u.n_nodes(); ++node) lane(u[node][v], l) += static_cast<Real>(shift);
  }
}

void SubcellProjection::show_defect(const CapturedCell &cell, Nodes u) const {
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk)
    if (const unsigned bits = bits_of(!space.physics.admissible(cell.u.view().nodes(chunk, 1))); bits != 0)
      return for_each_entry(u, [&](int node, int v) {
        lane(u[node][v], cell.place.lane) = static_cast<Real>(lane(cell.u[chunk][v], __builtin_ctz(bits)));
      });
}

/// Each quantity is concave in the state, so it lies above the chord from the mean to a subcell.
bool SubcellProjection::keep_positive(CapturedCell &cell, ConstNodes earlier) const {
  const int n_positives = space.physics.variables.n_positives();
  NodeArray mean(1, space.n_variables), of_mean(1, n_positives), values(grid.n_chunks, n_positives), before = values;
  for (int v = 0; v < space.n_variables; ++v) mean[0][v] = mean_of(cell, v);
  if (!all(space.physics.admissible(mean))) return false;
  space.physics.positives(mean, of_mean);
  if (!earlier.empty()) space.physics.positives(earlier, before);
  for (int quantity = 0; quantity < n_positives; ++quantity) {
    space.physics.positives(cell.u, values);
    Simd least = of_mean[0][quantity], floor = least;
    for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
      least = min(least, values[chunk][quantity]);
      if (!earlier.empty()) floor = min(floor, before[chunk][quantity]);
    }
    const double target = lane(of_mean[0][quantity], 0), lowest = smallest(least);
    // Rounding would swallow a lower bound.
    const double bound = std::max(least_share_of_mean * smallest(floor), 1e3 * rounding_of_lanes * (target - lowest));
    if (lowest > 0) continue;
    const Simd kept(std::max(0., (target - bound) / (target - lowest)));
    for_each_entry(cell.u.view().columns(0, space.n_variables - space.physics.variables.n_given()),
                   [&](int chunk, int v) { cell.u[chunk][v] = mean[0][v] + kept * (cell.u[chunk][v] - mean[0][v]); });
  }
  return all(space.physics.admissible(cell.u));
}

/// The system confines nodes, so each subcell becomes one.
void SubcellProjection::confine(CapturedCell &cell) const {
  NodeArray states(grid.n_subcells, space.n_variables);
  SimdArray weights(grid.n_subcells);
  for (int i = 0; i < grid.n_subcells; ++i) weights[i] = Simd(value_in(cell.geometry->shares, i, 0));
  for_each_entry(states, [&](int i, int v) { states[i][v] = Simd(value_in(cell.u, i, v)); });
  space.physics.confine_subcells(states, weights);
  SubcellGrid::to_chunks(values_in_lane(states, 0), cell.u);
}

void project_on_face(const Discretisation &space, ConstNodes nodal, int l, Nodes states) {
  const SubcellGrid &grid = SubcellGrid::of(space.element);
  grid.face_means.to_subfaces(nodal, l, states);
  if (!all(space.physics.admissible(states))) grid.face_spread.to_subfaces(nodal, l, states);
}

void fill_up(const Batches &batches, int batch, Nodes u) {
  const Mask is_own = batches.presence(batch) > Simd(0.);
  if (all(is_own)) return;
  for_each_entry(u, [&](int node, int v) { u[node][v] = select(is_own, u[node][v], Simd(lane(u[node][v], 0))); });
}

}  // namespace crkfr
