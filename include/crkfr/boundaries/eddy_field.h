// Three random fields of mean 0 and variance 1 that are independent of each other: sums of eddies of random sign and
// place (Jarrin, Benhamadouche, Laurence and Prosser, 2006). They follow from a seed, the point and the time alone.
//
// An eddy fills a ball of radius σ, and is a cosine's half wave in time. There is one in each box of edge σ, and
// twice in the time σ/U a new generation peaks. The radii are powers of 2, and a size between two of them mixes both.
//
// Along the boundary an eddy has two halves of opposite sign, so it brings no net flow. One that did would be a
// piston: it would make sound, whose pressure takes away the velocity that a subsonic inflow is to hold.
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/vec.h"

namespace crkfr {

/// At one point. It remembers the generations that are passing.
class EddyField {
 public:
  using Vector = Vec<double, 3>;

  EddyField(const Vector &place, const Vector &unit_normal, int dimension, double random_seed)
      : point(place), normal(unit_normal), dim(dimension), seed(random_seed) {}

  /// `travelled` is U t, in the unit of the point and of σ.
  Vector at(double radius, double travelled);

 private:
  struct Generation {
    int octave = 0;
    double number = NAN;
    Vector sum = Vector::zero();
  };
  static constexpr int n_passing = 4;

  Vector of_octave(int octave, double travelled);
  Vector sum_of_eddies(int octave, double generation) const;

  Vector point, normal;
  int dim;
  double seed;
  std::array<std::array<Generation, n_passing>, 2> passing;
};

}  // namespace crkfr
