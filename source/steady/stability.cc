#include "crkfr/steady/stability.h"

#include "crkfr/numerics/eigenvalues.h"
#include "crkfr/steady/measures.h"
#include "crkfr/steady/recirculation.h"

#include <numeric>

namespace crkfr {
namespace {

using Complex = std::complex<double>;

/// The search goes on beyond the usual steps while something seems to grow.
constexpr int usual_steps = 80, most_steps = 200, steps_between_looks = 10;
/// As shares of the fastest flow. A cylinder's wake has over a tenth where it begins to shed.
constexpr double least_backflow = 0.01, strong_backflow = 0.03;
/// A factor counts as found once further steps move it by less than this share of its growth.
constexpr double settled_share = 0.1;
/// A disturbance that grows by less in a step is lost among those that merely stay.
constexpr double least_growth = 2e-3;
/// Steps that differ by this factor leave no rate between them that is hard to find.
constexpr double range_of_rates = 100;
/// Of the time in which the whole domain evens out, the longest step is this share.
constexpr double longest_share = 0.1;

/// How far the mean velocity of some cell is against that of the whole flow. Single nodes may be so at any corner,
/// and whole cells round a nose, where nothing comes back.
Feeding backflow(const Discretisation &space, const BatchArray &u, const Variables::Placed &velocity) {
  using Vector = Vec<Simd, 3>;
  NodeArray primitives = space.new_batch();
  std::vector<Vector> means;
  Vector sum = Vector::zero();
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.physics.to_primitive(u[batch], primitives);
    Vector &mean = means.emplace_back(Vector::zero());
    for_each_entry(primitives.view().columns(0, velocity.n_components), [&](int node, int d) {
      mean[d] += space.element.weights[node] * primitives[node][velocity.first + d];
      sum[d] += space.batches.volume_weight(batch, node) * primitives[node][velocity.first + d];
    });
  }
  const std::vector<double> total = mpi::sum({sum_of_lanes(sum[0]), sum_of_lanes(sum[1]), sum_of_lanes(sum[2])});
  const Vector direction = Vector::from([&](int d) { return Simd(total[d]); });
  Simd against(0.), along(0.);
  const std::vector<int> counts = fed_by_loops(space, u, velocity.first);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    Simd forwards = dot(means[batch], direction);
    along = max(along, forwards);
    for (int l = 0; l < lanes; ++l) lane(forwards, l) *= static_cast<Real>(counts[space.batches.cell(batch, l)]);
    against = max(against, -forwards);
  }
  const double back = mpi::max(largest(against)), forth = mpi::max(largest(along));
  if (back < least_backflow * forth) return Feeding::none;
  return back < strong_backflow * forth ? Feeding::slight : Feeding::strong;
}

/// What the flow takes to cross a typical cell. Disturbances that the mesh resolves have periods of some of these.
/// In a gas at rest, that is a hundred crossings of sound, or if `of_diffusion` what that takes.
double typical_time(Residual &residual, bool of_diffusion) {
  const Discretisation &space = residual.space;
  Simd sum(0.);
  residual.trial.u = residual.state().u;
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    const CellSpeeds speeds = residual.sweep.surveyor.measure(batch, residual.trial.u[batch], false);
    const Simd at_rest = of_diffusion ? speeds.diffusion : 0.01 * residual.paces[batch];
    sum += space.batches.presence(batch) * log(max(speeds.flow_frequency, at_rest));
  }
  return std::exp(-mpi::sum(sum_of_lanes(sum)) / static_cast<double>(space.mesh.n_cells()));
}

/// Arnoldi's method: an orthonormal basis of the disturbances so far, and what a step does within it.
class Basis {
 public:
  explicit Basis(Unknowns first) { add(std::move(first)); }

  const std::vector<float> &last() const { return vectors.back(); }

  /// Takes what a step has made of the last one. Returns whether that was new.
  bool add(Unknowns image) {
    std::vector<double> &column = columns.emplace_back();
    for (const std::vector<float> &known : vectors) {
      column.push_back(mpi::sum(std::transform_reduce(image.begin(), image.end(), known.begin(), 0.)));
      for (std::size_t i = 0; i < image.size(); ++i) image[i] -= column.back() * known[i];
    }
    column.push_back(norm(image));
    for (double &value : image) value /= column.back();
    vectors.emplace_back(image.begin(), image.end());
    return column.back() > 1e-6;
  }

  /// The estimates of the factors by which a step multiplies its modes.
  std::vector<Complex> factors() const {
    const int n = static_cast<int>(columns.size()) - 1;
    std::vector<double> matrix(n * n, 0.);
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < std::min(j + 2, n); ++i) matrix[i * n + j] = columns[j + 1][i];
    return eigenvalues(matrix, n);
  }

 private:
  /// The solves have only four digits.
  std::vector<std::vector<float>> vectors;
  std::vector<std::vector<double>> columns;
};

std::optional<Complex> settled_growth(const std::vector<Complex> &now, const std::vector<Complex> &before) {
  std::optional<Complex> greatest;
  for (const Complex &factor : now) {
    const double growth = std::abs(factor) - 1;
    const auto is_near = [&](const Complex &other) { return std::abs(other - factor) < settled_share * growth; };
    if (growth > least_growth && std::any_of(before.begin(), before.end(), is_near) &&
        std::abs(factor) > std::abs(greatest.value_or(0)))
      greatest = factor;
  }
  return greatest;
}

/// The trapezoidal rule multiplies a mode by (2 + λΔt)/(2 − λΔt), whose size is above 1 just if the mode grows.
template <class Filter>
Growth growth_in_steps_of(double dt, Residual &residual, ImplicitSteps &steps, const FixedTotals &totals,
                          const Filter &is_ignored) {
  steps.use_time(dt / 2);
  if (!steps.renew()) return {std::nullopt, false};
  Unknowns right_side(residual.size), image = residual.noise();
  totals.keep(image);
  Basis basis(image);
  std::vector<Complex> factors;
  for (int step = 1; step <= most_steps; ++step) {
    for (int i = 0; i < residual.size; ++i) right_side[i] = 2 * steps.diagonal[i] * basis.last()[i];
    const auto is_solved = [&] { return steps.solve(right_side, 1e-4, image).reduction < 1e-2; };
    if (!is_solved() && !(steps.kind() == ImplicitSteps::Kind::by_levels &&
                          steps.strengthen(ImplicitSteps::Kind::complete) && steps.renew() && is_solved()))
      break;
    for (int i = 0; i < residual.size; ++i) image[i] -= basis.last()[i];
    totals.keep(image);
    if (!basis.add(image)) return {};
    if (step % steps_between_looks != 0) continue;
    const std::vector<Complex> before = std::exchange(factors, basis.factors());
    factors.erase(std::remove_if(factors.begin(), factors.end(), is_ignored), factors.end());
    if (const auto factor = settled_growth(factors, before)) return {2 / dt * (*factor - 1.) / (*factor + 1.)};
    const auto grows = [](const Complex &factor) { return std::abs(factor) > 1 + least_growth; };
    if (step >= usual_steps && std::none_of(factors.begin(), factors.end(), grows)) return {};
  }
  return {std::nullopt, false};
}

}  // namespace

Feeding feeding_of(const Residual &residual, bool is_closed) {
  const Physics &physics = residual.space.physics;
  const Variables::Placed *velocity = physics.variables.first_of(Field::velocity);
  // That of a modelled viscosity only damps the flow.
  const std::size_t n_sources = residual.sweep.terms.sources.size() - (physics.viscosity ? 1 : 0);
  if (is_closed || physics.has_source || n_sources > 0) return Feeding::strong;
  return physics.diffusion.is_viscous && velocity ? backflow(residual.space, residual.state().u, *velocity)
                                                  : Feeding::none;
}

Growth find_growth(Residual &residual, ImplicitSteps &steps, const FixedTotals &totals) {
  const Discretisation &space = residual.space;
  const BatchArray &u = residual.state().u;
  const double dt = typical_time(residual, false);
  Growth found = growth_in_steps_of(dt, residual, steps, totals, [](const Complex &) { return false; });
  if (found.rate || !space.physics.diffusion.is_active || feeding_of(residual, !totals.empty()) != Feeding::strong)
    return found;
  // Convection, Taylor's vortices and a runaway of heat set in as slowly as the domain diffuses, and do not swing. A
  // slow wake does. Sound is then so fast that rounding decides whether it grows, but its factor is nearly −1.
  const Variables::Placed *velocity = space.physics.variables.first_of(Field::velocity);
  const bool has_wake = velocity && backflow(space, u, *velocity) == Feeding::strong;
  const auto is_ignored = [&](const Complex &factor) {
    return std::abs(factor + 1.) < 0.5 || (!has_wake && std::abs(factor.imag()) > 1e-6);
  };
  const double longest = has_wake && totals.empty()
                             ? typical_time(residual, true)
                             : longest_share * std::min(diffusion_time(space, u), residence_time(residual.sweep, u));
  std::vector<double> slow_dts;
  for (double slow_dt = longest; slow_dt > 4 * dt; slow_dt /= range_of_rates)
    slow_dts.insert(slow_dts.begin(), slow_dt);
  for (const double slow_dt : slow_dts) {
    const Growth slow = growth_in_steps_of(slow_dt, residual, steps, totals, is_ignored);
    if (slow.rate) return slow;
    found.is_certain = found.is_certain && slow.is_certain;
  }
  return found;
}

}  // namespace crkfr
