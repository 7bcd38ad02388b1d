// A case: all that a parameter file says, checked.
#pragma once

#include "crkfr/adaptation/settings.h"
#include "crkfr/input/output_settings.h"
#include "crkfr/input/parameters.h"
#include "crkfr/input/registry.h"
#include "crkfr/mesh/coarse_mesh.h"

namespace crkfr {

struct Case {
  std::string system_name;
  Problem problem;
  CoarseMesh mesh;
  /// It may be null if the run starts from a checkpoint.
  std::shared_ptr<PointFunction> initial_state;
  struct {
    Path path;
    /// The start of a message about it.
    std::string where;
  } start_from;
  /// What is added to the primitive variables at the start, or null.
  std::shared_ptr<PointFunction> disturbance;
  /// Whether the initial formulas hold at all times.
  bool is_exact = false;
  AdaptationSettings adaptation;

  double end_time = 0;
  std::optional<long> max_steps;
  /// The share of its largest value to which the residual must fall.
  std::optional<double> steady_tolerance;
  OutputSettings output;
};

/// `halvings` makes the cells smaller, for a convergence study. Collective.
Case read_case(Parameters &parameters, const Registry &registry, int halvings = 0);

}  // namespace crkfr
