#include "crkfr/analysis/surface_values.h"

#include "crkfr/analysis/surface_curves.h"

namespace crkfr {
namespace {

using Vector = Vec<double, 3>;

template <class T>
void append(std::vector<T> &list, const std::vector<T> &more) {
  list.insert(list.end(), more.begin(), more.end());
}

}  // namespace

std::vector<std::string> coefficient_names(const ForceSettings &settings) {
  if (!settings.reference_pressure) return {};
  return {"C_p", "C_f", "y_plus"};
}

std::vector<double> coefficients(const ForceSettings &settings, const SurfaceNode &node) {
  if (!settings.reference_pressure) return {};
  const Vector shear = node.shear_stress();
  const double stress = std::sqrt(dot(shear, shear)), sign = dot(shear, Vector(settings.drag_direction)) < 0 ? -1 : 1;
  return {(node.pressure - *settings.reference_pressure) / settings.dynamic_pressure,
          sign * stress / settings.dynamic_pressure,
          node.viscosity > 0 ? node.first_distance * std::sqrt(node.density * stress) / node.viscosity : 0};
}

std::vector<std::string> surface_columns(const ForceSettings &settings, int dim) {
  using Names = std::vector<std::string>;
  Names names = dim == 2 ? Names{"t", "boundary", "s", "x", "y", "p", "shear_x", "shear_y", "heat"}
                         : Names{"t", "boundary", "area", "x", "y", "z", "p", "shear_x", "shear_y", "shear_z", "heat"};
  if (settings.is_revolved) names.insert(names.end() - 1, "shear_z");
  append(names, coefficient_names(settings));
  return names;
}

std::vector<double> surface_rows(const ForceSettings &settings, const Element &element, double time,
                                 const std::vector<SurfaceNode> &surface) {
  std::vector<double> rows;
  for (std::size_t index = 0; index < settings.boundaries.size(); ++index) {
    std::vector<SurfaceNode> nodes;
    std::copy_if(surface.begin(), surface.end(), std::back_inserter(nodes),
                 [&](const SurfaceNode &node) { return node.boundary == settings.boundaries[index]; });
    if (element.dim == 2) nodes = along_curves(std::move(nodes), element.n);
    double length = 0;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const Coordinates &point = nodes[i].point, shear = nodes[i].shear_stress();
      if (i % element.n > 0) length += std::hypot(point[0] - nodes[i - 1].point[0], point[1] - nodes[i - 1].point[1]);
      append(rows, {time, static_cast<double>(index), element.dim == 2 ? length : nodes[i].area});
      rows.insert(rows.end(), point.begin(), point.begin() + element.dim);
      rows.push_back(nodes[i].pressure);
      rows.insert(rows.end(), shear.begin(), shear.begin() + (settings.is_revolved ? 3 : element.dim));
      rows.push_back(nodes[i].heat);
      append(rows, coefficients(settings, nodes[i]));
    }
  }
  return rows;
}

}  // namespace crkfr
