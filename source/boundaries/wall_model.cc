// A wall whose layer the mesh does not resolve. The gas slips along it, and meets the stress and the heat flux of the
// law of the wall, for the flow at the far end of the line of nodes that starts there.
#include "crkfr/boundaries/no_slip.h"
#include "crkfr/gases/thermodynamics.h"

namespace crkfr {
namespace {

/// The mean flow of a turbulent boundary layer in wall units: y⁺ = y u_τ/ν, and u⁺ = u/u_τ.
struct WallLaw {
  /// Where Reichardt's law (1951) has y⁺ u⁺ at the given Reynolds number, u y/ν.
  explicit WallLaw(const Simd &reynolds) {
    // Below this the profile is linear to rounding.
    const Simd wanted = max(reynolds, Simd(1e-9));
    y = max(sqrt(wanted), exp(0.875 * log(wanted / 8.3)));
    constexpr int newton_steps = 4;
    for (int i = 0; i < newton_steps; ++i) {
      const auto [speed, slope] = reichardt(y);
      y -= (y * speed - wanted) / (speed + y * slope);
    }
    u = wanted / y;
  }

  /// T⁺ by Kader's law (1981).
  Simd temperature(const Simd &prandtl) const {
    const Simd linear = prandtl * y, root = 3.85 * cbrt(prandtl) - 1.3;
    const Simd logarithmic = 2.12 * (log1p(y) + log(prandtl)) + root * root;
    const Simd blend = 0.01 * linear * linear * (linear * linear / (1. + 5. * prandtl * prandtl * linear));
    return linear * exp(-blend) + logarithmic * exp(-1. / max(blend, Simd(1e-3)));
  }

  Simd y, u;

 private:
  /// u⁺ and its derivative.
  static std::pair<Simd, Simd> reichardt(const Simd &y) {
    constexpr double kappa = 0.41, c = 7.8;
    const Simd outer = expm1((-1. / 11) * y), inner = exp((-1. / 3) * y);
    return {(1 / kappa) * log1p(kappa * y) - c * (outer + (1. / 11) * y * inner),
            1. / (1. + kappa * y) + (c / 11) * (1. + outer - (1. - (1. / 3) * y) * inner)};
  }
};

/// Returns the error for a gas without viscosity. Both concern the key `Type`, and so come before the others are read.
Failure turn_on(Keys &keys) {
  keys.turn_on("wall model");
  return keys.error("a 'wall model' needs Equations/Viscosity, from which the law of the wall has its scale.");
}

class WallModel final : public NoSlip {
 public:
  WallModel(Keys &keys, const Physics &system) : NoSlip(keys, system, turn_on(keys)) {
    if (heat_law) throw keys.error("a 'wall model' cannot have a Heat flux that depends on T. Use 'no slip'.");
  }

  /// Only the velocity across the wall is held at the nodes.
  void loosen(const BoundaryPatch &patch, Nodes half_jumps) const override {
    for (int k = 0; k < patch.n_nodes; ++k) {
      Simd *jump = half_jumps[k] + (first - physics.first_diffused);
      const Vec<Simd, 3> held = across(velocity(jump), patch, k);
      std::copy_n(held.entries.begin(), n_velocities, jump);
      half_jumps[k][energy - physics.first_diffused] = Simd(0.);
    }
  }

 private:
  using Vector = Vec<Simd, 3>;

  void model(const BoundaryFlow &flow, ConstNodes wall, ConstNodes own, Nodes fluxes) override {
    const BoundaryPatch &patch = flow.patch;
    look_at_far_end(flow);
    look_at_wall(flow, wall);
    for (int k = 0; k < patch.n_nodes; ++k) {
      const Vector relative = velocity(far[k] + first) - velocity(wall[k]),
                   slip = relative - across(relative, patch, k);
      const Simd speed_squared = dot(slip, slip), mu = transport[k][first], depth = patch.depths[k];
      const WallLaw law(density(at_wall[k]) * sqrt(speed_squared) * depth / mu);
      // The stress over the speed, times the area.
      const Simd friction = mu * law.y / (law.u * depth) * patch.normal_length(k);
      const Vector stress = across(velocity(fluxes[k] + first), patch, k) - friction * slip;
      std::copy_n(stress.entries.begin(), n_velocities, fluxes[k] + first);
      if (!temperature) continue;

      // The layer has one stress and one flux of energy throughout, and so Crocco's relation between T and u.
      const double per_degree = physics.gas->diffused_per_degree();
      const Simd theta = per_degree * wall[k][*temperature], c_p = heat_capacity(k, wall[k][*temperature]) / per_degree;
      const Simd prandtl = law.temperature(c_p * mu / transport[k][energy]) / law.u;
      fluxes[k][energy] = dot(velocity(own[k] + first), stress) -
                          friction * (c_p * (far[k][energy] - theta) / prandtl + 0.5 * speed_squared);
    }
  }

  /// Sets `far` to w there.
  void look_at_far_end(const BoundaryFlow &flow) {
    const Discretisation &space = flow.patch.space;
    if (far.view().n_nodes() != flow.patch.n_nodes) make_room(flow.patch.n_nodes);
    flow.patch.gather(flow.solution, space.element.degree, primitives);
    space.kernels.diffusion->variables(primitives, space.diffused_part(far.view()));
  }

  /// Sets `at_wall` to the gas of U at rest, at the wall's temperature if it has one. Its viscosity and conductivity
  /// are the fluxes of a unit shear and a unit slope of the temperature.
  void look_at_wall(const BoundaryFlow &flow, ConstNodes wall) {
    const Discretisation &space = flow.patch.space;
    physics.to_primitive(flow.inside.averages(), primitives);
    fill(primitives.view().columns(first, n_velocities), Simd(0.));
    for (int k = 0; k < wall.n_nodes() && temperature; ++k) physics.gas->warm_to(primitives[k], wall[k][*temperature]);
    physics.to_conserved(primitives, at_wall);
    fill(transport, Simd(0.));
    space.kernels.diffusion->add_penalty(at_wall, space.diffused_part(unit_slopes.view()), along_y.view().columns(1, 1),
                                         along_y, 1, space.diffused_part(transport.view()),
                                         flow.patch.points.view().columns(0, space.problem.medium ? 3 : 0));
  }

  void make_room(int n_nodes) {
    far = at_wall = primitives = transport = unit_slopes = NodeArray(n_nodes, physics.variables.size());
    along_y = NodeArray(n_nodes, 3);
    fill(along_y.view().columns(1, 1), Simd(1.));
    for (const int v : {first, energy}) fill(unit_slopes.view().columns(v, 1), Simd(1.));
  }

  Vector velocity(const Simd *components) const {
    return Vector::from([&](int c) { return c < n_velocities ? components[c] : Simd(0.); });
  }
  static Vector across(const Vector &vector, const BoundaryPatch &patch, int k) {
    const Vector &normal = *as_vectors<3>(patch.unit_normals[k]);
    return dot(vector, normal) * normal;
  }
  Simd density(const Simd *u) const { return physics.fluid->density(u); }

  /// c_p at the wall. A user's own system may not tell it, and is then taken for a perfect gas.
  Simd heat_capacity(int k, const Simd &wall_temperature) const {
    if (physics.has_thermal || physics.heat_ratio > 0) return physics.gas->thermal(primitives[k]).heat_capacity;
    return (at_wall[k][energy] + primitives[k][energy]) / (density(at_wall[k]) * wall_temperature);
  }

  NodeArray far, at_wall, primitives, transport, unit_slopes, along_y;
};

const BoundaryRegistration<WallModel> registration("wall model");

}  // namespace
}  // namespace crkfr
