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

class BlendingIndicator {
 public:
  /// Finite volumes of second order do little harm where they are not needed. So for them, from degree 3 on, it
  /// `is_keen`: it counts the highest modes ten times. They are tiny in a resolved wave, but not in a spread contact.
  BlendingIndicator(const Element &reference, bool is_keen);

  /// E/T, from the nodal values of the indicator quantity, which it overwrites.
  Simd excess(Simd *values) const;

 private:
  ModalEnergy modal_energy;
  int degree;
  double threshold, top_weight;
};

/// No lesser excess gives any blending.
constexpr double least_excess = 0.2;

/// α̃, before its cap.
Simd blending_at(const Simd &excess);
/// The share of the cap that it takes in a steady search. It rises smoothly, so that Newton's method can solve for it
/// too.
Simd gentle_blending_at(const Simd &excess);

}  // namespace crkfr
