// The sources in a captured cell. Each subcell follows them with the run's own tableau, while the fluxes' rate stays as
// it is. So they are as stable as at the nodes.
#pragma once

#include "crkfr/subgrid/background.h"
#include "crkfr/terms/source_watch.h"
#include "crkfr/terms/stiff_source.h"
#include "crkfr/terms/terms.h"

namespace crkfr {

class SubcellSources {
 public:
  explicit SubcellSources(const Terms &problem_terms);

  static bool needs_centres(const Terms &terms);

  /// The others then work on this cell. Its gradients are those of `w`, or without that of its start.
  void visit(const Profile &profile, ConstNodes w = {});
  /// By a share of what they change in the step.
  void move_given_fields(const Stages &stages, double share, Nodes u);

  /// All that an equilibrium is balanced by.
  ConstNodes of_equilibrium(ConstNodes u);
  /// Adds the explicit ones to the half step, with those of a body of revolution.
  void add_drift(Profile &profile, const Stages &stages, bool is_equilibrium);
  /// Makes the half step implicit in the others.
  void relax(Profile &profile, const Stages &stages);
  /// The whole step. Returns false if they were too fast for it.
  bool integrate(ConstNodes u, ConstNodes rate, const Stages &stages, Nodes result);

  /// To the system's `stepped`.
  const bool leaves_own_source;
  /// Whether any of them `burns`.
  const bool burns;

 private:
  void stop_at_burnout(ConstNodes carried, Nodes result);
  void find_stage_source(ConstNodes u, double time, int stage);
  void add_up(ConstNodes u, double time, bool is_equilibrium, Nodes sum);

  const Terms &terms;
  const Discretisation &space;
  const SubcellGrid &grid;
  bool has_explicit;
  StiffSource stiff;
  SourceCheck check;
  /// By chunk.
  std::vector<SubcellPlaces> places;
  /// By stage.
  BatchArray explicit_values, implicit_values;
  NodeArray base, known, state, part, stocks, gradients;
  const SimdArray whole = {Simd(1.)};
};

}  // namespace crkfr
