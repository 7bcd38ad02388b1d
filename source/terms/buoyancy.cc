// Gravity in the split form that suits the entropy conservative flux (after Waruszewski and others, 2022).
//
// That flux lifts the highest mode of a line through a stratified gas as if the entropy's slope were (1 − N)/2 times
// the true one. With the force ρg at the nodes, that mode would grow as in a gas that is top-heavy, on any mesh. The
// force Σ_j D_ij {ρ}_ij g·(x_j − x_i) weighs the mode with the same factor, so that it swings. This term is the
// difference between the two forces.
#include "crkfr/terms/gravity.h"
#include "crkfr/terms/terms.h"

#include <numeric>

namespace crkfr {
namespace {

class Buoyancy final : public StageTerm {
 public:
  Buoyancy(const Discretisation &space, const Vec<Simd, 3> &gravity)
      : element(space.element),
        gases(gases_of(space.physics.variables)),
        densities(element.n_nodes),
        curved(space.batches.curved),
        shares(curved ? space.batches.size() : 1, element.n_nodes, element.dim * element.dim) {
    for (int p = 0; p < element.n; ++p) {
      mode.push_back(std::legendre(element.degree, 2 * element.line.points[p] - 1));
      to_height.push_back(-0.5 / mode.back());
    }
    for (int d = 0; d < element.dim; ++d)
      if (curved || any(gravity[d] != Simd(0.))) directions.push_back(d);
    for (int batch = 0; batch < (curved ? space.batches.size() : 1); ++batch)
      for (int node = 0; node < element.n_nodes; ++node) split(space.batches, batch, node, gravity);
  }

  bool needs_state(int) const override { return true; }

  /// As a part of L, so that blending scales it.
  void add(const Stage &stage, Prediction &) override {
    for (const GasPlaces &gas : gases) {
      for (int node = 0; node < element.n_nodes; ++node)
        densities[node] = std::accumulate(stage.state[node] + gas.first + 1, stage.state[node] + gas.velocity,
                                          stage.state[node][gas.first]);
      for (const int d : directions)
        for (const int first : element.face_nodes[2 * d]) add_line(stage, gas, d, first);
    }
  }

 private:
  /// g = Σ_d (g·∂x/∂ξ_d) ∇ξ_d. This stores each part of that sum.
  void split(const Batches &batches, int batch, int node, const Vec<Simd, 3> &gravity) {
    std::array<Vec<Simd, 3>, 3> gradients;
    for (int d = 0; d < 3; ++d)
      gradients[d] = d < element.dim ? Vec<Simd, 3>(batches.reference_gradient(batch, node, d))
                                     : Vec<Simd, 3>::from([&](int i) { return Simd(i == d ? 1. : 0.); });
    for (int d = 0; d < element.dim; ++d) {
      const Vec<Simd, 3> tangent = cross(gradients[(d + 1) % 3], gradients[(d + 2) % 3]);
      const Simd size = dot(gravity, tangent) / dot(gradients[d], tangent);
      for (int i = 0; i < element.dim; ++i) shares[batch][node][d * element.dim + i] = size * gradients[d][i];
    }
  }

  /// On Gauss–Lobatto nodes, D_ij (ξ_j − ξ_i) = −P_N(ξ_i)/P_N(ξ_j). So only the highest mode of ρ is left.
  void add_line(const Stage &stage, GasPlaces gas, int d, int first) const {
    const int n = element.n, step = power(n, d), lowest = curved ? 0 : d, highest = curved ? element.dim - 1 : d;
    const ConstNodes states = stage.state,
                     parts = shares[curved ? stage.batch : 0].columns(d * element.dim, element.dim);
    const Nodes rates = stage.rate;
    const Simd *rho = densities.data();
    Simd height(0.);
    for (int p = 1; p < n; ++p) height += to_height[p] * (rho[first + p * step] - rho[first]);
    for (int p = 0, node = first; p < n; ++p, node += step) {
      Simd work(0.);
      for (int i = lowest; i <= highest; ++i) {
        const Simd force = mode[p] * height * parts[node][i];
        rates[node][gas.velocity + i] += force;
        work += force * states[node][gas.velocity + i];
      }
      rates[node][gas.energy] += work / rho[node];
    }
  }

  const Element &element;
  std::vector<GasPlaces> gases;
  SimdArray densities;
  bool curved;
  BatchArray shares;
  /// P_N at the nodes of a line, and −1/(2 P_N).
  std::vector<double> mode, to_height;
  std::vector<int> directions;
};

void join_buoyancy(Terms &terms) {
  const Discretisation &space = terms.space;
  if (const auto gravity = gravity_of(space.physics); gravity && space.settings.flux == EntropyConservative::name)
    terms.add(std::make_unique<Buoyancy>(space, *gravity));
}

const TermRegistration<PlainTerm<join_buoyancy>> registration("buoyancy", TermOrder::transport);

}  // namespace
}  // namespace crkfr
