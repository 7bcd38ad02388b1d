// The distance to a surface of curved faces. A query costs the logarithm of their number.
#pragma once

#include "crkfr/mesh/box_index.h"
#include "crkfr/numerics/vec.h"

namespace crkfr {

class SurfaceDistance {
 public:
  /// The faces are those of the element, and follow each other with their nodes. There must be one.
  SurfaceDistance(const Element &reference, std::vector<Coordinates> face_nodes);

  double operator()(const Coordinates &point);

 private:
  using Vector = Vec<double, 3>;
  using OnFace = std::array<double, 2>;
  struct Tangents {
    Vector place;
    std::array<Vector, 2> along;
  };

  std::vector<Bounds> bound_faces() const;
  Tangents tangents_at(int face, const OnFace &where) const;
  OnFace step_towards(const Vector &point, const Tangents &from, const OnFace &where) const;
  double to_face(int face, const Vector &point) const;

  const Element &element;
  std::vector<Coordinates> nodes;
  std::vector<Bounds> boxes;
  BoxIndex index;
};

}  // namespace crkfr
