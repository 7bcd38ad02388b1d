#include "crkfr/subcells/kinks.h"

namespace crkfr {

CRKFR_KERNEL Kinks kinks_of(const SubcellGrid &grid, ConstNodes quantity) {
  Kinks kinks;
  Simd anywhere(0.);
  for (int d = 0; d < grid.dim; ++d) {
    std::array<Simd, 2> near_faces = {Simd(0.), Simd(0.)};
    for (int chunk = 0; chunk < grid.n_chunks; ++chunk) {
      const Mask is_first = grid.is_first[d][chunk], is_last = grid.is_last[d][chunk];
      const Simd own = *quantity[chunk], per_own = 1. / own;
      // Where two subcells are all there is, the one beyond the face is taken to be like the own.
      const Simd ratio = select(is_first, Simd(1.), grid.previous[d](quantity, chunk)[0] * per_own) *
                         select(is_last, Simd(1.), grid.next[d](quantity, chunk)[0] * per_own);
      const Mask counts = (grid.m == 2 ? grid.is_real[chunk] : !(is_first | is_last)) & (own != Simd(0.));
      const Simd kink = select(counts, 0.5 * abs(ratio - 1.) / (abs(ratio) + 1.), Simd(0.));
      anywhere = max(anywhere, kink);
      for (int side = 0; side < 2; ++side)
        near_faces[side] = max(near_faces[side], select(grid.is_near[2 * d + side][chunk], kink, Simd(0.)));
    }
    for (int side = 0; side < 2; ++side) kinks.near_faces[2 * d + side] = largest(near_faces[side]);
  }
  kinks.anywhere = largest(anywhere);
  return kinks;
}

}  // namespace crkfr
