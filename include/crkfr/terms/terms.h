// Which terms and which kind of stages a problem has. A new term joins the list here.
#pragma once

#include "crkfr/boundaries/patch.h"
#include "crkfr/limiters/defect.h"
#include "crkfr/sweep/inner_stages.h"
#include "crkfr/terms/forcing.h"
#include "crkfr/terms/sponge.h"

namespace crkfr {

class Terms {
 public:
  /// What an equilibrium is measured with has one explicit stage, and neither sponge nor balance.
  enum class Purpose { step, equilibrium };

  /// Collective.
  Terms(const Discretisation &discretisation, Purpose purpose, std::vector<BoundaryPatch> &patches, DefectLog &defects);

  /// Blending scales L̄ but not S, so it needs them apart.
  bool has_unblended_part() const;
  /// Evaluates the user's source on a solution, so that its faults show.
  void try_formulas(const BatchArray &u, double time);
  /// The fastest rate of the sources that the tableau treats explicitly.
  double fastest_explicit_rate(int batch, double time, ConstNodes u) const;

  /// What the sources add to ω: at most, and in each cell, if anything.
  double frequency() const { return sponge ? sponge->frequency : 0; }
  SimdArray frequencies() const { return sponge ? sponge->frequencies : SimdArray(); }

  StageTerms list;
  std::unique_ptr<InnerStages> stages;

 private:
  /// As an explicit term, with the guard's bookkeeping.
  void add_source(Source &source);

  const Discretisation &space;
  std::unique_ptr<Forcing> forcing;
  std::unique_ptr<Sponge> sponge;
};

}  // namespace crkfr
