// Where the finite volumes of a gas need more damping than their face flux and their slopes give.
//
// With too little along a strong shock, the rows behind it drift apart: the carbuncle. So where the pressure jumps
// along a subface, its flux is Rusanov's.
//
// A sharp shock that stands still clings to the lines of the mesh, and sheds vorticity at each step between them. At a
// nose the boundary layer amplifies that, and its heat is then off by tens of per cent. So in a run with a wall that
// holds the gas, a shock into which the gas runs is of first order, and smooth on the scale of the subcells.
#pragma once

#include "crkfr/subcells/geometry.h"
#include "crkfr/terms/gravity.h"

#include <numeric>

namespace crkfr {

struct Profile;

class ShockDamping {
 public:
  explicit ShockDamping(const Discretisation &space);

  /// Sets the profile's `damping` and `steepness`, given the differences from each subcell to the next.
  void find(const std::array<NodeArray, 3> &differences, Profile &profile) const;

  /// Whether a steepness may be below 1.
  bool flattens = false;

 private:
  Simd pressure_scale(const Profile &profile, int chunk) const;
  Simd density(const Simd *w) const { return std::accumulate(w + gas.first + 1, w + gas.velocity, w[gas.first]); }
  Simd standing_share(const Profile &profile, ConstNodes differences, int d, int chunk) const;
  Simd before(ConstNodes differences, int d, int chunk, int v) const {
    return select(grid.is_first[d][chunk], Simd(0.), grid.previous[d](differences, chunk)[v]);
  }

  const Physics &physics;
  const SubcellGrid &grid;
  /// Rusanov's flux needs none.
  bool is_needed = false;
  GasPlaces gas = {};
};

}  // namespace crkfr
