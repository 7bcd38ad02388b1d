// The user's source at the nodes. Formulas are slow, so it evaluates as few as it can.
#pragma once

#include "crkfr/terms/source.h"

namespace crkfr {

class Forcing final : public Source {
 public:
  explicit Forcing(const Discretisation &discretisation);

  ConstNodes on_batch(int batch, double time, ConstNodes u) override;
  void at_node(int batch, int node, double time, const Simd *u, Simd *values);
  /// Evaluates it on a solution, so that its faults show.
  void try_on(const BatchArray &u, double time);

  bool uses_state() const { return function.uses_state || space.physics.variables.n_working() > 0; }

 private:
  void formulas_at(int batch, int node, double time, const Simd *u, Simd *values);
  ConstNodes formulas_on(int batch, double time, ConstNodes u);

  const Discretisation &space;
  PointFunction &function;
  BatchArray points;
  /// All values, if they depend on the place alone.
  BatchArray steady;
  NodeArray latest, primitives;
  std::pair<int, double> latest_batch_and_time = {-1, 0};
};

}  // namespace crkfr
