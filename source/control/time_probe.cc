#include "crkfr/control/time_probe.h"

#include "crkfr/support/mpi.h"

namespace crkfr {
namespace {

constexpr int n_survey_times = 97;
/// Of the change within a step, and of the range. The step's integral is then good to about 1e-4.
constexpr double departure_of_change = 3e-3, departure_of_range = 1e-4;
/// Of a hump within a step, which only its end is checked for having been outrun by the waves.
constexpr double most_share_of_range = 0.1;

}  // namespace

TimeProbe::TimeProbe(PointFunction &formula, const std::vector<SimdArray> &candidates, int width, double end)
    : function(formula),
      site(width, Simd(0.)),
      first(function.n_values),
      middle(first),
      last(first),
      between(first),
      ranges(function.n_values, 0.) {
  // Each lane keeps its best candidate. A record has the merit and the site.
  std::vector<double> records(lanes * (1 + width), -1.);
  for (const SimdArray &candidate : candidates) {
    const SimdArray found = ranges_at(candidate, end);
    Simd merit(0.);
    for (int i = 0; i < function.n_values; ++i) {
      ranges[i] = std::max(ranges[i], largest(found[i]));
      merit += found[i];
    }
    for (int l = 0; l < lanes; ++l)
      if (double *record = &records[l * (1 + width)]; lane(merit, l) > *record) {
        *record = lane(merit, l);
        for (const Simd &value : candidate) *++record = lane(value, l);
      }
  }
  ranges = mpi::max(ranges);
  records = mpi::gather_lists(std::move(records));
  for (int l = 0; l < lanes; ++l) {
    const double *best = &records[l * (1 + width)];
    for (int rank = 1; rank < mpi::size(); ++rank)
      if (const double *other = &records[(rank * lanes + l) * (1 + width)]; *other > *best) best = other;
    for (Simd &value : site) lane(value, l) = static_cast<Real>(*++best);
  }
}

void TimeProbe::sample(const SimdArray &where, double time, SimdArray &values) {
  std::string fault = std::move(function.fault);
  function.evaluate(where.data(), time, where.data() + 3, values.data());
  function.fault = std::move(fault);
}

SimdArray TimeProbe::ranges_at(const SimdArray &where, double end) {
  SimdArray least(function.n_values, Simd(HUGE_VAL)), most(function.n_values, Simd(-HUGE_VAL));
  for (int j = 0; j < n_survey_times; ++j) {
    // The golden ratio falls in step with no period.
    sample(where, end * std::fmod(0.6180339887498949 * j, 1.), between);
    for (int i = 0; i < function.n_values; ++i) {
      const Mask is_finite = abs(between[i]) < Simd(HUGE_VAL);
      least[i] = select(is_finite, min(least[i], between[i]), least[i]);
      most[i] = select(is_finite, max(most[i], between[i]), most[i]);
    }
  }
  for (int i = 0; i < function.n_values; ++i) most[i] = max(most[i] - least[i], Simd(0.));
  return most;
}

bool TimeProbe::is_followed(double time, double dt, int n_samples) {
  sample(site, time, first);
  sample(site, time + dt / 2, middle);
  sample(site, time + dt, last);
  for (int j = 0; j < n_samples; ++j) {
    const double s = (j + 0.5) / n_samples;
    sample(site, time + s * dt, between);
    for (int i = 0; i < function.n_values; ++i) {
      const Simd to_middle = middle[i] - first[i], to_end = last[i] - first[i],
                 change = max(abs(to_middle), abs(to_end));
      const Simd departure = between[i] - first[i] - 4 * s * (1 - s) * to_middle - s * (2 * s - 1) * to_end,
                 rounding = 100 * rounding_of_lanes * abs(first[i]);
      if (any(abs(departure) > departure_of_change * change + departure_of_range * ranges[i] + rounding) ||
          any(abs(to_middle) > most_share_of_range * ranges[i] + abs(to_end) + rounding))
        return false;
    }
  }
  return true;
}

}  // namespace crkfr
