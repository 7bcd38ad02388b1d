// The implicit part of an IMEX stage, node by node.
//
// The tableaux overshoot a state to which a source relaxes, and rely on the source to come back. At a floor or a
// switch it does not. A node that meets one takes backward Euler's method for the rest of its step.
#pragma once

#include "crkfr/terms/node_equation.h"

namespace crkfr {

struct ImplicitStage {
  int batch, index;
  double time;
  /// The stage is known + factor · s(stage).
  ConstNodes known;
  double factor;
  /// With backward Euler's method it is base + span · s(stage).
  ConstNodes base;
  double span;
  /// For the subcells of a captured cell.
  const SubcellPlaces *chunks = nullptr;
};

class StiffSource {
 public:
  /// The source is the system's own, plus the `others`.
  StiffSource(const Discretisation &discretisation, const std::vector<NodalSource *> &others);

  /// Starts from the stage before in `u`, and sets `implied` to the s that the stage's equation implies. Returns the
  /// lanes that converged.
  Mask solve(const ImplicitStage &stage, Nodes u, Nodes implied);

 private:
  Mask by_newton(const ImplicitStage &stage, int node, Simd *u);
  Mask with_switches(const ImplicitStage &stage, int node, Simd *u);
  Mask has_switched_off(const Simd *u);

  const Discretisation &space;
  LinearisedSource source;
  NodeEquation equation;
  int n;
  /// By node, the lanes that have met a switch in this step.
  std::vector<Mask> switched;
  SimdArray start, trial, at_end, at_start;
};

}  // namespace crkfr
