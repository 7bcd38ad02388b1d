// The standard errors of time averages, from the scatter between batches in time.
//
// There are 8 to 16 batches, once there are as many samples: two join whenever there would be more. The errors are the
// jackknife's, which leaves out one batch at a time, so they hold for functions of the averages too.
#pragma once

#include <functional>
#include <vector>

namespace crkfr {

class BatchMeans {
 public:
  using Values = std::vector<double>;
  /// The integrals in time up to the end of a batch.
  struct Mark {
    double time;
    Values integrals;
  };

  /// Counts a sample, and asks for the integrals if it ends a batch or is the first.
  void sample(double time, const std::function<Values()> &integrals);
  /// Of `results(means)`, for means over the time `length`. They are nan before there are two batches.
  Values errors(const std::function<Values(const Values &)> &results, std::size_t n_results, double length) const;

  std::vector<Mark> marks;
  long samples_per_batch = 1, samples_since_mark = 0;
};

}  // namespace crkfr
