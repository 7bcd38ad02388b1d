#include "crkfr/analysis/batch_means.h"

#include <cmath>

namespace crkfr {

void BatchMeans::sample(double time, const std::function<Values()> &integrals) {
  constexpr std::size_t most_batches = 16;
  if (!marks.empty() && ++samples_since_mark < samples_per_batch) return;
  marks.push_back({time, integrals()});
  samples_since_mark = 0;
  if (marks.size() <= most_batches) return;
  for (std::size_t i = 1; i <= most_batches / 2; ++i) marks[i] = std::move(marks[2 * i]);
  marks.resize(most_batches / 2 + 1);
  samples_per_batch *= 2;
}

BatchMeans::Values BatchMeans::errors(const std::function<Values(const Values &)> &results, std::size_t n_results,
                                      double length) const {
  Values errors(n_results, NAN);
  if (marks.size() < 3) return errors;
  const Mark &first = marks.front(), &last = marks.back();
  const auto results_without = [&](const Mark &from, const Mark &to) {
    Values means(first.integrals.size());
    for (std::size_t i = 0; i < means.size(); ++i)
      means[i] = (last.integrals[i] - to.integrals[i] + from.integrals[i] - first.integrals[i]) /
                 (last.time - to.time + from.time - first.time);
    return results(means);
  };
  const Values of_all = results_without(first, first);
  const double covered = last.time - first.time, n_batches = static_cast<double>(marks.size() - 1);
  errors.assign(n_results, 0);
  for (std::size_t b = 1; b < marks.size(); ++b) {
    const Values of_others = results_without(marks[b - 1], marks[b]);
    // Batches differ in length where the step does.
    const double own = marks[b].time - marks[b - 1].time, weight = (covered - own) / own / n_batches;
    for (std::size_t i = 0; i < n_results; ++i) errors[i] += weight * std::pow(of_others[i] - of_all[i], 2);
  }
  for (double &error : errors) error = std::sqrt(error * covered / length);
  return errors;
}

}  // namespace crkfr
