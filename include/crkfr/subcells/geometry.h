// The metric terms of one cell's subcells. A volume is the mean of J over it, and a normal that of Ja^i over its
// subface. The metric identities hold between the nodes too, so a uniform stream stays uniform.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/kernels/subgrid_kernels.h"
#include "crkfr/subcells/grid.h"

namespace crkfr {

/// Of the subfaces of one face. Fluxes are along `normals`, which have the lengths `areas`.
class SubfaceNormals {
 public:
  SubfaceNormals() = default;
  /// From a lane of the normals at the nodes.
  void set(const SubcellGrid &grid, ConstNodes nodal, int l, bool is_uniform);
  void set_outwards(const Discretisation &space, Batches::Place place, int face);

  ConstNodes normals() const { return part(0, 3); }
  ConstNodes unit_normals() const { return part(3, 3); }
  ConstNodes areas() const { return part(6, 1); }

 private:
  static constexpr int width = 7;
  ConstNodes part(int first, int count) const { return {&values[first], n_chunks, count, stride}; }

  SimdArray values;
  int n_chunks = 0, stride = 0;
};

class SubcellGeometry {
 public:
  SubcellGeometry(const Discretisation &space, Batches::Place place);

  /// At the subcells' centres, across direction d.
  ConstNodes unit_normals(int d) const { return part(d, 0, 3); }
  ConstNodes per_widths(int d) const { return part(d, 3, 1); }
  /// What turns a flux along the normals of a lower (0) or an upper (1) subface into a rate.
  ConstNodes scales(int d) const { return part(d, 4, 1); }
  ConstNodes normals(int d, int side) const { return part(d, 5 + 3 * side, 3); }
  /// 1/r, as the value with which a pressure's hoop force balances its flux.
  ConstNodes per_radius() const { return part(dim, 0, 1); }
  std::array<Crossing, 3> crossings() const;

  /// The subcells' shares of the cell's `volume`. They are 0 in the spare lanes.
  NodeArray shares;
  double volume = 0;
  /// Of the centres, in a body of revolution.
  NodeArray radii;
  std::array<SubfaceNormals, max_faces> faces;

 private:
  static constexpr int per_direction = 11;
  ConstNodes part(int d, int first, int count) const {
    return {terms[0] + d * per_direction + first, n_chunks, count, is_uniform ? 0 : terms.view().width()};
  }
  Nodes edit(int d, int first, int count) { return terms.view().columns(d * per_direction + first, count); }
  void set_uniform(const Discretisation &space, Batches::Place place);
  void set_curved(const Discretisation &space, Batches::Place place, const std::vector<double> &jacobians);
  void set_centres(int d);

  int dim, n_chunks;
  bool is_uniform;
  NodeArray terms;
};

/// The cells of a box that have one size share it.
std::shared_ptr<const SubcellGeometry> geometry_of(const Discretisation &space, Batches::Place place);

/// Applies one matrix per direction to a cell's values. They may differ in their rows.
std::vector<double> apply_to_cell(const TensorFactors &factors, int dim, int width, std::vector<double> values);
/// One lane's values, node by node.
std::vector<double> values_in_lane(ConstNodes nodal, int l);
/// A polynomial in one lane, at the centres of the subcells.
void at_subcell_centres(const SubcellGrid &grid, ConstNodes nodal, int l, Nodes chunks);
/// J at a cell's nodes.
std::vector<double> jacobians_at(const Discretisation &space, Batches::Place place);
/// x, y and z at the points of a grid in an own cell. The factors take the nodes there.
std::vector<double> points_in_cell(const Discretisation &space, Batches::Place place, const TensorFactors &factors);
std::vector<double> points_between(const std::vector<Coordinates> &nodes, int dim, const TensorFactors &factors);
/// The same at the subcells' centres, in chunks.
NodeArray subcell_centres(const Discretisation &space, Batches::Place place);

}  // namespace crkfr
