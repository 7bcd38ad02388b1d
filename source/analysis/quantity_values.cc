#include "crkfr/analysis/quantity_values.h"

#include "crkfr/analysis/parts.h"
#include "crkfr/numerics/lane_sum.h"
#include "crkfr/numerics/normal.h"
#include "crkfr/subcells/geometry.h"
#include "crkfr/subcells/slopes.h"

namespace crkfr {

QuantityValues::QuantityValues(const Quantities &wanted, const Snapshot &given)
    : quantities(wanted),
      snapshot(given),
      space(snapshot.space),
      inputs(space.element.n_nodes, quantities.inputs.size()),
      results(space.element.n_nodes, quantities.size()),
      points(space.element.n_nodes, 3),
      state(1, space.n_variables) {}

ConstNodes QuantityValues::inputs_of(int batch) {
  const QuantityInputs &layout = quantities.inputs;
  space.physics.to_primitive(snapshot.u[batch], inputs.view().columns(0, space.n_variables));
  for (int v = 0; v < space.n_variables; ++v) add_derivatives(batch, v);
  add_of_state(inputs);
  if (layout.n_averages > 0 && !snapshot.means.empty())
    copy(snapshot.means[batch], inputs.view().columns(layout.average(0), layout.n_averages));
  return inputs;
}

/// Of the polynomial through the cell's own nodes.
void QuantityValues::add_derivatives(int batch, int variable) {
  const Element &element = space.element;
  const int dim = element.dim, n = element.n;
  std::array<int, 3> columns = {};
  bool is_wanted = false;
  for (int x = 0; x < dim; ++x) {
    columns[x] = quantities.inputs.derivative(x, variable);
    is_wanted = is_wanted || quantities.uses_input[columns[x]];
  }
  const Nodes values = inputs;
  for (int d = 0, step = 1; d < dim && is_wanted; ++d, step *= n) {
    if (!space.batches.curved && !quantities.uses_input[columns[d]]) continue;
    const Simd inverse_width = space.batches.metric(batch)[0][d];
    for (const int first : element.face_nodes[2 * d])
      for (int p = 0, node = first; p < n; ++p, node += step) {
        Simd slope(0.);
        for (int q = 0; q < n; ++q) slope += element.derivative(p, q) * values[first + q * step][variable];
        if (!space.batches.curved) {
          values[node][columns[d]] = inverse_width * slope;
          continue;
        }
        const auto gradient = space.batches.reference_gradient(batch, node, d);
        for (int x = 0; x < dim; ++x)
          values[node][columns[x]] = (d == 0 ? Simd(0.) : values[node][columns[x]]) + gradient[x] * slope;
      }
  }
}

void QuantityValues::add_of_state(Nodes values) {
  add_sound_speeds(values);
  const auto first = quantities.uses_input.begin() + quantities.inputs.measured(0),
             last = first + quantities.inputs.n_measured;
  for (int node = 0; node < values.n_nodes() && std::find(first, last, true) != last; ++node)
    space.physics.measure(values[node], values[node] + quantities.inputs.measured(0));
}

/// It is the system's wave speed along the flow, without the magnetic field.
void QuantityValues::add_sound_speeds(Nodes values) {
  const int column = quantities.inputs.sound_speed();
  if (!quantities.uses_input[column]) return;
  const Variables &variables = space.physics.variables;
  const Variables::Placed *velocity = variables.first_of(Field::velocity),
                          *magnetic = variables.first_of(Field::magnetic);
  for (int node = 0; node < values.n_nodes(); ++node) {
    std::copy_n(values[node], space.n_variables, state[0]);
    if (magnetic) std::fill_n(state[0] + magnetic->first, magnetic->n_components, Simd(0.));
    Normal<Simd, 3> along = {Vec<Simd, 3>::zero()};
    along.components[0] = Simd(by_precision(1e-100, 1e-18));
    for (int d = 0; velocity && d < std::min(space.element.dim, velocity->n_components); ++d)
      along.components[d] += state[0][velocity->first + d];
    space.physics.to_conserved(state, state);
    const Vec<Simd, 3> direction = unit(along).components;
    values[node][column] = space.physics.physical_speeds(state[0], &direction[0]).second;
  }
}

void QuantityValues::load_points(int batch) {
  for (int l = 0; l < lanes; ++l) {
    const std::vector<Coordinates> &own = space.lane_points(space.mesh.cell(space.batches.cell(batch, l)));
    for_each_entry(points, [&](int node, int d) { lane(points[node][d], l) = own[node][d]; });
  }
}

ConstNodes QuantityValues::values_of(int batch) {
  if (quantities.size() == 0) return results;
  inputs_of(batch);
  if (quantities.uses_place) load_points(batch);
  quantities.evaluate(points, snapshot.time, inputs, results);
  return results;
}

ConstNodes QuantityValues::inputs_of(const CapturedCell &cell) {
  const QuantityInputs &layout = quantities.inputs;
  const SubcellGrid &grid = SubcellGrid::of(space.element);
  subcell_inputs = NodeArray(grid.n_chunks, std::max(layout.size(), space.n_variables));
  space.physics.to_primitive(cell.u, subcell_inputs);
  if (quantities.size() == 0) return subcell_inputs;
  for (int v = 0; v < space.n_variables; ++v) add_derivatives(cell, v);
  add_of_state(subcell_inputs);
  if (const auto [batch, l] = cell.place; layout.n_averages > 0 && !snapshot.means.empty())
    at_subcell_centres(grid, snapshot.means[batch], l,
                       subcell_inputs.view().columns(layout.average(0), layout.n_averages));
  return subcell_inputs;
}

void QuantityValues::add_derivatives(const CapturedCell &cell, int variable) {
  const SubcellGrid &grid = SubcellGrid::of(space.element);
  NodeArray slopes;
  for (int x = 0; x < grid.dim; ++x) {
    const int column = quantities.inputs.derivative(x, variable);
    for (int d = 0; d < grid.dim && quantities.uses_input[column]; ++d) {
      central_slopes(grid, d, subcell_inputs.view().columns(variable, 1), slopes = NodeArray(grid.n_chunks, 1));
      for (int chunk = 0; chunk < grid.n_chunks; ++chunk)
        subcell_inputs[chunk][column] +=
            *cell.geometry->per_widths(d)[chunk] * cell.geometry->unit_normals(d)[chunk][x] * *slopes[chunk];
    }
  }
}

ConstNodes QuantityValues::values_of(const CapturedCell &cell) {
  const int n_chunks = cell.u.view().n_nodes();
  subcell_results = NodeArray(n_chunks, quantities.size());
  if (quantities.size() == 0) return subcell_results;
  const NodeArray centres = quantities.uses_place ? subcell_centres(space, cell.place) : NodeArray(n_chunks, 3);
  quantities.evaluate(centres, snapshot.time, inputs_of(cell), subcell_results);
  return subcell_results;
}

std::vector<double> statistics(const Quantities &quantities, int n_integrals, int n_minima, const Snapshot &snapshot) {
  const Discretisation &space = snapshot.space;
  const int count = quantities.size();
  if (count == 0) return {};
  const auto sign = [&](int i) { return i < n_integrals + n_minima ? -1. : 1.; };
  QuantityValues evaluator(quantities, snapshot);
  // Maxima drop a NaN, so the sums are kept for them too.
  std::vector<LaneSum> sums(count);
  SimdArray maxima(count, Simd(-Range::infinity));
  const auto add = [&](ConstNodes values, const Simd *weights, const Mask &counts) {
    for (int i = 0; i < count; ++i) {
      LaneSum sum = sums[i];
      for (int node = 0; node < values.n_nodes(); ++node)
        sum.add(weights[node], select(counts, values[node][i], Simd(0.)));
      sums[i] = sum;
      for (int node = 0; node < values.n_nodes() && i >= n_integrals; ++node)
        maxima[i] = select(counts, max(maxima[i], sign(i) * values[node][i]), maxima[i]);
    }
  };
  for_each_part(
      space, snapshot.captured,
      [&](int batch, const Simd *weights, const Mask &counts) { add(evaluator.values_of(batch), weights, counts); },
      [&](const CapturedCell &cell, const Simd *weights) { add(evaluator.values_of(cell), weights, all_lanes()); });
  std::vector<double> row(count), extremes(count);
  std::transform(sums.begin(), sums.end(), row.begin(), [](const LaneSum &sum) { return sum.total(); });
  std::transform(maxima.begin(), maxima.end(), extremes.begin(), [](const Simd &most) { return largest(most); });
  row = mpi::sum(row);
  extremes = mpi::max(extremes);
  for (int i = n_integrals; i < count; ++i)
    if (!std::isnan(row[i])) row[i] = sign(i) * extremes[i];
  return row;
}

}  // namespace crkfr
