// A source of the conserved variables. The entropy guard counts what it brings in.
#pragma once

#include "crkfr/discretisation/solution.h"
#include "crkfr/discretisation/stage_term.h"

namespace crkfr {

/// One chunk of a captured cell's subcells, which lie across the lanes.
struct SubcellPlaces {
  Batches::Place cell;
  /// x, y and z of the centres.
  const Simd *point;
  /// By lane, the cell's nearest node.
  const int *nodes;
  int n_nodes;
  /// Of the primitive variables, by x, y and z, if any source `uses_gradients`.
  const Simd *gradients = nullptr;
  /// The factor of a source that `burns`, which is 0 within a shock.
  const Simd *reacting = nullptr;
};

class Source {
 public:
  /// Adds to each step's one reduction the integral of the sum of `count` conserved variables.
  using Integrals = std::function<Reading(int first, int count)>;

  virtual ~Source() = default;
  /// May ask for integrals, which it then finds in the survey at the start of each step.
  virtual void ask(const Integrals & /*integral*/) {}
  virtual void begin_step(const Survey & /*start*/, double /*dt*/) {}
  virtual bool acts_on(int /*batch*/) const { return true; }
  /// If not, `add` may get a stage without its state.
  virtual bool needs_state() const { return true; }
  /// What it will read for a batch, to be brought into the cache.
  virtual ConstNodes data_on(int /*batch*/) const { return {}; }
  /// Valid until the next call.
  virtual ConstNodes on_batch(int batch, double time, ConstNodes u) = 0;
  /// Adds itself to the stage's rate, and with the stage's weight to `average` unless that is empty.
  virtual void add(const Stage &stage, Nodes average);
  /// Its values for one chunk. By default each subcell stands in for the nearest node in turn, which is slow.
  virtual void at_subcells(const SubcellPlaces &places, double time, ConstNodes u, Nodes values);
  virtual bool uses_gradients() const { return false; }
  /// Whether it turns a tracer or a species into heat.
  virtual bool burns() const { return false; }
  /// Whether an equilibrium is steady with it, rather than without.
  virtual bool is_balanced() const { return true; }
  /// What it adds to each cell's ω, and so to the limit on the step.
  virtual Simd frequency(int /*batch*/) const { return Simd(0.); }
  /// Evaluates it on a sound solution, so that the faults of its formulas show.
  virtual void try_on(const BatchArray & /*u*/, double /*time*/) {}
};

/// One that can be evaluated at a single node. So it can be treated implicitly, and is checked for stiffness if not.
class NodalSource : public Source {
 public:
  explicit NodalSource(const Discretisation &discretisation) : space(discretisation), latest(space.new_batch()) {}

  ConstNodes on_batch(int batch, double time, ConstNodes u) override;
  void at_node(int batch, int node, double time, const Simd *u, Simd *values);
  void at_subcells(const SubcellPlaces &places, double time, ConstNodes u, Nodes values) override;
  virtual bool uses_state() const { return true; }
  /// Those of the last stage, if it uses the state.
  ConstNodes values() const { return latest; }

 protected:
  /// `u` is conserved, and the `values` come as zeros.
  virtual void evaluate(int batch, int node, double time, const Simd *u, Simd *values) = 0;

  const Discretisation &space;
  NodeArray latest;
};

}  // namespace crkfr
