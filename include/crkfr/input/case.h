// A case: all that a parameter file says, checked.
#pragma once

#include "crkfr/adaptation/settings.h"
#include "crkfr/input/output_settings.h"
#include "crkfr/input/parameters.h"
#include "crkfr/input/system_entry.h"
#include "crkfr/mesh/coarse_mesh.h"
#include "crkfr/support/ranked_list.h"

namespace crkfr {

class Observer;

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
  double most_steps() const { return max_steps ? static_cast<double>(*max_steps) : HUGE_VAL; }
  OutputSettings output;
  /// With their names, in the order in which they look.
  std::vector<std::pair<std::string, std::shared_ptr<Observer>>> observers;
};

using ObserverKinds = RankedList<Observer, Parameters &, Case &>;
template <>
std::vector<ObserverKinds::Kind> &ObserverKinds::kinds();

/// `halvings` makes the cells smaller, for a convergence study. Collective.
Case read_case(Parameters &parameters, const SystemEntries &entries, int halvings = 0);

}  // namespace crkfr
