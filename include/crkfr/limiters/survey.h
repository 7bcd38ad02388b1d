// Looks over each new batch while it is in cache: limits it, and gathers what the next step needs.
#pragma once

#include "crkfr/discretisation/solution.h"
#include "crkfr/limiters/blending.h"
#include "crkfr/limiters/defect.h"
#include "crkfr/limiters/positivity.h"
#include "crkfr/limiters/spin.h"
#include "crkfr/terms/terms.h"

namespace crkfr {

/// What a look at a batch finds in each cell.
struct CellSpeeds {
  /// The step may be `cells_per_step` over this. `penalty` is β.
  Simd pace(double penalty) const { return (frequency + penalty * diffusion + sources) / (1. - 0.5 * blending); }

  Simd frequency, flow_frequency, diffusion, sources, blending;
  /// ∫η and a size against which its rounding is measured, if the entropy guard is on.
  Simd entropy, entropy_scale;
  /// How many times as long as the shortest step the batch's is.
  double stride;
};

class Surveyor {
 public:
  Surveyor(const Terms &problem_terms, DefectLog &defect_log);

  // These add a number to the reduction. All ranks must ask for the same ones.
  Reading maximum_over_cells(std::function<Simd(const CellSpeeds &)> of_cells);
  Reading sum_over_cells(std::function<Simd(const CellSpeeds &)> of_cells);
  /// The function gets the time at which the survey holds.
  Reading maximum_over_ranks(std::function<double(double)> of_rank);
  Reading sum_over_ranks(std::function<double(double)> of_rank);

  void begin();
  /// With `limit`, it first scales the batch where positivity asks for that. It notes nothing but a defect.
  CellSpeeds measure(int batch, Nodes u, bool limit);
  /// The same for a batch of the surveyed solution, whose readings it takes. Returns α̃.
  Simd visit(int batch, Nodes u, bool limit);
  /// Collective.
  Survey reduce(double time) const;

 private:
  struct Gauge {
    Reading reading;
    std::function<Simd(const CellSpeeds &)> of_cells;
    std::function<double(double)> of_rank;
    /// The variables of an integral.
    int first = 0, count = 0;
    Simd most = Simd(0.);
    long double sum = 0;
  };
  Reading add(Gauge gauge);
  Reading integral(int first, int count);
  template <class Limit>
  void keeping_spin(int batch, Nodes u, const Limit &limit);
  Simd blending_of(int batch, ConstNodes u);
  void integrate(int batch, ConstNodes u);

  const Discretisation &space;
  const Terms &terms;
  DefectLog &defects;
  BlendingIndicator indicator;
  PositivityLimiter limiter;
  std::optional<Spin> spin = Spin::of(space.physics);
  NodeArray quantity;
  /// 1/q_e, if there is an equilibrium.
  BatchArray per_equilibrium;
  SimdArray weights;

  std::vector<Gauge> gauges;
  Reading frequency, flow_frequency, blending, defect;
  bool admissible = true, has_integrals = false;
};

}  // namespace crkfr
