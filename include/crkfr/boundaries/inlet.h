// What inlets share: gas of a given total temperature comes in along a given direction, with given tracers or a given
// composition.
#pragma once

#include "crkfr/boundaries/gas_boundary.h"

namespace crkfr {

class Inlet : public GasBoundary {
 public:
  /// Gives a direction the length 1.
  std::string convert(const BoundaryPatch &patch, double time, Nodes values) override;

  void show(const BoundaryFlow &flow, Trace outside) override;

 protected:
  /// `drive` says how strongly the gas comes in. It is the first of the formulas.
  Inlet(Keys &keys, const Physics &system, const Key &drive);
  /// Comes once all keys are read.
  void require_formulas() const;

  // These take the formulas' values at a node.
  static const Simd &total_temperature(const Simd *given) { return given[1]; }
  /// Of each species. A single gas has 1.
  Simd mass_fraction(const Simd *given, int species) const {
    return n_fractions > 0 ? given[formulas->n_values - n_fractions + species] : Simd(1.);
  }
  /// Gives a gas the composition and the tracers of that which comes in at node k. Its density is then 1.
  void compose(const Simd *given, int k, Simd *gas) const;
  /// Node k is of the patch that was shown last.
  const Simd &tracer(const Simd *given, int k, std::size_t j) const {
    return j < n_given_tracers ? given[2 + j] : ambient[k];
  }
  std::array<Simd, 3> direction(const Simd *given, const Simd *unit_normal) const;

 private:
  std::optional<Failure> incomplete;
  /// They are the last of the formulas.
  int n_fractions = 0;
  /// All but ν̃, if that is left to be the `ambient` one of the gas inside.
  std::size_t n_given_tracers = tracers.size();
  SimdArray ambient = SimdArray(power(max_degree + 1, 2), Simd(0.));

  int first_direction() const { return 2 + static_cast<int>(n_given_tracers); }
  /// 0 for the normal.
  int n_directions() const { return formulas->n_values - first_direction() - n_fractions; }
};

}  // namespace crkfr
