// The pointwise parts of viscosity, heat conduction and resistivity. w is the variables whose gradient
// drives the flux φ.
#pragma once

#include "crkfr/equations/system.h"
#include "crkfr/kernels/eddy_kernel.h"
#include "crkfr/kernels/kernels.h"

namespace crkfr {

/// A cube of nodes is too large for the first cache, but a layer is not. So the work comes in parts: that within each
/// layer, and that across them. A square is one layer.
struct Layer {
  /// The node under which a node's value in direction d lies.
  int place(int node, int d) const { return d < 2 ? node - shift : node; }

  int index, first;
  /// Unless they are kept, the values within each layer lie in the place of the first layer's, which stays in the
  /// cache.
  int shift;
};

/// Values by direction lie node by node, and within a node direction by direction. On a curved cell, the directions
/// are the reference ones.
class DerivativeKernels {
 public:
  using Interface = DerivativeKernels;
  /// Where a divergence is added: to the total, and with a weight to another unless that is null.
  struct Targets {
    Simd *total, *weighted_total;
    double weight;
  };
  /// `room` has the size of the values of one direction.
  struct Divergence {
    bool is_weak;
    const Simd *by_direction;
    ConstNodes metric;
    Simd *room;
    Targets targets;
  };

  virtual ~DerivativeKernels() = default;
  virtual void gradient_within(Layer layer, const Simd *values, ConstNodes metric, Simd *by_direction) const = 0;
  virtual void gradient_across(const Simd *values, ConstNodes metric, Simd *by_direction) const = 0;
  /// The part across the layers comes last.
  virtual void add_within(Layer layer, const Divergence &divergence) const = 0;
  virtual void add_across(const Divergence &divergence) const = 0;
};

/// What limits the diffusion of stocks out of one side of a face.
struct DiffusiveSupply {
  /// The stocks may have one node for all.
  ConstNodes u, lifts, sites, stocks;
  /// Of the lifts.
  double factor;
};

class DiffusionKernels {
 public:
  using Interface = DiffusionKernels;
  virtual ~DiffusionKernels() = default;

  /// Adds Σ_d ∂_d φ_d of the current stage to `rate`, and weight times it to `average` unless that is
  /// empty. Adds weight · φ to the traces' Φ, which the first stage starts.
  virtual void add_stage(ConstNodes metric, double weight, bool is_first, Nodes rate, Nodes average,
                         const Traces &traces) = 0;
  /// That stage's φ_d, which on a curved cell is along Ja^d. It needs `keeps_stage_fluxes`.
  virtual ConstNodes stage_fluxes(int d) const = 0;
  /// Adds ν (Φ* − Φ)/(w_0 h) at the faces, and the weak divergence of Λ.
  virtual void add_face_terms(const FacePairs &faces, ConstNodes metric, Nodes rate) = 0;
  /// The largest diffusivity times Σ_d 1/h_d² in each cell.
  virtual Simd fastest_rate(ConstNodes u, ConstNodes metric) = 0;
  /// μ_t at each node, which is valid until the next call of any kernel. There must be `eddies`.
  virtual ConstNodes eddy_viscosities(ConstNodes u, ConstNodes metric) = 0;

  // For faces whose normals lie in any direction. A site has x, y and z if there is a `medium`, and then μ_t, which may
  // be left out.
  virtual void variables(ConstNodes u, Nodes w) = 0;
  /// Adds factor · lift · φ(u, δ ⊗ n) · n to the fluxes. With β for the factor, that turns Φ into Ψ. Without μ_t, φ is
  /// the molecular flux.
  virtual void add_penalty(ConstNodes u, ConstNodes half_jumps, ConstNodes lifts, ConstNodes normals, double factor,
                           Nodes fluxes, ConstNodes sites) = 0;
  /// Turns gradients, by direction of space, into φ. In a body of revolution it adds the hoop terms to `rate`.
  virtual void to_fluxes(ConstNodes u, ConstNodes sites, ConstNodes per_radius, Nodes by_direction, Nodes rate) = 0;
  /// The molecular ones.
  virtual void diffusivities(ConstNodes u, ConstNodes sites, Nodes values) = 0;
  /// Keeps Φ*, which is along `own`'s outward normals, within what both sides hold of each stock.
  virtual void ration(const DiffusiveSupply &own, const DiffusiveSupply &other, ConstNodes normals, Nodes fluxes) = 0;

  // At each node a trace has Φ along the outward normal, the lift, and its site.
  /// 1/(w_0 h), or on a curved cell 1/(w_0 J): what turns a jump into a gradient.
  template <class Number>
  NodeView<Number> lifts(TraceView<Number> trace) const {
    return trace[columns].columns(columns.n_fluxes, 1);
  }
  template <class Number>
  NodeView<Number> sites_in(TraceView<Number> trace) const {
    return site_width() > 0 ? trace[columns].columns(columns.n_fluxes + 1, site_width()) : NodeView<Number>();
  }
  int site_width() const { return (medium ? 3 : 0) + (eddies ? 1 : 0); }
  /// Of a side that counts by a `share` of the face.
  DiffusiveSupply supply_in(ConstTrace trace, double share = 1) const {
    return {trace.averages(), lifts(trace), sites_in(trace), trace[stocks].nodes(0, 1), share * penalty};
  }
  TraceColumns columns, stocks;

  /// β, the factor of the penalty on a jump, and the stiffness from which `Penalty` has it. Each step sets them.
  double penalty = 0, stiffness = 0;
  bool keeps_stage_fluxes = true;
  /// The model of turbulence, or null. Its μ_t is that of the first stage, so that φ stays linear in the gradient.
  std::unique_ptr<EddyKernel> eddies;
  /// Of a point and its primitive variables. It is empty unless a coefficient depends on those.
  std::function<Medium(const Simd *, const Simd *)> medium;
  /// For `MediumValue`.
  FormulaInput medium_input = {};
  /// With that, x, y and z at the nodes of the batch that the kernels are next given.
  ConstNodes places;
  std::unique_ptr<DerivativeKernels> derivatives;
};

}  // namespace crkfr
