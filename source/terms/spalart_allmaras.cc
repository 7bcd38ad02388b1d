// The source of ρν̃: production, destruction, and what the model's diffusion has beyond a divergence.
#include "crkfr/equations/spalart_allmaras.h"

#include "crkfr/boundaries/wall_distance.h"
#include "crkfr/discretisation/node_gradients.h"
#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

using Model = SpalartAllmarasModel;

class TurbulenceSource final : public Source {
 public:
  TurbulenceSource(const Discretisation &discretisation, const std::vector<BoundaryPatch> &patches)
      : space(discretisation),
        n(space.n_variables),
        place(space.physics.variables.modelled_viscosity.value_or(0)),
        points(node_points(space)),
        distances(wall_distances(space, patches)),
        away(space.batches.size(), space.element.n_nodes, 3),
        primitives(space.new_batch()),
        rates(primitives),
        gradients(space.element.n_nodes, 3 * n),
        viscosities(space.element.n_nodes, 1) {
    for (int batch = 0; batch < space.batches.size(); ++batch)
      find_node_gradients(space, batch, distances[batch], away[batch]);
  }

  bool uses_gradients() const override { return true; }

  ConstNodes on_batch(int batch, double, ConstNodes u) override {
    look_at(batch, u);
    for (int node = 0; node < u.n_nodes(); ++node) rates[node][place] = rate(site_at(batch, node));
    return rates;
  }

  void at_subcells(const SubcellPlaces &places, double, ConstNodes u, Nodes values) override {
    const auto [batch, in_lane] = places.cell;
    space.physics.to_primitive(u, primitives.view().nodes(0, 1));
    Site site = {primitives[0], places.gradients, Simd(0.), Simd(0.), Vector::zero(), places.point[1]};
    space.physics.viscosity->evaluate(places.point, 0, primitives[0], &site.viscosity);
    for (int l = 0; l < lanes; ++l) {
      const int node = places.nodes[l];
      double distance = lane(*distances[batch][node], in_lane);
      for (int d = 0; d < 3; ++d)
        distance +=
            lane(away[batch][node][d], in_lane) * (lane(places.point[d], l) - lane(points[batch][node][d], in_lane));
      lane(site.distance, l) = static_cast<Real>(std::abs(distance));
    }
    fill(values, Simd(0.));
    values[0][place] = rate(site);
  }

  /// What the destruction adds to ω. Its rate is up to about 4 c_w1 ν̃/d², and a step may take 2 over that.
  Simd fastest_rate(int batch, ConstNodes u) const {
    Simd fastest(0.);
    for (int node = 0; node < u.n_nodes(); ++node) {
      const Simd &distance = *distances[batch][node];
      fastest =
          max(fastest, select(distance > Simd(0.), abs(u[node][place]) / (u[node][0] * distance * distance), Simd(0.)));
    }
    return (2 * Model::c_w1 * space.settings.cells_per_step()) * fastest;
  }

 private:
  using Vector = Vec<Simd, 3>;
  struct Site {
    const Simd *primitives, *gradients;
    Simd viscosity, distance;
    /// The gradient of the distance.
    Vector away;
    Simd radius;
  };

  void look_at(int batch, ConstNodes u) {
    space.physics.to_primitive(u, primitives);
    space.physics.viscosity->evaluate_nodes(points[batch], 0, primitives, viscosities, {});
    // The wall holds its nodes only weakly. In the slope, what they are off by would feed itself.
    for (int node = 0; node < u.n_nodes(); ++node)
      primitives[node][place] = select(*distances[batch][node] > Simd(0.), primitives[node][place], Simd(0.));
    find_node_gradients(space, batch, primitives, gradients);
  }

  Site site_at(int batch, int node) const {
    return {primitives[node],
            gradients[node],
            *viscosities[node],
            *distances[batch][node],
            away[batch].vector<3>(node),
            space.batches.revolved ? space.batches.radii(batch)[node] : Simd(0.)};
  }

  Vector gradient(const Site &site, int v) const {
    return Vector::from([&](int d) { return site.gradients[d * n + v]; });
  }

  Simd vorticity(const Site &site) const {
    const Vector u = gradient(site, 1), v = gradient(site, 2);
    if (space.physics.n_directions == 2) return abs(v[0] - u[1]);
    const Vector w = gradient(site, 3);
    Vector curl = {{w[1] - v[2], u[2] - w[0], v[0] - u[1]}};
    if (space.physics.is_revolved()) curl[0] += select(site.radius > Simd(0.), site.primitives[3] / site.radius, w[1]);
    return sqrt(dot(curl, curl));
  }

  /// On the wall, ν̃/d is the slope.
  CRKFR_KERNEL Simd rate(const Site &site) const {
    const Vector slopes = gradient(site, place);
    const Mask is_off_wall = site.distance > Simd(0.);
    const Simd rho = site.primitives[0], nu = site.viscosity / rho, nu_tilde = site.primitives[place],
               chi = nu_tilde / nu;
    const Simd slope = select(is_off_wall, nu_tilde / site.distance, dot(slopes, site.away));
    return rho * (Model::balance(nu_tilde, chi, vorticity(site), slope) +
                  (Model::c_b2 / Model::sigma) * dot(slopes, slopes)) -
           nu * Model::spreading(chi) * dot(gradient(site, 0), slopes);
  }

  const Discretisation &space;
  int n, place;
  BatchArray points, distances, away;
  NodeArray primitives, rates, gradients, viscosities;
};

class PaceOfTurbulence final : public StageTerm {
 public:
  explicit PaceOfTurbulence(const TurbulenceSource &given) : source(given) {}

  void add(const Stage &, Prediction &) override {}
  void measure(int batch, ConstNodes u, CellSpeeds &speeds) override {
    speeds.sources += source.fastest_rate(batch, u);
  }

 private:
  const TurbulenceSource &source;
};

void join_spalart_allmaras(Terms &terms) {
  if (!terms.space.physics.viscosity) return;
  auto source = std::make_unique<TurbulenceSource>(terms.space, terms.patches);
  terms.add(std::make_unique<PaceOfTurbulence>(*source));
  terms.add_source(std::move(source));
}

const TermRegistration<PlainTerm<join_spalart_allmaras>> registration("spalart allmaras");

}  // namespace
}  // namespace crkfr
