#include "crkfr/boundaries/synthetic_eddies.h"

#include "crkfr/support/mpi.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

constexpr int n_stresses = 6;
using Vector = EddyField::Vector;

/// Cholesky's, of xx, yy, zz, xy, xz and yz. Stresses may vanish. None if no velocities have them.
std::optional<std::array<Vector, 3>> factor_of(const std::array<double, n_stresses> &given) {
  const auto stress = [&](int i, int j) { return given[i == j ? i : i + j + 2]; };
  // Tables and fits are rounded, most of all where all stresses vanish at a wall.
  const double slack = 1e-6 * (std::abs(given[0]) + std::abs(given[1]) + std::abs(given[2]));
  std::array<Vector, 3> factor = {Vector::zero(), Vector::zero(), Vector::zero()};
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j <= i; ++j) {
      const double rest = stress(i, j) - dot(factor[i], factor[j]);
      if (i == j)
        factor[i][i] = std::sqrt(std::max(rest, 0.));
      else if (factor[j][j] > 0)
        factor[i][j] = rest / factor[j][j];
      if (!(std::abs(dot(factor[i], factor[j]) - stress(i, j)) <= slack)) return std::nullopt;
    }
  return factor;
}

}  // namespace

std::unique_ptr<SyntheticEddies> SyntheticEddies::read(Keys &keys, const Physics &physics) {
  auto eddies = std::make_unique<SyntheticEddies>();
  const auto read_number = [&](const Key &key) {
    const auto value = keys.has_default(key) ? std::nullopt : std::optional(keys.number(key));
    if (!eddies->stresses) keys.has_no_effect("without Eddy stresses");
    return value;
  };
  eddies->stresses = keys.formula_list(
      {"Eddy stresses", "none",
       "The Reynolds stresses xx, yy, zz, xy, xz, yz of synthetic eddies, as speeds squared, in x, y, z, t."},
      n_stresses);
  const Variables::Placed *velocity = physics.variables.first_of(Field::velocity);
  if (eddies->stresses) keys.turn_on("synthetic eddies");
  eddies->seed = read_number({"Eddy seed", "0", "Another number gives other eddies."}).value_or(0);
  eddies->given_speed = read_number({"Eddy speed", "none",
                                     "The speed at which the eddies pass. None means that of the mean inflow at t = 0.",
                                     Range::above(0)});
  eddies->lacks_speed = keys.error("it is needed, since the mean inflow at t = 0 is 0 or not known.");
  eddies->length =
      keys.formulas({{"Eddy length", "none", "The radius of the eddies, in x, y, z, t.", Range::above(0)}});
  if (!eddies->stresses) {
    keys.has_no_effect("without Eddy stresses");
    return nullptr;
  }
  if (!eddies->length) throw keys.error("it is needed with Eddy stresses.");
  if (!eddies->length->uses_place && !eddies->length->uses_time)
    eddies->length->evaluate(Coordinates(), 0, nullptr, &eddies->unit);
  if (!(eddies->unit > 0 && std::isfinite(eddies->unit))) throw keys.error("it must be positive.");
  eddies->first = velocity->first;
  eddies->n_components = velocity->n_components;
  return eddies;
}

void SyntheticEddies::prepare(const std::vector<BoundaryPatch *> &patches, const MeanSpeed &mean_speed) {
  nodes.clear();
  double flow = 0, area = 0;
  for (BoundaryPatch *patch : patches)
    for (int k = 0; k < patch->n_nodes; ++k) {
      const Simd weight = patch->weights[k] * patch->normal_length(k);
      area += sum_of_lanes(weight);
      flow += given_speed ? 0 : sum_of_lanes(weight * mean_speed(*patch, k));
      for (int l = 0; l < lanes; ++l) {
        const Vector point = (1 / unit) * Vector(point_in_lane(patch->points[k], l));
        update(*patch, k, l, 0,
               nodes[patch->faces.trace].emplace_back(Node{EddyField(
                   point, Vector(point_in_lane(patch->unit_normals[k], l)), patch->space.element.dim, seed)}));
      }
    }
  mpi::reduce({}, {&flow, &area});
  if (!given_speed && !(flow > 0)) throw Failure(lacks_speed.value_or(bad_input("")));
  // Rounded to 2%, so that neither the order of a sum nor a finer mesh moves the eddies.
  constexpr double steps_per_octave = 32;
  speed = given_speed.value_or(std::exp2(std::round(steps_per_octave * std::log2(flow / area)) / steps_per_octave));
}

void SyntheticEddies::update(const BoundaryPatch &patch, int k, int l, double time, Node &node) {
  const Coordinates point = point_in_lane(patch.points[k], l);
  std::array<double, n_stresses> given;
  stresses->evaluate(point, time, nullptr, given.data());
  length->evaluate(point, time, nullptr, &node.radius);
  node.radius = node.radius > 0 && std::isfinite(node.radius) ? node.radius / unit : 1;
  const std::optional<Factor> factor = factor_of(given);
  node.factor = factor.value_or(Factor{Vector::zero(), Vector::zero(), Vector::zero()});
  if (!factor && stresses->fault.empty())
    stresses->fault = fmt::format(
        "No velocities have the Eddy stresses of {} at t = {:.6g}, as they are not positive semi-definite. For one, "
        "xx and yy must not be negative, and xy^2 not above their product.",
        patch.describe(l), time);
}

void SyntheticEddies::add(const BoundaryPatch &patch, double time, Nodes primitives) {
  // An equilibrium is measured at t = 0, and must not take the eddies of that moment for its own error.
  if (time == 0) return;
  Node *node = nodes.at(patch.faces.trace).data();
  for (int k = 0; k < patch.n_nodes; ++k)
    for (int l = 0; l < lanes; ++l, ++node) {
      if (stresses->uses_time || length->uses_time) update(patch, k, l, time, *node);
      const Vector random = node->field.at(node->radius, speed * time / unit);
      for (int c = 0; c < n_components; ++c)
        lane(primitives[k][first + c], l) += static_cast<Real>(dot(node->factor[c], random));
    }
}

// An upwind flux does that at the speed of the flow alone, which is too weak against the pressure in the first cell.
// This adds what Rusanov's flux has beyond that.
void SyntheticEddies::hold(const BoundaryFlow &flow, ConstNodes outside, Nodes fluxes) {
  const BoundaryPatch &patch = flow.patch;
  const Physics &physics = patch.space.physics;
  const ConstNodes own = flow.inside.averages();
  held.resize(own.n_nodes() * own.width());
  const Nodes wanted(held.data(), own.n_nodes(), own.width());
  physics.to_primitive(own, wanted);
  for (int k = 0; k < patch.n_nodes; ++k) {
    const Simd *normal = patch.unit_normals[k];
    Simd across(0.);
    for (int c = 0; c < n_components; ++c) across += (outside[k][first + c] - wanted[k][first + c]) * normal[c];
    for (int c = 0; c < n_components; ++c) wanted[k][first + c] = outside[k][first + c] - across * normal[c];
  }
  physics.to_conserved(wanted, wanted);
  for (int k = 0; k < patch.n_nodes; ++k) {
    const Simd rate = 0.5 * physics.physical_speeds(own[k], patch.unit_normals[k]).second * patch.normal_length(k);
    for (int v = 0; v < physics.variables.size() - physics.variables.n_given(); ++v)
      fluxes[k][v] += rate * (own[k][v] - wanted[k][v]);
  }
}

SyntheticEddies::Sizes SyntheticEddies::sizes_at(const BoundaryPatch &patch, int k, int l) const {
  const Node &node = nodes.at(patch.faces.trace)[k * lanes + l];
  const int dim = patch.space.element.dim;
  Vector across = Vector::zero();
  double sum = 0;
  for (int d = 0; d < dim; ++d) {
    across += static_cast<double>(lane(patch.unit_normals[k][d], l)) * node.factor[d];
    sum += dot(node.factor[d], node.factor[d]);
  }
  return {dot(across, across), (sum - dot(across, across)) / (dim - 1), node.radius * unit};
}

}  // namespace crkfr
