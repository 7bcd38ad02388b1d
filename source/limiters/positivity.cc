#include "crkfr/limiters/positivity.h"

namespace crkfr {

PositivityLimiter::PositivityLimiter(const Physics &system)
    : physics(system),
      n_variables(physics.variables.size()),
      n_positives(physics.variables.n_positives()),
      mean(n_variables),
      of_mean(n_positives),
      values(power(2 * (max_degree + 1), physics.dim) * n_positives) {}

Mask PositivityLimiter::admissible(const Simd *states, int count) {
  physics.positives(states, count, values.data());
  Mask result = all_lanes();
  for (int i = 0; i < count * n_positives; ++i) result = result & (values[i] > Simd(0.));
  return result;
}

void PositivityLimiter::scale(Simd *states, const Simd *weights, int count) {
  for (int v = 0; v < n_variables; ++v) {
    Simd sum(0.);
    for (int i = 0; i < count; ++i) sum += weights[i] * states[i * n_variables + v];
    mean[v] = sum;
  }
  const Mask curable = admissible(mean.data(), 1);
  std::copy_n(values.begin(), n_positives, of_mean.begin());

  physics.positives(states, count, values.data());
  for (int quantity = 0; quantity < n_positives; ++quantity) {
    Simd least = values[quantity];
    for (int i = 1; i < count; ++i) least = min(least, values[i * n_positives + quantity]);
    const Simd bound = least_share_of_mean * of_mean[quantity];
    const Mask too_low = curable & (least < bound);
    if (!any(too_low)) continue;
    // The quantity is concave in the state, so it lies above the chord from the mean to the node.
    const Simd theta = (of_mean[quantity] - bound) / (of_mean[quantity] - least);
    for (int i = 0; i < count; ++i)
      for (int v = 0; v < n_variables; ++v) {
        Simd &value = states[i * n_variables + v];
        value = select(too_low, mean[v] + theta * (value - mean[v]), value);
      }
    physics.positives(states, count, values.data());
  }
}

}  // namespace crkfr
