// One captured cell's step, in its two parts: before its neighbours are known, and after.
#pragma once

#include "crkfr/subgrid/meeting.h"
#include "crkfr/subgrid/subcell_diffusion.h"
#include "crkfr/subgrid/subcell_sources.h"

namespace crkfr {

/// What a cell keeps between the two.
struct CellInStep {
  explicit CellInStep(const Discretisation &space) : profile(space) {}

  Profile profile;
  /// The subcells of a cell that is captured within the step, or that has reacted before it.
  CapturedCell troubled;
  /// What the scheme gives for the equilibrium, if there is one.
  NodeArray imbalance;
};

class CellStep {
 public:
  CellStep(const Terms &terms, Background &cell_background);

  /// Of the cell in the profile. It may be asked before `begin`.
  bool has_shock(Profile &profile) const;
  /// Takes the half step of the cell in the profile. See `SubcellDiffusion` for the last.
  void begin(CellInStep &work, const Stages &stages, ConstNodes eddy_viscosities);
  /// Of the cell that has begun last.
  void show(const Profile &profile, int face, Nodes side);
  /// Sets the new subcells, which may need limiting. Returns false if a source was too fast for the step.
  bool finish(const CellInStep &work, const FaceResults &results, const Stages &stages, Nodes u);

  std::optional<SubcellDiffusion> diffusion;

 private:
  void take_half_step(Profile &profile, const SubcellSetting &setting, const Stages &stages,
                      ConstNodes eddy_viscosities);
  void measure_imbalance(CellInStep &work, const Stages &stages, ConstNodes eddy_viscosities);
  void limit_sinks(ConstNodes start, double dt, Nodes u) const;
  void find_gradient(const Profile &profile, ConstNodes u);
  void keep_admissible(Profile &profile) const;

  const Discretisation &space;
  const SubcellGrid &grid;
  Background &background;

  FiniteVolumes volumes;
  SubcellSources sources;
  NodeArray rate, gradient;
  SlopeLimiter limiter;
  // For the equilibrium.
  Profile at_rest;
  NodeArray drift_at_rest;
  OtherSides other_sides;
  Meeting meeting;
};

}  // namespace crkfr
