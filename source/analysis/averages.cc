#include "crkfr/analysis/averages.h"

namespace crkfr {

void add_sample(const Quantities &quantities, const Snapshot &snapshot, AverageWindow &window, BatchArray &sums) {
  const Discretisation &space = snapshot.space;
  const int count = quantities.size();
  if (!window.is_open()) {
    window = {snapshot.time, snapshot.time};
    sums = BatchArray(space.batches.size(), space.element.n_nodes, 2 * count);
  }
  const Simd half_step((snapshot.time - window.end) / 2);
  QuantityValues evaluator(quantities, snapshot);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    const ConstNodes now = evaluator.values_of(batch);
    const Nodes own = sums[batch];
    for_each_entry(now, [&](int node, int i) {
      own[node][i] += half_step * (own[node][count + i] + now[node][i]);
      own[node][count + i] = now[node][i];
    });
  }
  window.end = snapshot.time;
}

BatchArray time_averages(const Quantities &quantities, const Snapshot &snapshot, const AverageWindow &window,
                         const BatchArray &sums) {
  const Discretisation &space = snapshot.space;
  const int count = quantities.size();
  BatchArray means(space.batches.size(), space.element.n_nodes, count);
  const double length = window.is_open() ? snapshot.time - window.start : 0,
               half_step = (snapshot.time - window.end) / 2;
  QuantityValues evaluator(quantities, snapshot);
  for (int batch = 0; batch < space.batches.size() && count > 0; ++batch) {
    const ConstNodes now = evaluator.values_of(batch);
    for_each_entry(now, [&](int node, int i) {
      means[batch][node][i] =
          length > 0 ? (sums[batch][node][i] + half_step * (sums[batch][node][count + i] + now[node][i])) / length
                     : now[node][i];
    });
  }
  return means;
}

}  // namespace crkfr
