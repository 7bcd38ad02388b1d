// Looks over each new batch while it is in cache: limits it, and gathers what the next step needs.
#pragma once

#include "crkfr/discretisation/solution.h"
#include "crkfr/limiters/blending.h"
#include "crkfr/limiters/defect.h"
#include "crkfr/limiters/limiter.h"
#include "crkfr/limiters/stratification.h"
#include "crkfr/terms/terms.h"

namespace crkfr {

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
  /// With `limits`, the limiters act first. It notes nothing but a defect.
  CellSpeeds measure(int batch, Nodes u, bool limits);
  /// The same for a batch of the surveyed solution, whose readings it takes. Returns α̃.
  Simd visit(int batch, Nodes u, bool limits);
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
  BatchSurvey limit_and_survey(int batch, Nodes u);
  void limit(int batch, Nodes u, const Mask &is_low);
  BatchSurvey survey(int batch, ConstNodes u, bool seeks_low_cells);
  Simd blending_of(int batch, ConstNodes u);
  Simd blending_of_quantity(int batch);
  void integrate(int batch, ConstNodes u);

  const Discretisation &space;
  const Terms &terms;
  DefectLog &defects;
  Limiters limiters;
  BlendingIndicator indicator;
  Stratification stratification;
  /// q at the nodes, as the kernels' survey leaves it, and 1/q_e if there is an equilibrium.
  NodeArray quantity;
  BatchArray per_equilibrium;
  SimdArray weights;

  std::vector<Gauge> gauges;
  Reading frequency, flow_frequency, blending, defect;
  bool admissible = true, has_integrals = false;
};

}  // namespace crkfr
