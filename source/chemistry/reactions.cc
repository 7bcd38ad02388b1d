#include "crkfr/chemistry/reactions.h"
#include <numeric>

namespace crkfr {
namespace {

/// Of all molecules, those that may react in a step for the gas to count as cold. It is far below rounding, since a
/// chain that branches grows from any seed. A gas that sows less would take billions of steps to ignite.
constexpr double negligible_share = 1e-20;
constexpr int most_attempts = 20000;
/// With so many species, an attempt costs about as much as a step of the flow.
constexpr double species_at_par = 8;

}  // namespace

Reactions::Reactions(Mechanism given, SpeciesEnergies species_energies, int velocities)
    : mechanism(std::move(given)),
      table(std::move(species_energies)),
      n(table.size()),
      n_velocities(velocities),
      kinetics(mechanism, table),
      reactor(mechanism, table, kinetics),
      concentrations(n),
      mean_state(n + n_velocities + 1),
      growths(n),
      contrasts(n) {
  for (const Species &species : mechanism.species) moles_per_mass.push_back(1 / species.molar_mass);
}

Simd Reactions::internal_energy(const Simd *u) const {
  Simd twice_kinetic(0.);
  for (int v = n; v < n + n_velocities; ++v) twice_kinetic += u[v] * u[v];
  return u[n + n_velocities] - 0.5 * twice_kinetic / std::accumulate(u, u + n, Simd(0.));
}

/// Heat capacities rise with T, so with those of the cold gas the temperature comes out too high.
CRKFR_KERNEL Mask Reactions::may_react(ConstNodes u, double time) {
  std::fill(concentrations.begin(), concentrations.end(), Simd(0.));
  Simd hottest(1.), total(0.);
  for (int node = 0; node < u.n_nodes(); ++node) {
    Simd heat = internal_energy(u[node]), capacity(0.);
    for (int k = 0; k < n; ++k) {
      heat -= table.coldest(k)[0] * u[node][k];
      capacity += table.coldest(k)[1] * u[node][k];
      concentrations[k] = max(concentrations[k], u[node][k]);
    }
    hottest = max(hottest, heat / capacity);
  }
  for (int k = 0; k < n; ++k) total += concentrations[k] *= moles_per_mass[k];
  return !(time * kinetics.turnover(concentrations.data(), hottest) < negligible_share * total);
}

CRKFR_KERNEL Simd Reactions::contrast_of_growth(ConstNodes u, const std::vector<double> &weights, const Simd &rate,
                                                double negligible) {
  Mask has_contrast = !all_lanes();
  for (int k = 0; k < n; ++k) {
    Simd least = u[0][k], most = least;
    for (int node = 1; node < u.n_nodes(); ++node) {
      least = min(least, u[node][k]);
      most = max(most, u[node][k]);
    }
    contrasts[k] = select(most > Simd(0.), most / max(least, 1e-9 * most), Simd(1.));
    has_contrast = has_contrast | (contrasts[k] > Simd(negligible));
  }
  Simd result(1.);
  if (!any(has_contrast)) return result;
  for (std::size_t v = 0; v < mean_state.size(); ++v) {
    mean_state[v] = Simd(0.);
    for (int node = 0; node < u.n_nodes(); ++node) mean_state[v] += weights[node] * u[node][v];
  }
  source(mean_state.data(), growths.data());
  // Where the gas is cold, traces grow from nothing and lead to nothing.
  const Simd trace = negligible_share * std::accumulate(mean_state.begin(), mean_state.begin() + n, Simd(0.));
  for (int k = 0; k < n; ++k)
    result = max(result, select(growths[k] > rate * (mean_state[k] + trace), contrasts[k], Simd(1.)));
  return select(result > Simd(negligible), result, Simd(1.));
}

void Reactions::load(const Job &job, ConstNodes times, ConstNodes u, int l) {
  for (int k = 0; k < n; ++k) {
    lane(reactor.start[k], l) = static_cast<Real>(moles_per_mass[k] * lane(u[job.node][k], job.lane));
    lane(reactor.present[k], l) = std::max<Real>(lane(reactor.start[k], l), 0);
  }
  lane(reactor.energy, l) = lane(energies[job.node], job.lane);
  lane(reactor.time_left, l) = lane(reactor.step, l) = static_cast<Real>(lane(*times[job.node], job.lane));
}

void Reactions::store(const Job &job, const SimdArray &changes, int l, Nodes u) const {
  for (int k = 0; k < n; ++k) {
    Real &density = lane(u[job.node][k], job.lane);
    density = static_cast<Real>(std::max(density + mechanism.species[k].molar_mass * lane(changes[k], l), 0.));
  }
}

bool Reactions::follow(ConstNodes times, Nodes u) {
  work = Simd(0.);
  waiting.clear();
  energies.resize(u.n_nodes());
  for (int node = 0; node < u.n_nodes(); ++node) {
    energies[node] = internal_energy(u[node]);
    for_each_bit(bits_of(*times[node] > Simd(0.)), [&](int l) { waiting.push_back({node, l}); });
  }
  // A lane without a job repeats one, and is not heeded.
  std::array<Job, lanes> jobs = {};
  for (int l = static_cast<int>(waiting.size()); l < lanes && !waiting.empty(); ++l) load(waiting[0], times, u, l);
  reactor.time_left = Simd(0.);
  for (unsigned busy = 0; busy != 0 || !waiting.empty();) {
    for (int l = 0; l < lanes && !waiting.empty(); ++l) {
      if ((busy >> l & 1) != 0) continue;
      load(jobs[l] = waiting.back(), times, u, l);
      waiting.pop_back();
      busy |= 1U << l;
    }
    reactor.attempt();
    for (int l = 0; l < lanes; ++l)
      if ((busy >> l & 1) != 0 && ++jobs[l].n_attempts > most_attempts) return false;
    const unsigned done = busy & ~bits_of(reactor.time_left > Simd(0.));
    if (done == 0) continue;
    const SimdArray &changes = reactor.conserving_changes();
    for_each_bit(done, [&](int l) {
      store(jobs[l], changes, l, u);
      lane(work, jobs[l].lane) += static_cast<Real>(jobs[l].n_attempts * n / species_at_par);
    });
    busy &= ~done;
  }
  return true;
}

void Reactions::source(const Simd *u, Simd *values) {
  production(u, table.at_energy(u, internal_energy(u)).temperature, values);
}

Simd Reactions::production(const Simd *densities, const Simd &temperature, Simd *values) {
  for (int k = 0; k < n; ++k) concentrations[k] = moles_per_mass[k] * densities[k];
  kinetics.find_rates(concentrations.data(), temperature, values);
  Simd heat(0.);
  for (int k = 0; k < n; ++k) {
    values[k] *= mechanism.species[k].molar_mass;
    heat -= values[k] * (kinetics.energies[k] + table.gas_constants[k] * temperature);
  }
  return heat;
}

}  // namespace crkfr
