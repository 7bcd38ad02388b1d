#include <gtest/gtest.h>

#include "crkfr/equations/euler.h"
#include "crkfr/equations/mhd.h"
#include "crkfr/equations/multi_ion.h"
#include "crkfr/equations/shear_shallow_water.h"
#include "crkfr/kernels/local_operator.h"
#include "crkfr/mesh/box.h"
#include "crkfr/mesh/geometry.h"
#include "systems.h"

namespace crkfr {
namespace {

/// One warped cell that is its own periodic neighbour, and the solver's operator on it.
template <class System>
class CurvedCell : public testing::Test {
 protected:
  static constexpr int dim = System::dim;
  using State = Vec<Simd, System::n_variables>;

  CurvedCell() {
    Box box = {dim, false, {0, 0, 0}, {1, 1, 1}, {1, 1, 1}, {true, true, true}, {}, ""};
    box.mapping = [](const Coordinates &x) {
      const auto wave = [&](int d) { return 0.04 * std::sin(2 * M_PI * x[d % dim] + d); };
      return Coordinates{x[0] + wave(1) + wave(2), x[1] + wave(3) + wave(0), dim == 3 ? x[2] + wave(0) + wave(4) : 0};
    };
    const CoarseMesh mesh = box_mesh(box);
    const std::vector<double> terms = Geometry(mesh, element).untangled_metric({});
    for (std::size_t i = 0; i < terms.size(); ++i)
      metric.emplace_back((i + 1) % (dim * dim + 1) == 0 ? 1 / terms[i] : terms[i]);
  }

  template <class Flux>
  std::vector<State> rate(const std::vector<State> &u) const {
    std::vector<typename System::template Point<Simd>> points;
    points.reserve(u.size());
    for (const State &state : u) points.push_back(system.point(state));
    std::vector<State> result(u.size());
    TraceArray trace(1, TraceLayout(System::n_variables, element.n_face_nodes, false));
    Traces traces;
    traces.fill(trace[0]);
    Prefetcher nothing;
    LocalOperator<System, Flux, CurvedMetric<dim>, 4>(system, element)
        .apply(points.data(), {metric.data(), element.n_nodes, dim * dim + 1}, 1, result.data(), traces, nothing);
    return result;
  }

  const System system = make_system<System>();
  const Element element = Element(dim, 3);
  SimdArray metric;
};

using CurvedSystems = testing::Types<Euler<2>, Mhd<3>, MultiIon<2, 2>, ShearShallowWater>;
TYPED_TEST_SUITE(CurvedCell, CurvedSystems, );

TYPED_TEST(CurvedCell, KeepsAUniformStreamAndTheEntropy) {
  const Element &element = this->element;
  SystemChecks checks(this->system, 5);
  std::vector u(element.n_nodes, checks.random_state());
  const auto flux = this->system.flux(this->system.point(u[0]), Axis<0>());
  for (const auto &rate : this->template rate<EntropyConservative>(u))
    EXPECT_LT(checks.worst(sqrt(dot(rate, rate) / dot(flux, flux))), 1e-12);

  for (auto &state : u) state = checks.random_state();
  for (int d = 0; d < element.dim; ++d)
    for (int k = 0; k < element.n_face_nodes; ++k)
      u[element.face_nodes[2 * d + 1][k]] = u[element.face_nodes[2 * d][k]];
  const auto rates = this->template rate<EntropyConservative>(u);
  const CurvedMetric<TypeParam::dim> terms = {this->metric.data()};
  Simd sum(0.), magnitude(0.);
  for (int node = 0; node < element.n_nodes; ++node) {
    const Simd term = element.weights[node] * terms.jacobian(node) * checks.entropy_change(u[node], rates[node]);
    sum += term;
    magnitude += abs(term);
  }
  EXPECT_LT(checks.worst(sum / magnitude), 1e-13);
}

}  // namespace
}  // namespace crkfr
