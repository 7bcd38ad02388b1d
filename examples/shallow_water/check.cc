// Checks the mathematics of shallow_water.h on random states.
#include <crkfr/equations/checks.h>

#include <cstdio>

#include "shallow_water.h"

int main() try {
  crkfr::GivenConstants constants;
  crkfr::SystemChecks checks(ShallowWater(constants), /*seed=*/1);
  using Flux = crkfr::EntropyConservative;
  const double error = std::max(
      {checks.conversion(), checks.consistency<Flux>(), checks.symmetry<Flux>(), checks.entropy_identity<Flux>()});
  std::printf("The largest error is %.1e.\n", error);
  return error < 1e-12 ? 0 : 1;
} catch (const std::exception &failure) {
  std::puts(failure.what());
  return 1;
}
