#include "crkfr/steady/residual.h"

#include "crkfr/steady/measures.h"
#include "crkfr/support/machine.h"

#include <numeric>
#include <random>

namespace crkfr {

double dot(const Unknowns &a, const Unknowns &b) {
  return mpi::sum(std::transform_reduce(a.begin(), a.end(), b.begin(), 0.));
}

void heed_signals() {
  if (mpi::any(stop_signal() != 0)) throw Interruption();
}

Residual::Residual(Sweep &given)
    : sweep(given),
      space(sweep.space),
      n_variables(space.physics.variables.n_conserved()),
      per_cell(n_variables * space.element.n_nodes),
      size(per_cell * space.mesh.n_own_cells()),
      circulation(sweep),
      base_rates(space.new_state()),
      rates(space.new_state()),
      at_base(size),
      ahead(space.new_batch()),
      behind(ahead) {}

void Residual::settle_on(const Solution &solution) {
  trial = base = solution;
  sweep.begin_step(base.survey, 1);
  if (sizes.empty()) choose_units();
  run(base, 1, base_rates);
  circulation.settle_on(base.u);
  circulation.add_pull(base.u, paces, base_rates);
  gather(base_rates, at_base.data());
}

void Residual::choose_units() {
  sizes = largest_sizes(space, base.u);
  inverse_sizes.clear();
  for (const double unit : sizes) inverse_sizes.push_back(1 / unit);
  paces.resize(space.batches.size());
  const double penalty = sweep.diffusion.penalty(base.survey), least = 1e-12 * base.survey.frequency;
  for (int batch = 0; batch < space.batches.size(); ++batch)
    paces[batch] = max(sweep.surveyor.measure(batch, base.u[batch], false).pace(penalty), Simd(least > 0 ? least : 1));
  gather(base_rates, at_base.data());
}

void Residual::run(const Solution &at, double weight, BatchArray &result) {
  const auto finish = [&](int batch) {
    if (space.physics.variables.n_working() > 0) settle_rates(batch, at.u[batch], result[batch]);
  };
  sweep.run({{&forward_euler(), 0, 0}, at, result, weight, least_blending, std::cref(finish)});
}

/// What a step leaves in the working variables goes to the others, and so belongs to their rates.
void Residual::settle_rates(int batch, ConstNodes u, Nodes rate) {
  const Simd time = 0.01 / paces[batch];
  add_scaled(u, time, rate, ahead);
  add_scaled(u, -time, rate, behind);
  space.physics.settle(ahead);
  space.physics.settle(behind);
  add_scaled(ahead, Simd(-1.), behind, rate);
  multiply(rate, 0.5 / time);
}

void Residual::gather(const BatchArray &from, double *values) {
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    const Simd per_pace = 1. / paces[batch];
    const Nodes scaled = ahead.view().columns(0, n_variables);
    for_each_entry(scaled,
                   [&](int node, int v) { scaled[node][v] = from[batch][node][v] * (inverse_sizes[v] * per_pace); });
    // A lane that repeats a cell writes the same values again.
    for (int l = lanes - 1; l >= 0; --l) {
      double *of_cell = values + static_cast<std::ptrdiff_t>(space.batches.cell(batch, l)) * per_cell;
      for_each_entry(scaled, [&](int node, int v) { *of_cell++ = lane(scaled[node][v], l); });
    }
  }
}

double Residual::root_mean_square() const {
  const std::vector<double> rates_by_variable = root_mean_squares(space, base_rates);
  return std::sqrt(
      std::inner_product(rates_by_variable.begin(), rates_by_variable.end(), rates_by_variable.begin(), 0.));
}

void Residual::shift(const double *change, double factor, BatchArray &u) const {
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    const Nodes own = u[batch];
    std::copy_n(base.u[batch].data(), own.size(), own.data());
    for (int l = 0; l < lanes; ++l) {
      const double *of_cell = change + static_cast<std::ptrdiff_t>(space.batches.cell(batch, l)) * per_cell;
      for_each_entry(own.columns(0, n_variables), [&](int node, int v) {
        lane(own[node][v], l) += static_cast<Real>(factor * sizes[v] * *of_cell++);
      });
    }
    space.physics.complete(own);
  }
}

/// Nearby, a cell that does not blend stays so.
void Residual::blend_trial(bool is_nearby) {
  for (int batch = 0; batch < space.batches.size() && follows_blending; ++batch)
    trial.blending[batch] = is_nearby && !any(base.blending[batch] > Simd(0.))
                                ? Simd(0.)
                                : sweep.surveyor.blending_of(batch, trial.u[batch]);
}

const BatchArray &Residual::rates_of_trial() {
  blend_trial(false);
  run(trial, 0, rates);
  circulation.add_pull(trial.u, paces, rates);
  return rates;
}

const BatchArray &Residual::rates_nearby() {
  blend_trial(true);
  run(trial, 0, rates);
  return rates;
}

void Residual::evaluate(const double *change, double factor, double *values) {
  shift(change, factor, trial.u);
  of_trial(values);
}

/// The four stages are as stable as rk4's, and need no sum (Jameson, Schmidt and Turkel, 1981).
bool Residual::smooth_trial(int n_steps, double common_pace) {
  const double reach = 1.4 / (space.element.degree * space.element.n + 2);
  BatchArray &u = trial.u, start;
  for (int step = 0; step < n_steps; ++step) {
    heed_signals();
    start = u;
    blend_trial(false);
    for (const double share : {1. / 4, 1. / 3, 1. / 2, 1.}) {
      run(trial, 0, rates);
      for (int batch = 0; batch < space.batches.size(); ++batch) {
        add_scaled(start[batch], share * reach / max(paces[batch], Simd(common_pace)), rates[batch], u[batch]);
        space.physics.complete(u[batch]);
      }
    }
  }
  bool is_admissible = true;
  for (int batch = 0; batch < space.batches.size(); ++batch)
    is_admissible = is_admissible && all(space.physics.admissible(u[batch]));
  return !mpi::any(!is_admissible);
}

void Residual::derivative(const double *change, double *values) {
  double most = 0;
  for (int i = 0; i < size; ++i) most = std::max(most, std::abs(change[i]));
  most = mpi::max(most);
  if (!(most > 0)) {
    std::fill_n(values, size, 0.);
    return;
  }
  shift(change, difference_step / most, trial.u);
  rates_nearby();
  circulation.add_pull(trial.u, paces, rates);
  gather(rates, values);
  for (int i = 0; i < size; ++i) values[i] = (values[i] - at_base[i]) * (most / difference_step);
}

Unknowns Residual::noise() const {
  Unknowns values(size);
  const long first_cell = mpi::sum_before(space.mesh.n_own_cells());
  for (int cell = 0, i = 0; cell < space.mesh.n_own_cells(); ++cell) {
    std::mt19937 generator(first_cell + cell);
    for (int k = 0; k < per_cell; ++k) values[i++] = std::uniform_real_distribution<double>(-1, 1)(generator);
  }
  return values;
}

}  // namespace crkfr
