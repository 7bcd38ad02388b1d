// The hot loops over a batch of cells, behind which the system, the flux and the dimension hide.
#pragma once

#include "crkfr/kernels/combination.h"
#include "crkfr/kernels/prefetcher.h"
#include "crkfr/kernels/trace.h"

#include <optional>

namespace crkfr {

/// The two sides of one face of a batch.
struct FacePair {
  Simd blending;  ///< α_face
  /// The lanes whose `other` is a finished trace.
  Mask finished;
  ConstTrace own, other;
  bool any_blending, any_finished;
  /// Of two whole batches, the first leaves the flux as the other sees it in `flux_for_other`, and that one finds it
  /// in `known_flux`. Either may be empty.
  Nodes flux_for_other = {};
  ConstNodes known_flux = {};
  /// The kernels leave the whole outward flux of the system's `watched` variable here, node by node.
  Simd *watched_fluxes = nullptr;
};

using FacePairs = std::array<FacePair, max_faces>;

/// What the next step needs to know of a batch.
struct BatchSurvey {
  Simd frequency, flow_frequency;  ///< ω and ω_flow
  Simd entropy;                    ///< ∫η
  Simd entropy_scale;              ///< a size against which rounding in ∫η is measured
  Mask admissible;
  Mask needs_scaling;
};

struct SurveyOptions {
  bool positivity, entropy;
};

/// Scaling keeps each density and pressure above this share of its mean in the cell.
constexpr double least_share_of_mean = 0.1;

/// These keep the current stage, converted once per node and not per pair.
class StageKernels {
 public:
  using Interface = StageKernels;
  virtual ~StageKernels() = default;

  /// Where that is, for the other kernels.
  virtual const void *stage() const = 0;
  /// Makes uⁿ the current stage, and starts the traces with σ, F = 0 and, if they have room, uⁿ.
  virtual void start_stages(ConstNodes u, ConstNodes metric, const Traces &traces) = 0;
  /// Makes u + factor · rate the current stage. Returns where it is admissible.
  virtual Mask next_stage(ConstNodes u, const Simd &factor, ConstNodes rate) = 0;
  virtual void primitives_of_stage(Nodes primitives) const = 0;
  /// Adds the system's source at the stage to `rate`, and weight times it to `average` unless that is empty.
  virtual void add_source(double weight, Nodes rate, Nodes average) = 0;
  /// Sets the traces' U = u + increment.
  virtual void finish_traces(ConstNodes u, const Combination &increment, const Traces &traces) = 0;

  /// Also leaves the blending's indicator quantity q at each node.
  virtual BatchSurvey survey(ConstNodes u, ConstNodes metric, SurveyOptions options, Nodes indicator) = 0;
  /// Sets q without what looks rough in a gas but is no shock or contact. Returns the share of the variation that
  /// is one, or none if the system is no gas.
  virtual std::optional<Simd> discount_layers(ConstNodes u, ConstNodes metric, Nodes indicator) = 0;
  /// Moves m from the faces along their lines.
  virtual void spread_mismatches(ConstNodes u, const FacePairs &faces, ConstNodes metric, const Simd &blending,
                                 Nodes rate) = 0;
};

class VolumeKernel {
 public:
  using Interface = VolumeKernel;
  virtual ~VolumeKernel() = default;

  /// Sets `rate` = L(stage), and adds weight · f(stage) to the traces' F. Fetches a portion for each line.
  virtual void apply(ConstNodes metric, double weight, Nodes rate, const Traces &traces, Prefetcher &ahead) const = 0;
};

class FaceKernels {
 public:
  using Interface = FaceKernels;
  virtual ~FaceKernels() = default;

  /// Adds the corrections at all faces of a batch.
  virtual void add_face_terms(const FacePairs &faces, ConstNodes metric, const Simd &blending, Nodes rate) const = 0;
  /// The blended flux through any face as `own` sees it, along its outward normals `sign` · `normals`.
  virtual void flux(ConstTrace own, ConstTrace other, ConstNodes normals, double sign, const Simd &blending,
                    Nodes result) const = 0;

  /// See limiters/stocks.cc.
  TraceColumns stocks;
};

/// A finite-volume scheme on the subcells of a batch.
class SubcellKernel {
 public:
  using Interface = SubcellKernel;
  virtual ~SubcellKernel() = default;

  /// Sets `rate` to what the subcells of each cell trade among themselves in a step of length `dt`. The fluxes through
  /// the cell's faces are not part of it. The `troubled` lanes take the first-order scheme.
  virtual void apply(ConstNodes u, ConstNodes metric, double dt, const Mask &troubled, Nodes rate) = 0;
};

}  // namespace crkfr
