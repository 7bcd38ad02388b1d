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

/// Of a total's rate, in the units of the residual: what rounding may make of its change, and of itself.
constexpr double least_change = 1e-15, least_drift = 1e-14;

/// Gives all nodes the mean magnetic field, at the same pressure. Then ∇·B is 0, as it is in the equations. The
/// scheme's terms in it change totals that the equations keep.
void level_magnetic_field(const Discretisation &space, BatchArray &u) {
  const Variables::Placed *magnetic = space.physics.variables.first_of(Field::magnetic);
  if (!magnetic) return;
  std::vector<double> sums(magnetic->n_components + 1, 0.);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node) {
      const Simd weight = space.batches.volume_weight(batch, node);
      for (int c = 0; c < magnetic->n_components; ++c)
        sums[c] += sum_of_lanes(weight * u[batch][node][magnetic->first + c]);
      sums.back() += sum_of_lanes(weight);
    }
  sums = mpi::sum(sums);
  NodeArray primitives = space.new_batch();
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.physics.to_primitive(u[batch], primitives);
    for (int c = 0; c < magnetic->n_components; ++c)
      fill(primitives.view().columns(magnetic->first + c, 1), Simd(sums[c] / sums.back()));
    space.physics.to_conserved(primitives, u[batch]);
  }
}

BatchArray rates_after(Residual &residual, const Unknowns &change, double factor) {
  residual.shift(change.data(), factor, residual.trial.u);
  level_magnetic_field(residual.space, residual.trial.u);
  return residual.rates_of_trial();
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
  // With a mean, it does not cancel along a wall whose friction is slight.
  Unknowns probe = given.noise();
  for (double &value : probe) value = (1 + value) / 2;
  const BatchArray shifted = rates_after(given, probe, 1e-5), rates = rates_after(given, probe, 0);
  const auto rate = [&](int, int batch, int l, int node, int v) { return lane(rates[batch][node][v], l); };
  const auto change = [&](int, int batch, int l, int node, int v) {
    return lane(shifted[batch][node][v] - rates[batch][node][v], l);
  };
  const auto unit = [&](int, int batch, int l, int, int v) { return given.sizes[v] * lane(given.paces[batch], l); };
  for (const Total &total : candidates(given.space.physics.variables)) {
    const double scale = integrate(total, unit)[1];
    if (!(std::abs(integrate(total, change)[0]) <= least_change * scale)) continue;
    totals.push_back(total);
    if (std::abs(integrate(total, rate)[0]) > least_drift * scale) drifting = total.name;
  }
  given.trial.u = given.state().u;
}

/// The values are in units of each variable's size times `unit(batch, lane)`.
template <class Unit>
void FixedTotals::take_out(Unknowns &values, const Unit &unit) const {
  for (const Total &total : totals) {
    const auto value = [&](int i, int batch, int l, int, int v) {
      return residual.sizes[v] * unit(batch, l) * values[i];
    };
    const auto size = [&](int, int, int, int, int v) { return residual.sizes[v]; };
    const double shift = integrate(total, value)[0] / integrate(total, size)[0];
    for (const auto &term : total.terms)
      residual.for_each_unknown([&](int i, int batch, int l, int, int v) {
        if (v == term.first) values[i] -= shift / unit(batch, l);
      });
  }
}

void FixedTotals::keep(Unknowns &change) const {
  take_out(change, [](int, int) { return 1.; });
}

void FixedTotals::balance(Unknowns &values) const {
  take_out(values, [&](int batch, int l) { return lane(residual.paces[batch], l); });
}

}  // namespace crkfr
