// A steady search on a run's mesh at other degrees: lower ones find a start cheaply, and higher ones tell what the
// run's own cannot resolve. All functions are collective.
#pragma once

#include "crkfr/methods/steady.h"

namespace crkfr {

class OtherDegrees {
 public:
  /// Boundaries serve one sweep at a time. This is called with each that they turn to.
  using Hook = std::function<void(Sweep &, const BatchArray &)>;

  /// The run's own sweep, search and solution.
  OtherDegrees(Sweep &sweep, Steady &search, Solution &solution, Hook on_change);

  /// Replaces the solution by that of lower degrees, each of which starts from the one before.
  void climb();
  /// Replaces the solution by that of steps in time. Newton's method cannot follow an ignition, and only finishes it.
  /// Returns whether the flow has nearly come to rest by itself.
  bool march();
  /// Whether a growing disturbance is gone at one of the next two degrees. Returns that degree.
  std::optional<int> degree_without_growth(double tolerance);

 private:
  class Search;

  /// From another search's solution, or else the run's. It is null if the cells are tangled at that degree.
  std::unique_ptr<Search> begin(int degree, const Search *before);
  /// Runs an action, and then turns the boundaries back to the run.
  void visit(const std::function<void()> &action);

  Sweep &home;
  Steady &home_search;
  Solution &home_solution;
  Hook hook;
};

}  // namespace crkfr
