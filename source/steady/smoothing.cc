#include "crkfr/steady/smoothing.h"

namespace crkfr {

/// The four stages are as stable as rk4's, and need no sum (Jameson, Schmidt and Turkel, 1981).
bool smooth(Residual &residual, int n_steps, double common_pace) {
  const Discretisation &space = residual.space;
  const double reach = 1.4 / (space.element.degree * space.element.n + 2);
  BatchArray &u = residual.trial.u, start;
  for (int step = 0; step < n_steps; ++step) {
    start = u;
    for (const double share : {1. / 4, 1. / 3, 1. / 2, 1.}) {
      const BatchArray &rates = residual.rates_of_trial();
      for (int batch = 0; batch < space.batches.size(); ++batch) {
        add_scaled(start[batch], share * reach / max(residual.paces[batch], Simd(common_pace)), rates[batch], u[batch]);
        space.physics.complete(u[batch]);
      }
    }
  }
  bool is_admissible = true;
  for (int batch = 0; batch < space.batches.size(); ++batch)
    is_admissible = is_admissible && all(space.physics.admissible(u[batch]));
  return !mpi::any(!is_admissible);
}

}  // namespace crkfr
