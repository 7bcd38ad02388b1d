#include "crkfr/adaptation/indicator.h"

#include "crkfr/limiters/blending.h"

namespace crkfr {
namespace {

/// In a flow that is nearly at rest, velocities are measured against this share of the wave speed.
constexpr double least_mach_number = 0.05;

/// The squares of a field's highest modes and of all its modes, on one batch.
struct Energies {
  Simd top = Simd(0.), total = Simd(0.);
};

Energies energies_of(const Discretisation &space, ConstNodes primitives, const Variables::Placed &field,
                     SimdArray &values) {
  const Element &element = space.element;
  Energies result;
  for (int v = field.first; v < field.first + field.n_components; ++v) {
    for (int node = 0; node < element.n_nodes; ++node) values[node] = primitives[node][v];
    const ModalEnergy::ByOrder energy = ModalEnergy(element)(values.data());
    for (int order = 0; order <= element.degree; ++order) result.total += energy[order];
    result.top += energy[element.degree];
    // A feature that is symmetric about the cell's centre has only every second mode.
    if (element.degree > 1) result.top += 1e-2 * energy[element.degree - 1] * (element.degree > 2 ? 1. : 0.1);
  }
  return result;
}

}  // namespace

std::vector<double> roughness(const Discretisation &space, const BatchArray &u, const std::vector<int> &fields) {
  const int n_fields = static_cast<int>(fields.size());
  NodeArray primitives = space.new_batch();
  SimdArray values(space.element.n_nodes);
  BatchArray tops(space.batches.size(), 1, n_fields);
  std::vector<double> scales(n_fields, 1e-300);
  const std::array<Simd, 3> axis = {Simd(1.), Simd(0.), Simd(0.)};

  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.physics.to_primitive(u[batch], primitives);
    const auto [flow, waves] = space.physics.physical_speeds(u[batch][0], axis.data());
    const Simd least_speed = least_mach_number * (flow + waves);
    for (int f = 0; f < n_fields; ++f) {
      const Variables::Placed &field = space.physics.variables.fields[fields[f]];
      // A phase's own density jumps where it ends, unlike its mass.
      if (field.kind == Field::partial)
        copy(u[batch].columns(field.first, 1), primitives.view().columns(field.first, 1));
      const auto [top, total] = energies_of(space, primitives, field, values);
      const bool local = field.kind == Field::positive || field.kind == Field::stress;
      tops[batch][0][f] = local ? top / total : top;
      const Simd scale = field.kind == Field::velocity ? max(total, least_speed * least_speed) : total;
      scales[f] = local ? 1 : std::max(scales[f], largest(scale));
    }
  }
  scales = mpi::max(scales);

  std::vector<double> result(space.mesh.n_own_cells());
  for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell) {
    const Batches::Place place = space.batches.place(cell);
    double square = 0;
    for (int f = 0; f < n_fields; ++f) square = std::max(square, lane(tops[place.batch][0][f], place.lane) / scales[f]);
    // The rounding of single precision would pass for a feature.
    result[cell] = std::max(std::sqrt(square) - by_precision(0., 1e-6), 0.);
  }
  return result;
}

}  // namespace crkfr
