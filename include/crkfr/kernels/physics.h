// A system's pointwise functions, for the code that knows no system.
#pragma once

#include "crkfr/equations/variables.h"
#include "crkfr/kernels/conversions.h"
#include "crkfr/kernels/kernels.h"

#include <functional>
#include <memory>

namespace crkfr {

/// How a system that is being prepared speaks to the user.
struct Notices {
  std::function<void(const std::string &)> line, warning;
};

/// States are conserved unless said otherwise. A pointer stands for the numbers of one node.
class Physics {
 public:
  Physics(int dimension, Variables system_variables) : dim(dimension), variables(std::move(system_variables)) {}
  virtual ~Physics() = default;

  /// Comes after the input is read, and before any state is looked at. Collective.
  virtual void prepare(const std::string & /*flux*/, int /*degree*/, const Notices & /*notices*/) {}

  virtual std::vector<std::string> flux_names() const = 0;
  virtual std::vector<std::string> face_flux_names() const = 0;
  /// The kernels refer to this object and to the element.
  virtual std::unique_ptr<Kernels> kernels(const Element &element, const std::string &flux, bool curved) const = 0;

  virtual void to_primitive(ConstNodes u, Nodes primitives) const = 0;
  virtual void to_conserved(ConstNodes primitives, Nodes u) const = 0;
  virtual std::optional<Conversions> conversions() const = 0;
  /// Sets the working variables from the others.
  virtual void complete(Nodes u) const = 0;
  /// What the system does at each node after a step or a change of mesh. It ends with `complete`.
  virtual void settle(Nodes u) const = 0;
  /// Adds to a user's source what that implies for the working variables.
  virtual void complete_source(ConstNodes u, Nodes source) const = 0;
  virtual void positives(ConstNodes u, Nodes values) const = 0;
  /// In their places, the densities and pressures that results show. For most systems they are the same.
  virtual void reported(ConstNodes u, Nodes values) const = 0;
  /// The stocks of the mean state. Weights add up to 1.
  virtual void mean_stocks(ConstNodes u, const SimdArray &weights, Simd *values) const = 0;
  /// Brings the stocks within their bounds in a cell whose mean is, and keeps that mean.
  virtual void confine(Nodes u, const SimdArray &weights) const = 0;
  /// The lanes in which all of the states are admissible.
  virtual Mask admissible(ConstNodes u) const = 0;
  virtual void entropy(ConstNodes u, Nodes values) const = 0;
  virtual void kinetic_energy(ConstNodes u, Nodes values) const = 0;
  /// η′(u) · change
  virtual Simd entropy_change(const Simd *u, const Simd *change) const = 0;
  virtual Simd entropy_flux(const Simd *u, const Simd *normal) const = 0;
  virtual void flux(ConstNodes u, ConstNodes normals, Nodes values) const = 0;
  /// σ, times the normal's length.
  virtual void speed(ConstNodes u, ConstNodes normals, Nodes values) const = 0;
  /// max(c, c_h) along a unit normal: σ without the flow.
  virtual Simd wave_speed(const Simd *u, const Simd *normal) const = 0;
  /// |v| and c along a unit normal. Unlike the two above, they do not depend on the step's c_h.
  virtual std::pair<Simd, Simd> physical_speeds(const Simd *u, const Simd *normal) const = 0;
  /// The jump from a to b that dissipation acts on.
  virtual void damped_jump(ConstNodes a, ConstNodes b, Nodes jump) const = 0;
  /// The blended flux through a face as `own` sees it, along its outward normals `sign` · `normals`.
  virtual void face_flux(ConstTrace own, ConstTrace other, ConstNodes normals, double sign, const Simd &blending,
                         Nodes result) const = 0;
  /// Without a product, one side's flux is the negative of the other's.
  virtual bool has_product() const = 0;

  virtual bool has_source() const = 0;
  virtual bool has_frozen_source() const = 0;
  /// The source, with its rates taken at `frozen` unless that is null.
  virtual void source(const Simd *u, const Simd *frozen, Simd *values) const = 0;
  /// Its derivative by one variable.
  virtual void source_derivative(const Simd *u, const Simd *frozen, int variable, Simd *values) const = 0;

  /// Sets c_h, given the speed that the step size leaves for it.
  virtual void set_cleaning_speed(double available) = 0;
  /// Whether it wants to know the largest size of each conserved variable at the start.
  virtual bool needs_sizes() const = 0;
  virtual void set_sizes(const std::vector<double> &sizes) = 0;

  /// Of a system with a temperature, the place of the energy, which the primitive variables give to p and w to θ.
  std::optional<int> energy_index() const {
    const Variables::Placed *velocity = variables.first_of(Field::velocity);
    return velocity && diffusion.gas_constant > 0 ? std::optional(velocity->first + velocity->n_components)
                                                  : std::nullopt;
  }

  /// An eddy viscosity needs this even in a gas that has none of its own. It comes before `prepare`.
  void start_diffusion() {
    diffusion.is_active = true;
    n_diffused = n_diffusible;
  }

  const int dim;
  const Variables variables;
  /// The place of the run's choice among the `face_flux_names`.
  int face_flux_index = 0;
  /// Whether the run has sharp shock capturing.
  bool is_sharp = false;

  DiffusionTraits diffusion;
  /// γ, if the system says that it is one ideal gas. Else 0.
  double heat_ratio = 0;
  /// The variables that diffuse in this run, which may be none.
  int first_diffused = 0, n_diffused = 0;
  /// See equations/stocks.h.
  int n_stocks = 0;
  bool has_interfaces = false;
  /// Whether the plane turns about the x axis. Vectors then have three components.
  bool is_revolved = false;

 protected:
  int n_diffusible = 0;
};

}  // namespace crkfr
