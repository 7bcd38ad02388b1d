#include <gtest/gtest.h>

#include "crkfr/equations/euler.h"
#include "crkfr/equations/mhd.h"
#include "crkfr/equations/multi_ion.h"
#include "crkfr/kernels/system_volume.h"
#include "systems.h"

#include <random>

namespace crkfr {
namespace {

/// A fast operator against the general one, which sums the pointwise two-point flux.
template <class Flux, int n, class System = Euler<2>>
class OperatorPair {
  using State = Vec<Simd, System::n_variables>;

 public:
  /// In lane l, the nodes' values differ from 1 by up to `spread(l)`.
  template <class Spread>
  explicit OperatorPair(const Spread &spread) {
    std::mt19937 generator(n);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
    const auto draw = [&](int) {
      Simd value(1.);
      for (int l = 0; l < lanes; ++l) lane(value, l) += spread(l) * std::uniform_real_distribution(-1., 1.)(generator);
      return value;
    };
    for (int node = 0; node < element.n_nodes; ++node)
      points.push_back(system.point(system.conserved(State::from(draw))));
    for (int i = 0; i < 5 * element.n_nodes; ++i) metric.push_back(draw(i));
  }

  /// The rate and then the traces' fluxes.
  template <class Operator>
  SimdArray results(const Operator &kernel, int stride) const {
    std::vector<State> rate(element.n_nodes);
    TraceArray room(4, TraceLayout(System::n_variables, n, false));
    Prefetcher nothing;
    kernel.apply(points.data(), {metric.data(), element.n_nodes, 5, stride}, 0.3, rate.data(),
                 {room[0], room[1], room[2], room[3]}, nothing);
    SimdArray all;
    for (const State &state : rate) all.insert(all.end(), state.entries.begin(), state.entries.end());
    for (int face = 0; face < 4; ++face)
      for_each_entry(room[face].fluxes(), [&](int k, int v) { all.push_back(room[face].fluxes()[k][v]); });
    return all;
  }

  template <class Metric>
  SimdArray split(int stride) const {
    return results(SplitOperator<System, Flux, Metric, n>(system, element), stride);
  }

  template <class Metric, class GeneralMetric>
  double difference(int stride) const {
    const SimdArray fast = split<Metric>(stride),
                    general = results(LocalOperator<System, Flux, GeneralMetric, n>(system, element), stride);
    double sum = 0, size = 0;
    for (std::size_t i = 0; i < fast.size(); ++i) {
      sum += sum_of_lanes(abs(fast[i] - general[i]));
      size += n * n * sum_of_lanes(energy_of(points[i % points.size()]));
    }
    return sum / size;
  }

 private:
  /// Per mass.
  template <class Point>
  Simd energy_of(const Point &a) const {
    const auto &gas = System::gas_at(a, 0);
    return system.conserved(system.primitive(a))[System::first_of(0) + 1 + n_velocities<std::decay_t<decltype(gas)>>] /
           gas.rho;
  }

  const System system = make_system<System>();
  const Element element = Element(2, n - 1);
  std::vector<typename System::template Point<Simd>> points;
  SimdArray metric;
};

template <class Flux, int n>
void expect_agreement() {
  // For the short series, the long ones, and the logarithms.
  for (const double spread : {0.02, 0.1, 0.9}) {
    const OperatorPair<Flux, n> pair([&](int) { return spread; });
    EXPECT_LT((pair.template difference<CartesianMetric<2>, CartesianMetric<2>>(5)), 2e-15);
    EXPECT_LT((pair.template difference<CurvedMetric<2>::Varying, CurvedMetric<2>>(5)), 2e-15);
    EXPECT_LT((pair.template difference<AffineMetric<2>, CurvedMetric<2>>(0)), 2e-15);
  }
}

TEST(GasOperator, GivesWhatTheGeneralOneGives) {
  expect_agreement<KennedyGruber, 3>();
  expect_agreement<EntropyConservative, 4>();
  expect_agreement<EntropyConservative, 6>();
}

/// The metric terms are random, so no part of the result may rest on their identities.
template <int n, class System>
void expect_agreement_of_plasma() {
  const OperatorPair<EntropyConservative, n, System> pair([](int l) { return l == 0 ? 0.9 : 0.1; });
  EXPECT_LT((pair.template difference<CartesianMetric<2>, CartesianMetric<2>>(5)), 2e-15);
  for (const int stride : {5, 0})
    EXPECT_LT((pair.template difference<CurvedMetric<2>, CurvedMetric<2>>(stride)), 2e-15);
}

TEST(FieldOperator, GivesWithTheGasesWhatTheGeneralOneGives) {
  expect_agreement_of_plasma<2, Mhd<2>>();
  expect_agreement_of_plasma<6, Mhd<2>>();
  expect_agreement_of_plasma<3, MultiIon<2, 2>>();
}

TEST(GasOperator, GivesALaneTheSameDigitsBesideAnyOthers) {
  for (const double own : {0.02, 0.1}) {
    const auto beside = [&](double others) {
      return OperatorPair<EntropyConservative, 4>([&](int l) { return l == 0 ? own : others; })
          .split<CartesianMetric<2>>(5);
    };
    const SimdArray calm = beside(0), wild = beside(0.9);
    for (std::size_t i = 0; i < calm.size(); ++i) EXPECT_EQ(lane(calm[i], 0), lane(wild[i], 0));
  }
}

}  // namespace
}  // namespace crkfr
