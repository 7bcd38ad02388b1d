// Derivatives along the lines of nodes of a batch.
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/nodes.h"

namespace crkfr {

/// Where a sum of derivatives goes when its last term is known.
struct DerivativeTargets {
  /// A factor at each node, or none.
  ConstNodes factors;
  /// Takes the sum.
  Nodes total;
  /// Takes `weight` times the sum, unless it is empty. It is laid out as `total` is.
  Nodes weighted_total;
  double weight = 0;
};

/// The matrix is the negative of its mirror image, so it splits into two of half the size that act
/// on the even and the odd part of a line. All values but the targets follow each other in memory.
class LineDerivative {
 public:
  /// D_pq, or the weak derivative −w_q D_qp / w_p.
  enum Form { strong, weak };
  LineDerivative(const Element &reference, Form form);

  /// result = scale · ∂_d values
  void set(int d, ConstNodes values, const Simd &scale, Nodes result) const;
  /// result += scale · ∂_d values
  void add(int d, ConstNodes values, const Simd &scale, Nodes result) const;
  /// Adds earlier + scale · ∂_d values to the targets.
  void finish(int d, ConstNodes values, const Simd &scale, ConstNodes earlier, const DerivativeTargets &targets) const;

 private:
  const Element &element;
  Matrix matrix;
};

}  // namespace crkfr
