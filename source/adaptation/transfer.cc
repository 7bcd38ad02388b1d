#include "crkfr/adaptation/transfer.h"

#include "crkfr/limiters/limiter.h"

#include <numeric>

namespace crkfr {
namespace {

using Values = std::vector<double>;

/// Walks along the old and the new cells together.
class Transfer {
 public:
  Transfer(const CellValues &old_cells, const Discretisation &discretisation, const TransferRule &given_rule,
           bool of_polynomials)
      : old(old_cells),
        space(discretisation),
        element(space.element),
        rule(given_rule),
        is_revolved(space.mesh.coarse.is_axisymmetric),
        keeps_polynomials(of_polynomials || is_revolved),
        size(element.n_nodes * rule.width),
        n_children(1 << element.dim),
        limiters(space.physics),
        result(space.batches.size(), element.n_nodes, rule.width) {}

  BatchArray run() {
    while (next_new < space.mesh.n_own_cells()) {
      const CellKey &wanted = space.mesh.cell(next_new);
      if (const CellKey &given = old.keys.at(next_old); given.contains(wanted))
        descend(given, take_old());
      else
        descend(wanted, merged(wanted).data());
    }
    fill_padding();
    return std::move(result);
  }

 private:
  const double *take_old() { return &old.values[next_old++ * size]; }

  /// Fills the new cells inside `cell`. Other ranks may own some of them.
  void descend(const CellKey &cell, const double *values) {
    if (cell == space.mesh.cell(next_new)) return result.write_cell(space.batches.place(next_new++), values);
    const Values children = halved(cell, values);
    for (int c = 0; c < n_children; ++c)
      if (next_new < space.mesh.n_own_cells() && cell.child(c).contains(space.mesh.cell(next_new)))
        descend(cell.child(c), &children[c * size]);
  }

  Geometry &geometry_of(const CellKey &cell) const {
    return cell.level < space.mesh.coarse.base_level ? *rule.coarser : space.geometry;
  }

  Values weights_of(const std::vector<CellKey> &cells) const {
    Values all;
    for (const CellKey &cell : cells)
      for (const double weight : volume_weights(element, geometry_of(cell), cell)) all.push_back(weight);
    return all;
  }

  /// J u is what is interpolated and projected, since the Gauss–Lobatto rule integrates it exactly.
  void weigh(const CellKey &cell, bool multiply, double *values) const {
    const Values &jacobians = space.geometry.jacobians(cell);
    for (int node = 0; node < element.n_nodes; ++node) {
      const double factor = multiply ? jacobians[node] : 1 / jacobians[node];
      for (int v = 0; v < rule.width; ++v) *values++ *= factor;
    }
  }

  /// The user's cells follow a curved mesh more closely than a coarser cell does. They keep its mean in their own
  /// volume.
  Values integrals_for(const std::vector<CellKey> &children, const CellKey &cell, const double *values) const {
    const auto volume = [](const Values &of_nodes) { return std::accumulate(of_nodes.begin(), of_nodes.end(), 0.); };
    const Values own = weights_of({cell});
    const double growth = cell.level < space.mesh.coarse.base_level ? volume(weights_of(children)) / volume(own) : 1;
    Values integrals = integrals_of(own, rule.width, values);
    for (double &integral : integrals) integral *= growth;
    return integrals;
  }

  Values halved(const CellKey &cell, const double *values) {
    Values weighted(values, values + size), children(n_children * size);
    if (!keeps_polynomials) {
      weigh(cell, true, weighted.data());
      for (double &value : weighted) value /= n_children;
    }
    std::vector<CellKey> keys;
    for (int c = 0; c < n_children; ++c) {
      tensor_product.apply(element.to_child(c), element.dim, rule.width, weighted.data(), &children[c * size]);
      keys.push_back(cell.child(c));
      if (!keeps_polynomials) weigh(keys.back(), false, &children[c * size]);
    }
    if (keeps_polynomials) shift_to_integrals(weights_of(keys), integrals_for(keys, cell, values), children.data());
    // Together, since one child's mean may be inadmissible where the parent's is not.
    keep_admissible(keys, children);
    return children;
  }

  Values merged(const CellKey &cell) {
    if (cell == old.keys.at(next_old)) {
      const double *values = take_old();
      return {values, values + size};
    }
    Values sum(size, 0.), share(size), integrals(rule.width, 0.);
    for (int c = 0; c < n_children; ++c) {
      Values child = merged(cell.child(c));
      if (is_revolved) {
        const Values own = integrals_of(weights_of({cell.child(c)}), rule.width, child.data());
        for (int v = 0; v < rule.width; ++v) integrals[v] += own[v];
      } else {
        weigh(cell.child(c), true, child.data());
      }
      tensor_product.apply(element.from_child(c), element.dim, rule.width, child.data(), share.data());
      for (int i = 0; i < size; ++i) sum[i] += (is_revolved ? 1 : n_children) * share[i];
    }
    if (is_revolved)
      shift_to_integrals(weights_of({cell}), integrals, sum.data());
    else
      weigh(cell, false, sum.data());
    keep_admissible({cell}, sum);
    return sum;
  }

  void keep_admissible(const std::vector<CellKey> &cells, Values &values) {
    if (!rule.is_state) return;
    const Values of_nodes = weights_of(cells);
    weights.assign(of_nodes.begin(), of_nodes.end());
    const Simd per_volume = 1. / std::accumulate(weights.begin(), weights.end(), Simd(0.));
    for (Simd &weight : weights) weight *= per_volume;
    states.assign(values.begin(), values.end());
    const Nodes all_states(states.data(), static_cast<int>(weights.size()), rule.width);
    space.physics.settle(all_states);
    radii.clear();
    for (std::size_t i = 0; i < cells.size() && is_revolved; ++i)
      for (const Coordinates &point : geometry_of(cells[i]).points(cells[i])) radii.emplace_back(point[1]);
    if (limiters.act_on_all_cells) limiters.apply({all_states, weights, !all_lanes(), {}, radii.data()});
    // A steep equilibrium is no dip to be filled.
    const Mask is_low = space.problem.equilibrium ? !space.physics.admissible(all_states) : all_lanes();
    limiters.apply({all_states, weights, is_low, {}, radii.data()});
    space.physics.settle(all_states);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = lane(states[i], 0);
  }

  void fill_padding() {
    Values values(size);
    for (int batch = 0; batch < space.batches.size(); ++batch)
      for (int l = 1; l < lanes; ++l)
        if (lane(space.batches.presence(batch), l) == 0) {
          result.read_cell({batch, 0}, values.data());
          result.write_cell({batch, l}, values.data());
        }
  }

  const CellValues &old;
  const Discretisation &space;
  const Element &element;
  TransferRule rule;
  /// Then J vanishes on the axis, so u itself is interpolated and projected, and shifted to its integral.
  bool is_revolved;
  bool keeps_polynomials;
  int size, n_children;
  std::size_t next_old = 0;
  int next_new = 0;
  Limiters limiters;
  TensorProduct<double> tensor_product;
  SimdArray states, weights, radii;
  BatchArray result;
};

void append_cell(const CellValues &from, std::size_t cell, int size, std::vector<CellKey> &keys, Values &values) {
  keys.push_back(from.keys[cell]);
  const double *first = from.values.data() + cell * size;
  values.insert(values.end(), first, first + size);
}

CellValues sorted_along(const Curve &curve, CellValues cells, int size) {
  std::vector<std::pair<Curve::Position, std::size_t>> order;
  for (const CellKey &key : cells.keys) order.emplace_back(curve.first(key), order.size());
  if (std::is_sorted(order.begin(), order.end())) return cells;
  std::sort(order.begin(), order.end());
  CellValues sorted;
  sorted.values.reserve(cells.values.size());
  for (const auto &[position, cell] : order) append_cell(cells, cell, size, sorted.keys, sorted.values);
  return sorted;
}

}  // namespace

CellValues unbatch(std::vector<CellKey> keys, const Batches &batches, const BatchArray &u) {
  CellValues cells = {std::move(keys), {}};
  const std::size_t size = u.batch_size();
  cells.values.resize(cells.keys.size() * size);
  for (int cell = 0; cell < static_cast<int>(cells.keys.size()); ++cell)
    u.read_cell(batches.place(cell), &cells.values[cell * size]);
  return cells;
}

void add_working_variables(const Physics &physics, std::vector<double> &values) {
  const int n_named = physics.variables.n_named(), n = physics.variables.size();
  if (n == n_named) return;
  NodeArray state(1, n);
  Values all;
  all.reserve(values.size() / n_named * n);
  for (std::size_t first = 0; first < values.size(); first += n_named) {
    std::copy_n(&values[first], n_named, state[0]);
    physics.complete(state);
    all.insert(all.end(), &values[first], &values[first] + n_named);
    for (int v = n_named; v < n; ++v) all.push_back(lane(state[0][v], 0));
  }
  values = std::move(all);
}

CellValues redistribute(CellValues cells, const Curve &curve, int values_per_cell) {
  if (mpi::size() > 1) {
    mpi::Parcels<CellKey> keys;
    mpi::Parcels<double> values;
    for (std::size_t cell = 0; cell < cells.keys.size(); ++cell)
      curve.for_each_owner(cells.keys[cell],
                           [&](int rank) { append_cell(cells, cell, values_per_cell, keys[rank], values[rank]); });
    cells = {};
    cells.keys = mpi::joined(mpi::exchange(std::move(keys)));
    cells.values = mpi::joined(mpi::exchange(std::move(values)));
  }
  return sorted_along(curve, std::move(cells), values_per_cell);
}

BatchArray transfer(const CellValues &old, const Discretisation &space, bool limits) {
  return Transfer(old, space, {space.n_variables, limits}, false).run();
}

BatchArray transfer_polynomials(const CellValues &old, const Discretisation &space, const TransferRule &rule) {
  return Transfer(old, space, rule, true).run();
}

std::vector<double> volume_weights(const Element &element, Geometry &geometry, const CellKey &cell) {
  Values weights = geometry.jacobians(cell);
  for (int node = 0; node < element.n_nodes; ++node) weights[node] *= element.weights[node];
  return weights;
}

std::vector<double> integrals_of(const std::vector<double> &weights, int width, const double *values) {
  Values integrals(width, 0.);
  for (const double weight : weights)
    for (double &integral : integrals) integral += weight * *values++;
  return integrals;
}

void shift_to_integrals(const std::vector<double> &weights, const std::vector<double> &integrals, double *values) {
  const int width = static_cast<int>(integrals.size());
  const Values present = integrals_of(weights, width, values);
  const double volume = std::accumulate(weights.begin(), weights.end(), 0.);
  for (std::size_t node = 0; node < weights.size(); ++node)
    for (int v = 0; v < width; ++v) *values++ += (integrals[v] - present[v]) / volume;
}

}  // namespace crkfr
