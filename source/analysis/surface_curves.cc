#include "crkfr/analysis/surface_curves.h"

namespace crkfr {
namespace {

double distance(const SurfaceNode &a, const SurfaceNode &b) {
  return std::hypot(a.point[0] - b.point[0], a.point[1] - b.point[1]);
}

using Face = std::vector<SurfaceNode>;

bool follows(const Face &face, const Face &before) {
  return distance(face.front(), before.back()) < 1e-6 * distance(face.front(), face.back());
}

}  // namespace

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

}  // namespace crkfr
