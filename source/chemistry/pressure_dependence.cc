#include "crkfr/chemistry/pressure_dependence.h"

namespace crkfr {
namespace {

/// Keeps logarithms finite.
constexpr Real least_rate = 1e4 * std::numeric_limits<Real>::min();

/// F, with d ln F/d ln P_r in the place of the derivative by the third body.
RateFactor broadening(const Troe &troe, const Temperature &t, const Simd &reduced_pressure) {
  Simd centre(0.), slope(0.);
  for (const auto &[weight, scale] : {std::pair(1 - troe.a, troe.t3), {troe.a, troe.t1}}) {
    if (scale == 0) continue;
    const Simd term = weight * exp(-1 / scale * t.value);
    centre += term;
    slope -= 1 / scale * term;
  }
  if (troe.t2 != 0) {
    const Simd term = exp(-troe.t2 * t.inverse);
    centre += term;
    slope += troe.t2 * t.inverse * t.inverse * term;
  }
  centre = max(centre, Simd(least_rate));
  const Simd level = M_LOG10E * log(centre),
             x = M_LOG10E * log(max(reduced_pressure, Simd(least_rate))) - 0.4 - 0.67 * level, n = 0.75 - 1.27 * level,
             d = n - 0.14 * x;
  const Simd per_squares = 1. / (d * d + x * x), share = d * d * per_squares;
  const Simd bend = -2. * level * x * d * per_squares * per_squares;
  return {exp(M_LN10 * level * share), bend * n, (share + bend * (1.27 * x - 0.67 * n)) * slope / centre};
}

/// F P_r/(1 + P_r)
RateFactor falloff(const Reaction &reaction, const Temperature &t, const Simd &third_body) {
  const Arrhenius &high = reaction.rate, &low = reaction.low_pressure_rate;
  const Arrhenius ratio = {high.factor != 0 ? low.factor / high.factor : 0, low.exponent - high.exponent,
                           low.activation - high.activation};
  const Simd per_third_body = t.rate_of(ratio), reduced = per_third_body * max(third_body, Simd(0.)),
             rest = 1. / (1. + reduced);
  const RateFactor f =
      reaction.troe ? broadening(*reaction.troe, t, reduced) : RateFactor{Simd(1.), Simd(0.), Simd(0.)};
  const Simd order = rest + f.by_third_body;
  return {f.value * reduced * rest, f.value * per_third_body * rest * order, order * t.growth_of(ratio) + f.growth};
}

/// ln k, and its derivative by T.
std::pair<Simd, Simd> logarithm_of_sum(const std::vector<Arrhenius> &rates, const Temperature &t) {
  Simd sum(0.), slope(0.);
  for (const Arrhenius &rate : rates) {
    const Simd own = t.rate_of(rate);
    sum += own;
    slope += own * t.growth_of(rate);
  }
  sum = max(sum, Simd(least_rate));
  return {log(sum), slope / sum};
}

RateFactor between_pressures(const Reaction &reaction, const Temperature &t, const Simd &concentration) {
  const auto &table = reaction.by_pressures;
  const Simd pressure = molar_gas_constant * t.value * concentration;
  Simd logarithm(0.), growth(0.), order(0.);
  Mask left = all_lanes();
  for (auto lower = table.begin(); any(left); ++lower) {
    const auto upper = table.size() > 1 ? std::next(lower) : lower;
    const Mask inside = std::next(upper) == table.end() ? left : left & (pressure < Simd(upper->first));
    if (!any(inside)) continue;
    const auto [from, growth_from] = logarithm_of_sum(lower->second, t);
    const auto [to, growth_to] = logarithm_of_sum(upper->second, t);
    const double per_span = upper == lower ? 0 : 1 / std::log(upper->first / lower->first);
    const Simd place = per_span * log(1 / lower->first * pressure), share = min(max(place, Simd(0.)), Simd(1.));
    logarithm = select(inside, from + share * (to - from), logarithm);
    growth = select(inside, growth_from + share * (growth_to - growth_from), growth);
    order = select(inside & (share == place), per_span * (to - from), order);
    left = left & !inside;
  }
  const Simd rate = exp(logarithm);
  return {rate, rate * order / concentration, growth + order * t.inverse};
}

}  // namespace

CRKFR_KERNEL RateFactor pressure_factor(const Reaction &reaction, const Temperature &temperature,
                                        const Simd &third_body) {
  if (reaction.kind == Reaction::three_body) return {third_body, Simd(1.), Simd(0.)};
  return reaction.kind == Reaction::falloff ? falloff(reaction, temperature, third_body)
                                            : between_pressures(reaction, temperature, third_body);
}

}  // namespace crkfr
