// Three random fields of mean 0 and variance 1 that are independent of each other: sums of eddies of random sign and
// place (Jarrin, Benhamadouche, Laurence and Prosser, 2006). They follow from a seed, the point and the time alone.
//
// An eddy is a cosine's half wave of radius σ along each axis and in time. There is one in each box of edge σ, and
// twice in the time σ/U a new generation peaks. The radii are powers of 2, and a size between two of them mixes both.
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/vec.h"

namespace crkfr {

/// At one point. It remembers the generations that are passing.
class EddyField {
 public:
  using Vector = Vec<double, 3>;

  EddyField(const Coordinates &place, int dimension, double random_seed)
      : point(place), dim(dimension), seed(random_seed) {}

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

  Coordinates point;
  int dim;
  double seed;
  std::array<std::array<Generation, n_passing>, 2> passing;
};

}  // namespace crkfr
