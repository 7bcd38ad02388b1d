// Between a cell's polynomial and its subcells. Each way keeps the cell's totals.
#pragma once

#include "crkfr/discretisation/captured_cells.h"
#include "crkfr/discretisation/spin.h"
#include "crkfr/limiters/positivity.h"
#include "crkfr/subcells/given_fields.h"

namespace crkfr {

class SubcellProjection {
 public:
  explicit SubcellProjection(const Discretisation &discretisation);

  /// Room for one cell's subcells, with their geometry.
  CapturedCell new_cell(Batches::Place place) const;
  /// The means of a cell's polynomial, which lies in its lane of `u`. They are admissible if its nodes are.
  void project(ConstNodes u, CapturedCell &cell);
  /// Writes the shadow into that lane. For smooth subcells it is their fit. Else it is less exact, and stays within
  /// their bounds.
  /// The angular momentum of a body of revolution is the polynomials' business: both keep that of the lane.
  void cast_shadow(CapturedCell &cell, bool is_smooth, Nodes u);

  /// The same for subcells that no step has made, whose shadow no limiter will see.
  void cast_first_shadow(CapturedCell &cell, BatchArray &u);
  /// Makes the shadow the first subcell that is not admissible, so that the step fails for it.
  void show_defect(const CapturedCell &cell, Nodes u) const;

  /// Scales the subcells towards their mean until each density and pressure is at least a tenth of the least in the
  /// `earlier` ones. Returns false if the mean is not admissible.
  bool keep_positive(CapturedCell &cell, ConstNodes earlier) const;
  /// Does what the two functions about it do, as far as needed, to subcells that no step has made.
  void limit(CapturedCell &cell) const;
  /// Brings the stocks within their bounds.
  void confine(CapturedCell &cell) const;

  /// Whether the lanes of captured cells need their true fluxes, for that.
  bool keeps_spin() const { return spin.has_value(); }

 private:
  Simd spin_of(int batch, ConstNodes u);
  void turn_to(double wanted, CapturedCell &cell) const;
  Simd mean_of(const CapturedCell &cell, int variable) const;
  void keep_level(const Real *fit, int stride, Nodes u, int l) const;
  void restore_mean(const CapturedCell &cell, Nodes u) const;

  const Discretisation &space;
  const SubcellGrid &grid;
  TensorProduct<Simd> tensor_product;
  /// With the variables across the lanes.
  SimdArray by_subcell, by_node;
  std::optional<Spin> spin;
  SimdArray weights;
  std::optional<GivenFields> given;
  /// It is large, and made when it is needed.
  std::optional<PositivityLimiter> limiter;
};

/// The means of J u over those of J, where `matrix` takes the means. Values lie node by node, and subcell by subcell.
std::vector<double> weighted_means(const SubcellGrid &grid, const Matrix &matrix, const std::vector<double> &jacobians,
                                   std::vector<double> values);

/// The means on a face, from one lane of its nodes' states. They are admissible if those are.
void project_on_face(const Discretisation &space, ConstNodes nodal, int l, Nodes states);

/// Gives the lanes that only fill up a batch the first one's values.
void fill_up(const Batches &batches, int batch, Nodes u);

}  // namespace crkfr
