// Looks over each new batch while it is in cache: limits it, and gathers what the next step needs.
#pragma once

#include "crkfr/discretisation/solution.h"
#include "crkfr/limiters/defect.h"
#include "crkfr/limiters/limiter.h"
#include "crkfr/limiters/roughness.h"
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
  /// With `limits`, the limiters act first, and then cells are captured and released. It notes nothing but a defect.
  /// The `captured` cells may be null without a subgrid.
  CellSpeeds measure(int batch, Nodes u, bool limits, CapturedCells *captured = nullptr);
  /// The same for a batch of the surveyed solution, whose readings it takes. Returns α̃.
  Simd visit(int batch, Nodes u, bool limits, CapturedCells *captured = nullptr);
  /// Its first part alone.
  BatchSurvey limit_and_survey(int batch, Nodes u);
  /// Captures the rough polynomials of a batch that no step has made.
  void capture_rough(int batch, ConstNodes u, CapturedCells &captured);
  /// α̃ alone, in a run without a subgrid.
  Simd blending_of(int batch, ConstNodes u);
  /// Collective.
  Survey reduce(double time) const;

  /// Null without a subgrid.
  Capturing *capturing = nullptr;
  /// By batch, the work on each cell beyond the flow's, or null.
  const SimdArray *further_loads = nullptr;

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

  void limit(int batch, Nodes u, const Mask &is_low);
  BatchSurvey survey(int batch, ConstNodes u, bool seeks_low_cells);
  void judge(int batch, ConstNodes u, bool switches, CapturedCells *captured, CellSpeeds &speeds);
  void integrate(int batch, ConstNodes u);
  double own_load() const;

  const Discretisation &space;
  const Terms &terms;
  DefectLog &defects;
  Limiters limiters;
  RoughnessGauge roughness;
  /// q at the nodes, as the kernels' survey leaves it.
  NodeArray quantity;
  SimdArray weights;

  std::vector<Gauge> gauges;
  Reading frequency, flow_frequency, blending, defect, n_captured, heaviest_load, total_load;
  double n_captured_here = 0;
  bool admissible = true, has_integrals = false;
};

}  // namespace crkfr
