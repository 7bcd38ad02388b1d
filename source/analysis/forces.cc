#include "crkfr/analysis/forces.h"

namespace crkfr {
namespace {

using Vector = Vec<double, 3>;

/// The loads are then those of the whole body of revolution.
bool is_revolved(const ForceSettings &settings) { return settings.n_directions > settings.dim; }

struct Loads {
  void add(const SurfaceNode &node, const ForceSettings &settings) {
    const Vector arm = Vector(node.point) - Vector(is_revolved(settings) ? Coordinates{} : settings.moment_centre);
    const Vector gauge = Vector(node.force) - settings.reference_pressure.value_or(0) * Vector(node.normal);
    force += node.area * Vector(node.force);
    viscous_force += node.area * Vector(node.viscous_force);
    moment += node.area * cross(arm, Vector(node.force));
    gauge_force += node.area * gauge;
    gauge_moment += node.area * cross(arm, gauge);
    heat += node.area * node.heat;
  }

  /// Round the axis, all cancels that is not along it.
  void revolve() {
    for (Vector *load : {&force, &viscous_force, &moment, &gauge_force, &gauge_moment}) (*load)[1] = (*load)[2] = 0;
  }

  std::vector<std::pair<std::string, double>> columns(const ForceSettings &settings) const {
    const int dim = settings.dim;
    std::vector<std::pair<std::string, double>> all;
    const auto add_vector = [&](const std::string &name, const Vector &vector, int first, int end) {
      for (int d = first; d < end; ++d) all.emplace_back(name + "_" + "xyz"[d], vector[d]);
    };
    add_vector("F", force, 0, dim);
    add_vector("viscous_F", viscous_force, 0, dim);
    add_vector("M", moment, dim == 2 ? 2 : 0, 3);
    if (is_revolved(settings)) add_vector("M", moment, 0, 1);
    all.emplace_back("heat", heat);
    if (settings.reference_force == 0) return all;
    all.emplace_back("C_D", dot(gauge_force, Vector(settings.drag_direction)) / settings.reference_force);
    all.emplace_back("C_L", dot(gauge_force, Vector(settings.lift_direction)) / settings.reference_force);
    if (!settings.reference_pressure) return all;
    const Vector coefficient = 1 / (settings.reference_force * settings.reference_length) * gauge_moment;
    if (dim == 2) all.emplace_back("C_M", coefficient[is_revolved(settings) ? 0 : 2]);
    if (dim == 3) add_vector("C_M", coefficient, 0, 3);
    return all;
  }

  Vector force = Vector::zero(), viscous_force = Vector::zero(), moment = Vector::zero();
  /// With the reference pressure taken off.
  Vector gauge_force = Vector::zero(), gauge_moment = Vector::zero();
  double heat = 0;
};

std::size_t n_groups(const ForceSettings &settings) {
  return settings.boundaries.size() > 1 ? 1 + settings.boundaries.size() : 1;
}

bool is_in_group(const SurfaceNode &node, std::size_t group, const ForceSettings &settings) {
  return group == 0 || node.boundary == settings.boundaries[group - 1];
}

}  // namespace

std::vector<std::string> force_names(const ForceSettings &settings) {
  std::vector<std::string> names;
  for (std::size_t group = 0; group < n_groups(settings); ++group)
    for (const auto &[name, value] : Loads().columns(settings))
      names.push_back(group == 0 ? name : name + " on " + settings.names[group - 1]);
  return names;
}

std::vector<double> forces(const ForceSettings &settings, const std::vector<SurfaceNode> &surface) {
  std::vector<double> row;
  for (std::size_t group = 0; group < n_groups(settings); ++group) {
    Loads loads;
    for (const SurfaceNode &node : surface)
      if (is_in_group(node, group, settings)) loads.add(node, settings);
    if (is_revolved(settings)) loads.revolve();
    for (const auto &[name, value] : loads.columns(settings)) row.push_back(value);
  }
  return mpi::sum(row);
}

/// The scheme's normals cancel to rounding on a closed surface, and so they do where periodic sides close it.
std::vector<std::string> open_surface(const ForceSettings &settings, const std::vector<SurfaceNode> &surface) {
  for (std::size_t group = 0; group < n_groups(settings); ++group) {
    std::vector<double> sums(4, 0.);
    for (const SurfaceNode &node : surface) {
      if (!is_in_group(node, group, settings)) continue;
      for (int d = 0; d < (is_revolved(settings) ? 1 : 3); ++d) sums[d] += node.area * node.normal[d];
      sums[3] += node.area;
    }
    sums = mpi::sum(sums);
    if (std::hypot(sums[0], sums[1], sums[2]) > by_precision(1e-8, 1e-5) * sums[3])
      return group == 0 ? settings.names : std::vector{settings.names[group - 1]};
  }
  return {};
}

}  // namespace crkfr
