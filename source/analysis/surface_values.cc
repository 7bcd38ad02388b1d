#include "crkfr/analysis/surface_values.h"

namespace crkfr {
namespace {

using Vector = Vec<double, 3>;

double distance(const SurfaceNode &a, const SurfaceNode &b) {
  return std::hypot(a.point[0] - b.point[0], a.point[1] - b.point[1]);
}

using Face = std::vector<SurfaceNode>;

bool follows(const Face &face, const Face &before) {
  return distance(face.front(), before.back()) < 1e-6 * distance(face.front(), face.back());
}

/// Takes faces of n nodes each. A curve runs with the fluid on its left, and a closed one starts at its least x.
std::vector<SurfaceNode> along_curves(std::vector<SurfaceNode> nodes, int n) {
  std::vector<Face> faces;
  for (auto first = nodes.begin(); first != nodes.end(); first += n) {
    Face &face = faces.emplace_back(first, first + n);
    const Coordinates &normal = face[0].normal, &from = face[0].point, &to = face[1].point;
    if (normal[0] * (to[1] - from[1]) < normal[1] * (to[0] - from[0])) std::reverse(face.begin(), face.end());
  }
  std::sort(faces.begin(), faces.end(), [](const Face &a, const Face &b) { return a.front().point < b.front().point; });

  nodes.clear();
  while (!faces.empty()) {
    auto next = std::find_if(faces.begin(), faces.end(), [&](const Face &face) {
      return std::none_of(faces.begin(), faces.end(), [&](const Face &before) { return follows(face, before); });
    });
    for (next = next == faces.end() ? faces.begin() : next; next != faces.end();) {
      const Face face = std::move(*next);
      faces.erase(next);
      nodes.insert(nodes.end(), face.begin(), face.end());
      next = std::find_if(faces.begin(), faces.end(), [&](const Face &candidate) { return follows(candidate, face); });
    }
  }
  return nodes;
}

}  // namespace

std::vector<std::string> coefficient_names(const ForceSettings &settings) {
  if (!settings.reference_pressure) return {};
  return {"C_p", "C_f", "y_plus"};
}

std::vector<double> coefficients(const ForceSettings &settings, const SurfaceNode &node) {
  if (!settings.reference_pressure) return {};
  const double sign = dot(Vector(node.shear_stress()), Vector(settings.drag_direction)) < 0 ? -1 : 1;
  return {(node.pressure - *settings.reference_pressure) / settings.dynamic_pressure,
          sign * node.friction() / settings.dynamic_pressure, node.y_plus()};
}

std::vector<std::string> surface_columns(const ForceSettings &settings) {
  using Names = std::vector<std::string>;
  Names names = settings.dim == 2
                    ? Names{"t", "boundary", "s", "x", "y", "p", "shear_x", "shear_y", "heat"}
                    : Names{"t", "boundary", "area", "x", "y", "z", "p", "shear_x", "shear_y", "shear_z", "heat"};
  if (settings.n_directions > settings.dim) names.insert(names.end() - 1, "shear_z");
  for (const std::string &name : coefficient_names(settings)) names.push_back(name);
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
      if (i % element.n > 0) length += distance(nodes[i], nodes[i - 1]);
      rows.insert(rows.end(), {time, static_cast<double>(index), element.dim == 2 ? length : nodes[i].area});
      rows.insert(rows.end(), point.begin(), point.begin() + element.dim);
      rows.push_back(nodes[i].pressure);
      rows.insert(rows.end(), shear.begin(), shear.begin() + settings.n_directions);
      rows.push_back(nodes[i].heat);
      for (const double value : coefficients(settings, nodes[i])) rows.push_back(value);
    }
  }
  return rows;
}

}  // namespace crkfr
