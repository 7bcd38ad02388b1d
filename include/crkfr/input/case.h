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
  std::shared_ptr<PointFunction> initial_state;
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
