// The hot loops over a batch of cells, behind which the system, the flux and the dimension hide.
//
// Arrays hold a batch node by node, and each node variable by variable.
#pragma once

#include "crkfr/kernels/prefetcher.h"
#include "crkfr/kernels/trace.h"
#include "crkfr/numerics/tableau.h"

namespace crkfr {

/// Σ factor · array: what a stage or a time average adds up.
struct Combination {
  void add(const Simd &factor, const Simd *array) {
    factors[size] = factor;
    arrays[size++] = array;
  }

  int size = 0;
  std::array<Simd, 2 * max_stages> factors;
  std::array<const Simd *, 2 * max_stages> arrays;
};

/// The two sides of one face of a batch.
struct FacePair {
  Simd blending;  ///< α_face
  /// The lanes whose `other` holds the finished flux, from a mortar.
  Mask hanging;
  const Simd *own, *other;
  bool any_blending, any_hanging;
  /// If not null, takes the flux through each node.
  Simd *flux_copy;
};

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

/// Scaling keeps each density and pressure above this share of the mean state's.
constexpr double least_share_of_mean = 0.1;

class Kernels {
 public:
  virtual ~Kernels() = default;

  /// Makes uⁿ the current stage, and starts the traces with σ, F = 0 and, if asked, uⁿ.
  virtual void start_stages(const Simd *u, const Simd *metric, const Traces &traces, bool with_states) = 0;
  /// Makes u + factor · rate the current stage. Returns where it is admissible.
  virtual Mask next_stage(const Simd *u, const Simd &factor, const Simd *rate) = 0;
  /// Sets `rate` = L(stage), and adds weight · f(stage) to the traces' F. Fetches a portion for each line.
  virtual void local_operator(const Simd *metric, double weight, Simd *rate, const Traces &traces,
                              Prefetcher &ahead) = 0;
  /// Adds the system's source at the stage to `rate`, and weight times it to `average` unless that is null.
  virtual void add_source(double weight, Simd *rate, Simd *average) = 0;
  /// Sets the traces' U = u + increment.
  virtual void finish_traces(const Simd *u, const Combination &increment, const Traces &traces) = 0;

  /// Adds α times the first-order fluxes between the subcells.
  virtual void add_subcell_terms(const Simd *u, const Simd *metric, const Simd &blending, Simd *rate) = 0;
  /// Adds the corrections at all faces.
  virtual void add_face_terms(const std::array<FacePair, max_faces> &faces, const Simd *metric, const Simd &blending,
                              Simd *rate) = 0;

  /// Also leaves the blending's indicator quantity q at each node.
  virtual BatchSurvey survey(const Simd *u, const Simd *metric, SurveyOptions options, Simd *indicator) = 0;
};

}  // namespace crkfr
