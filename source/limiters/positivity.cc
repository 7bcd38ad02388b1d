#include "crkfr/limiters/positivity.h"

namespace crkfr {

PositivityLimiter::PositivityLimiter(const Physics &system)
    : physics(system),
      n_variables(physics.variables.size()),
      n_positives(physics.variables.n_positives()),
      mean(1, n_variables),
      of_mean(1, n_positives),
      values(power(2 * (max_degree + 1), physics.dim), n_positives) {}

void PositivityLimiter::scale(Nodes states, const SimdArray &weights) {
  for (int v = 0; v < n_variables; ++v) {
    Simd sum(0.);
    for (int i = 0; i < states.n_nodes(); ++i) sum += weights[i] * states[i][v];
    mean[0][v] = sum;
  }
  physics.positives(mean, of_mean);
  Mask curable = all_lanes();
  for (int quantity = 0; quantity < n_positives; ++quantity) curable = curable & (of_mean[0][quantity] > Simd(0.));

  physics.positives(states, values);
  for (int quantity = 0; quantity < n_positives; ++quantity) {
    Simd least = values[0][quantity];
    for (int i = 1; i < states.n_nodes(); ++i) least = min(least, values[i][quantity]);
    const Simd bound = least_share_of_mean * of_mean[0][quantity];
    const Mask too_low = curable & (least < bound);
    if (!any(too_low)) continue;
    // The quantity is concave in the state, so it lies above the chord from the mean to the node.
    const Simd theta = (of_mean[0][quantity] - bound) / (of_mean[0][quantity] - least);
    for_each_entry(states, [&](int i, int v) {
      states[i][v] = select(too_low, mean[0][v] + theta * (states[i][v] - mean[0][v]), states[i][v]);
    });
    physics.positives(states, values);
  }
}

}  // namespace crkfr
