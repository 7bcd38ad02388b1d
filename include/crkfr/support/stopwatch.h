// Wall time.
#pragma once

#include <chrono>

namespace crkfr {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start).count(); }

  /// The seconds since the last lap.
  double lap() {
    const Clock::time_point before = start;
    start = Clock::now();
    return std::chrono::duration<double>(start - before).count();
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start = Clock::now();
};

/// Runs `action` and adds its time to `account`.
template <class Action>
void timed(double &account, const Action &action) {
  const Stopwatch watch;
  action();
  account += watch.seconds();
}

}  // namespace crkfr
