// A system's pointwise functions, for the code that knows no system.
#pragma once

#include "crkfr/equations/variables.h"
#include "crkfr/kernels/kernels.h"

#include <memory>

namespace crkfr {

/// States are conserved unless said otherwise. Those with a `count` act on so many in a row.
class Physics {
 public:
  Physics(int dimension, Variables system_variables) : dim(dimension), variables(std::move(system_variables)) {}
  virtual ~Physics() = default;

  virtual std::vector<std::string> flux_names() const = 0;
  /// The kernels refer to this object and to the element.
  virtual std::unique_ptr<Kernels> kernels(const Element &element, const std::string &flux, bool curved) const = 0;

  virtual void to_primitive(const Simd *u, int count, Simd *primitives) const = 0;
  virtual void to_conserved(const Simd *primitives, int count, Simd *u) const = 0;
  virtual void positives(const Simd *u, int count, Simd *values) const = 0;
  virtual void entropy(const Simd *u, int count, Simd *values) const = 0;
  virtual void kinetic_energy(const Simd *u, int count, Simd *values) const = 0;
  /// η′(u) · change
  virtual Simd entropy_change(const Simd *u, const Simd *change) const = 0;
  virtual Simd entropy_flux(const Simd *u, const Simd *normal) const = 0;
  virtual void flux(const Simd *u, const Simd *normal, Simd *values) const = 0;
  /// σ, times the normal's length.
  virtual Simd speed(const Simd *u, const Simd *normal) const = 0;

  /// The outward fluxes of both sides of a face, whose normals point from the first to the second.
  /// They take the place of F in the results.
  virtual void face_fluxes(const TraceLayout &layout, const std::array<const Simd *, 2> &traces, const Simd *normals,
                           const Simd &blending, const std::array<Simd *, 2> &results) const = 0;

  virtual bool has_source() const = 0;
  virtual bool has_frozen_source() const = 0;
  /// The source, with its rates taken at `frozen` unless that is null.
  virtual void source(const Simd *u, const Simd *frozen, Simd *values) const = 0;
  /// Its derivative by one variable.
  virtual void source_derivative(const Simd *u, const Simd *frozen, int variable, Simd *values) const = 0;

  /// Sets c_h, given the speed that the step size leaves for it.
  virtual void set_cleaning_speed(double available) = 0;

  const int dim;
  const Variables variables;
};

}  // namespace crkfr
