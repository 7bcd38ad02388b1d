#include "crkfr/steady/totals.h"

namespace crkfr {
namespace {

std::vector<Total> candidates(const Variables &variables) {
  std::vector<Total> all;
  all.reserve(variables.n_conserved() + variables.totals.size());
  for (int v = 0; v < variables.n_conserved(); ++v) all.push_back({variables.conserved_names[v], {{v, 1}}});
  const auto is_unknown = [&](const std::pair<int, double> &term) { return term.first < variables.n_conserved(); };
  for (const Total &total : variables.totals)
    if (std::all_of(total.terms.begin(), total.terms.end(), is_unknown)) all.push_back(total);
  return all;
}

}  // namespace

template <class Value>
std::vector<double> FixedTotals::integrate(const Total &total, const Value &value) const {
  std::vector<double> factors(residual.n_variables, 0.), sums = {0, 0};
  for (const auto &[v, factor] : total.terms) factors[v] = factor;
  residual.for_each_unknown([&](int i, int batch, int l, int node, int v) {
    if (factors[v] == 0) return;
    const double part =
        factors[v] * lane(residual.space.batches.volume_weight(batch, node), l) * value(i, batch, l, node, v);
    sums[0] += part;
    sums[1] += std::abs(part);
  });
  return mpi::sum(sums);
}

FixedTotals::FixedTotals(Residual &given) : residual(given) {
  given.shift(given.noise().data(), 1e-5, given.trial.u);
  const BatchArray &shifted = given.rates_of_trial(), &rates = given.base_rates;
  const auto rate = [&](int, int batch, int l, int node, int v) { return lane(rates[batch][node][v], l); };
  const auto change = [&](int, int batch, int l, int node, int v) {
    return lane(shifted[batch][node][v] - rates[batch][node][v], l);
  };
  const auto unit = [&](int, int batch, int l, int, int v) { return given.sizes[v] * lane(given.paces[batch], l); };
  for (const Total &total : candidates(given.space.physics.variables)) {
    if (const std::vector<double> sums = integrate(total, change); std::abs(sums[0]) > 1e-9 * sums[1]) continue;
    totals.push_back(total);
    if (std::abs(integrate(total, rate)[0]) > 1e-12 * integrate(total, unit)[1]) drifting = total.name;
  }
  given.trial.u = given.state().u;
}

void FixedTotals::keep(Unknowns &change) const {
  for (const Total &total : totals) {
    const double excess =
        integrate(total, [&](int i, int, int, int, int v) { return residual.sizes[v] * change[i]; })[0];
    const double shift = excess / integrate(total, [&](int, int, int, int, int v) { return residual.sizes[v]; })[0];
    for (const auto &[v, factor] : total.terms)
      for (int i = v; i < residual.size; i += residual.n_variables) change[i] -= shift;
  }
}

}  // namespace crkfr
