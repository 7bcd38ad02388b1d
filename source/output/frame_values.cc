#include "crkfr/output/frame_values.h"

#include "crkfr/discretisation/modelled_viscosity.h"
#include "crkfr/subcells/geometry.h"
#include "crkfr/subcells/point_values.h"

namespace crkfr {

std::vector<Quantities::Entry> frame_entries(const Problem &problem, const OutputSettings &output) {
  const Variables &variables = problem.physics->variables;
  std::vector<Quantities::Entry> entries;
  for (const Variables::Placed &field : variables.fields)
    if (field.is_vector()) entries.push_back({field.name(), field.first, field.n_components});
  for (const Variables::Placed &field : variables.fields)
    for (int v = field.first; v < field.first + field.n_components && !field.is_vector(); ++v)
      entries.push_back({variables.primitive_names[v], v, 1});
  int width = variables.size();
  std::vector<std::string> of_cells = {"alpha", "level"};
  for (const CellArray &array : output.cell_arrays) of_cells.push_back(array.name);
  for (const std::string &name : of_cells) {
    const bool is_taken =
        std::any_of(entries.begin(), entries.end(), [&](const auto &entry) { return entry.name == name; });
    entries.push_back({is_taken ? "cell_" + name : name, width++, 1});
  }
  if (problem.has_eddy_viscosity()) entries.push_back({"eddy_viscosity", width++, 1});
  for (const Quantities *quantities : {&output.fields, &output.averages}) {
    for (const Quantities::Entry &entry : quantities->entries)
      entries.push_back({entry.name, width + entry.first, entry.n_components});
    width += quantities->size();
  }
  return entries;
}

FrameValues::FrameValues(const Snapshot &snapshot, const SimdArray &blending, const OutputSettings &output)
    : entries(frame_entries(snapshot.space.problem, output)),
      space(snapshot.space),
      captured(snapshot.captured),
      shown(space.mesh.n_own_cells()) {
  const Quantities &fields = output.fields, &averages = output.averages;
  const int first_of_cell = space.n_variables, eddy = first_of_cell + 2 + static_cast<int>(output.cell_arrays.size()),
            first_field = eddy + (space.problem.has_eddy_viscosity() ? 1 : 0),
            width = first_field + fields.size() + averages.size();
  const Element &element = space.element;
  const Matrix to_equidistant = interpolation_matrix(element.line.points, equidistant_points(element.n));
  TensorProduct<Simd> product;
  NodeArray nodal(element.n_nodes, width);
  QuantityValues evaluator(fields, snapshot);
  const BatchArray points = space.physics.viscosity ? node_points(space) : BatchArray();
  values = BatchArray(space.batches.size(), element.n_nodes, width);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.physics.to_primitive(snapshot.u[batch], nodal.view().columns(0, space.n_variables));
    if (space.problem.eddy_model)
      copy(space.kernels.diffusion->eddy_viscosities(snapshot.u[batch], space.batches.metric(batch)),
           nodal.view().columns(eddy, 1));
    if (space.physics.viscosity)
      find_eddy_viscosities(space.physics, points[batch], nodal, nodal.view().columns(eddy, 1));
    if (fields.size() > 0) copy(evaluator.values_of(batch), nodal.view().columns(first_field, fields.size()));
    if (averages.size() > 0)
      copy(snapshot.means[batch], nodal.view().columns(first_field + fields.size(), averages.size()));
    product.apply(in_all_directions(to_equidistant), element.dim, width, nodal[0], values[batch][0]);
    Simd level(0.);
    for (int l = 0; l < lanes; ++l) lane(level, l) = space.mesh.level(space.batches.cell(batch, l));
    SimdArray of_cells = {blending[batch], level};
    for (const CellArray &array : output.cell_arrays) of_cells.push_back(array.of_batch(space, batch));
    for (int column = first_of_cell; column < eddy; ++column)
      fill(values[batch].columns(column, 1), of_cells[column - first_of_cell]);
    for_each_bit(captured.in(batch), [&](int l) {
      const SubcellGrid &grid = SubcellGrid::of(element);
      NodeArray chunks(grid.n_chunks, width);
      at_subcell_centres(grid, nodal, l, chunks);
      space.physics.to_primitive(captured[{batch, l}].u, chunks);
      copy(evaluator.values_of(captured[{batch, l}]), chunks.view().columns(first_field, fields.size()));
      for (int column = first_of_cell; column < eddy; ++column)
        fill(chunks.view().columns(column, 1), Simd(lane(of_cells[column - first_of_cell], l)));
      shown[space.batches.cell(batch, l)] = shown_values(grid, chunks, space.physics.variables);
    });
  }
}

std::vector<double> FrameValues::array(const Quantities::Entry &entry, bool of_captured) const {
  const int stride = entry.n_components > 1 ? 3 : 1, width = values.batch_size() / space.element.n_nodes;
  std::vector<double> result;
  for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell) {
    const auto [batch, l] = space.batches.place(cell);
    if (captured.has({batch, l}) != of_captured) continue;
    const int n_points = of_captured ? static_cast<int>(shown[cell].size()) / width : space.element.n_nodes;
    result.resize(result.size() + static_cast<std::size_t>(n_points) * stride, 0.);
    double *next = &*(result.end() - n_points * stride);
    for (int point = 0; point < n_points; ++point, next += stride)
      for (int c = 0, v = entry.first; c < entry.n_components; ++c, ++v)
        next[c] = of_captured ? shown[cell][point * width + v] : lane(values[batch][point][v], l);
  }
  return result;
}

}  // namespace crkfr
