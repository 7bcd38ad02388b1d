#include <gtest/gtest.h>

#include "crkfr/mesh/surface_distance.h"

#include <cmath>
#include <random>

namespace crkfr {
namespace {

/// The unit circle, or the unit sphere from pole to pole.
std::vector<Coordinates> round_faces(const Element &element) {
  constexpr int n_round = 16;
  const int n_bands = element.dim == 3 ? n_round / 2 : 1;
  std::vector<Coordinates> nodes;
  for (int face = 0; face < n_round * n_bands; ++face)
    for (int k = 0; k < element.n_face_nodes; ++k) {
      const int band = face / n_round;
      const double turn = 2 * M_PI * (face % n_round + element.line.points[k % element.n]) / n_round,
                   slant = element.dim == 3 ? M_PI * (band + element.line.points[k / element.n]) / n_bands : M_PI / 2;
      nodes.push_back(
          {std::sin(slant) * std::cos(turn), std::sin(slant) * std::sin(turn), element.dim == 3 ? std::cos(slant) : 0});
    }
  return nodes;
}

TEST(SurfaceDistance, ItIsThatToTheCurvedFacesFromNearAndFar) {
  std::mt19937 generator(1);  // NOLINT(cert-msc32-c, cert-msc51-cpp)
  std::normal_distribution<double> normal;
  for (const int dim : {2, 3}) {
    const Element element(dim, 6);
    SurfaceDistance distance(element, round_faces(element));
    for (int trial = 0; trial < 300; ++trial) {
      const Vec<double, 3> direction = {{normal(generator), normal(generator), dim == 3 ? normal(generator) : 0}};
      const double gap = std::pow(10., trial % 9 - 6);
      EXPECT_NEAR(distance(((1 + gap) / std::sqrt(dot(direction, direction)) * direction).entries), gap,
                  1e-9 + 1e-4 * gap);
    }
  }
}

}  // namespace
}  // namespace crkfr
