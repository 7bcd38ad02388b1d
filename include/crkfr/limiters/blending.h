// How much of the first-order subcell scheme a cell takes (Hennemann and others, 2021).
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/simd.h"

namespace crkfr {

/// In a trace, this stands for α̃ = 1 and also sets α_face = 1: an inner stage was inadmissible.
constexpr double troubled = 2;

/// α of a cell, given its own α̃ or α so far and a neighbour's α̃.
inline Simd spread_blending(const Simd &own, const Simd &other) {
  return min(max(own, 0.5 * min(other, Simd(1.))), Simd(1.));
}

inline Simd face_blending(const Simd &own, const Simd &other) {
  return select(max(own, other) > Simd(1.), Simd(1.),
                0.5 * (spread_blending(own, other) + spread_blending(other, own)));
}

/// Splits a quantity's square, integrated over the reference cell, by the order of its modes.
class ModalEnergy {
 public:
  using ByOrder = std::array<Simd, max_degree + 1>;

  explicit ModalEnergy(const Element &reference) : element(reference) {}
  /// Overwrites the nodal values.
  ByOrder operator()(Simd *values) const;

 private:
  const Element &element;
};

/// α̃, from the nodal values of the indicator quantity, which it overwrites.
class BlendingIndicator {
 public:
  /// The sharp scheme does little harm where it is not needed, so from degree 3 on its indicator `is_keen`: it counts
  /// the highest modes ten times over. They are tiny in a resolved wave, but not in a contact that has spread.
  BlendingIndicator(const Element &reference, double max_blending, bool is_keen = false);
  Simd operator()(Simd *values) const;

 private:
  ModalEnergy modal_energy;
  int degree;
  double threshold, cap, top_weight;
};

}  // namespace crkfr
