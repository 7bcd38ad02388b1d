#include "crkfr/steady/convergence.h"

#include "crkfr/steady/measures.h"

namespace crkfr {

Correction measure_correction(const Residual &residual, const Unknowns &change) {
  const std::vector<double> scales = variations(residual.space, residual.state().u);
  std::vector<double> shares(residual.n_variables, 0.);
  residual.for_each_unknown([&](int i, int, int, int, int v) {
    shares[v] = std::max(shares[v], std::abs(change[i]) * residual.sizes[v] / scales[v]);
  });
  // ν̃ counts by its effect on the flow, which the same correction has.
  if (const std::optional<int> modelled = residual.space.physics.variables.modelled_viscosity)
    shares[*modelled] *= 0.01;
  shares = mpi::max(shares);
  const auto greatest = std::max_element(shares.begin(), shares.end());
  return {*greatest, static_cast<int>(greatest - shares.begin())};
}

bool hides_no_diffusion(const Residual &residual, double time) {
  const std::vector<double> rates = root_mean_squares(residual.space, residual.base_rates),
                            scales = variations(residual.space, residual.state().u);
  return std::equal(rates.begin(), rates.end(), scales.begin(),
                    [&](double rate, double scale) { return rate * time <= most_drift * scale; });
}

}  // namespace crkfr
