#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "crkfr/equations/euler.h"
#include "crkfr/equations/gas_mixture.h"
#include "crkfr/equations/mhd.h"
#include "crkfr/equations/multi_ion.h"
#include "crkfr/equations/shear_shallow_water.h"
#include "crkfr/equations/tracers.h"
#include "systems.h"

namespace crkfr {
namespace {

template <class System>
class Systems : public testing::Test {
 protected:
  /// The worst and the best of a check over seeded states that are close together and far apart.
  template <class Check>
  static std::pair<double, double> extremes(const Check &check, std::initializer_list<double> spreads = {0.1, 1.}) {
    std::vector<double> errors;
    for (unsigned seed = 0; seed < 20; ++seed)
      for (const double spread : spreads) {
        SystemChecks checks(make_system<System>(), seed, spread);
        errors.push_back(check(checks, static_cast<int>(3 + seed % 5)));
      }
    return {*std::max_element(errors.begin(), errors.end()), *std::min_element(errors.begin(), errors.end())};
  }
};

using AllSystems = testing::Types<Euler<2>, Euler<3>, Mhd<3>, MultiIon<2, 2>, MultiIon<3, 3>, ShearShallowWater,
                                  GasMixture<2, 3>, WithTracers<Mhd<2>, 2, 0>>;
TYPED_TEST_SUITE(Systems, AllSystems, );

TYPED_TEST(Systems, PrimitiveVariablesConvertBack) {
  EXPECT_LT(this->extremes([](auto &checks, int) { return checks.conversion(); }).first, 1e-14);
}

TYPED_TEST(Systems, EachFluxIsConsistentAndSymmetric) {
  const auto check = [&](auto flux) {
    using Flux = decltype(flux);
    EXPECT_LT(this->extremes([](auto &checks, int) { return checks.template consistency<Flux>(); }).first, 1e-13)
        << Flux::name;
    EXPECT_LT(this->extremes([](auto &checks, int) { return checks.template symmetry<Flux>(); }).first, 1e-13)
        << Flux::name;
  };
  std::apply([&](auto... flux) { (check(flux), ...); }, typename TypeParam::Fluxes());
}

TYPED_TEST(Systems, TheEntropyIdentityHolds) {
  const auto identity = [](auto &checks, int degree) {
    return checks.template entropy_identity<EntropyConservative>(degree);
  };
  EXPECT_LT(this->extremes(identity).first, 1e-13);
}

TYPED_TEST(Systems, TheCentralFormBreaksTheEntropyIdentity) {
  const auto identity = [](auto &checks, int degree) { return checks.template entropy_identity<Central>(degree); };
  EXPECT_GT(this->extremes(identity, {1.}).second, 1e-4);
}

/// Between two close states, the entropy flux changes by η′ times the change of flux and product.
TYPED_TEST(Systems, TheEntropyFluxBelongsToTheEntropy) {
  const auto system = make_system<TypeParam>();
  SystemChecks checks(system, 1);
  const auto u = checks.random_state(), step = 1e-5 * checks.random_state();
  const auto n = checks.random_normal();
  const auto a = system.point(u - step), middle = system.point(u), b = system.point(u + step);
  auto change = system.flux(b, n) - system.flux(a, n);
  if constexpr (TypeParam::has_product)
    change += 2. * (system.product(Central(), middle, b, n) - system.product(Central(), middle, a, n));
  EXPECT_LT(checks.worst(system.entropy_flux(b, n) - system.entropy_flux(a, n) - checks.entropy_change(u, change)),
            1e-10);
}

/// Jameson's condition: the momentum flux is the mass flux times {v}, plus {p} n.
template <class Flux>
double kinetic_energy_error(unsigned seed) {
  const auto system = make_system<Euler<3>>();
  SystemChecks checks(system, seed);
  const auto a = system.point(checks.random_state()), b = system.point(checks.random_state());
  const auto n = checks.random_normal();
  const auto flux = volume_flux<Flux>(system, a, b, n);
  const auto excess = flux.template part<3>(1) - (flux[0] * mean(a.v, b.v) + mean(a.p, b.p) * n);
  return checks.worst(sqrt(dot(excess, excess)));
}

RC_GTEST_PROP(Euler, TwoFluxesPreserveKineticEnergy, (unsigned seed)) {
  RC_ASSERT(kinetic_energy_error<KennedyGruber>(seed) < 1e-14);
  RC_ASSERT(kinetic_energy_error<EntropyConservative>(seed) < 1e-14);
  RC_ASSERT(kinetic_energy_error<Central>(seed) > 1e-6);
}

RC_GTEST_PROP(MultiIon, SourcesKeepMomentumAndEnergyAndCreateNoEntropy, (unsigned seed)) {
  const auto system = make_system<MultiIon<3, 3>>();
  SystemChecks checks(system, seed);
  const auto u = checks.random_state(), source = system.source(system.point(u));
  const auto total = source.part<5>(3) + source.part<5>(8) + source.part<5>(13);
  RC_ASSERT(checks.worst(sqrt(dot(total, total) / dot(source, source))) < 1e-13);
  RC_ASSERT(largest(checks.entropy_change(u, source)) < 0);
}

}  // namespace
}  // namespace crkfr
