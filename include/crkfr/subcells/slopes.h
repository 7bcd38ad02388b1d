// Limited slopes, per subcell.
#pragma once

#include "crkfr/equations/variables.h"
#include "crkfr/subcells/grid.h"

namespace crkfr {

/// The monotonised central slope (van Leer, 1977), given the centred one.
template <class T>
T limited_slope(const T &before, const T &after, const T &centred) {
  return max(min(centred, 2. * min(before, after)), min(max(centred, 2. * max(before, after)), T(0.)));
}

/// A vector is limited in two parts, along the direction and across it. So turning the mesh turns the result.
class SlopeLimiter {
 public:
  SlopeLimiter(const Variables &variables, bool curved);

  /// For one chunk, from the differences on its two sides. `reach` is the subcell's width over the distance to the
  /// value after it.
  void operator()(const Simd *before, const Simd *after, const Simd &reach, const Simd *unit_normal,
                  Simd *slopes) const {
    for (const int v : scalars) slopes[v] = limited_slope(before[v], after[v], 0.5 * (before[v] + reach * after[v]));
    for (const int v : pairs) limit<2>(before + v, after + v, reach, unit_normal, slopes + v);
    for (const int v : triples) limit<3>(before + v, after + v, reach, unit_normal, slopes + v);
  }

  /// Where the densities and pressures of both edges are, with a margin: an edge of just 0 is common at a start, and
  /// rounding should not decide about it.
  Mask keeps_positive(const Simd *centre, const Simd *slopes) const {
    Mask is_positive = all_lanes();
    for (const int v : positives) is_positive = is_positive & (centre[v] > 0.503 * abs(slopes[v]));
    return is_positive;
  }

 private:
  template <int m>
  static void limit(const Simd *before, const Simd *after, const Simd &reach, const Simd *unit_normal, Simd *slopes) {
    const Vec<Simd, m> &n = *as_vectors<m>(unit_normal);
    const Simd a_n = dot(*as_vectors<m>(before), n), b_n = dot(*as_vectors<m>(after), n);
    const Vec<Simd, m> a = *as_vectors<m>(before) - a_n * n, b = *as_vectors<m>(after) - b_n * n;
    const Vec<Simd, m> centred = mean(a, reach * b);
    const Simd square = dot(centred, centred), most = 2. * max(min(dot(a, centred), dot(b, centred)), Simd(0.));
    *as_vectors<m>(slopes) =
        limited_slope(a_n, b_n, mean(a_n, reach * b_n)) * n + select(most < square, most / square, Simd(1.)) * centred;
  }

  /// The places of the variables that are limited one by one, and of the vectors of two and of three components.
  std::vector<int> scalars, pairs, triples;
  std::vector<int> positives;
};

/// Not limited: central differences along d, and one-sided ones at the ends.
void central_slopes(const SubcellGrid &grid, int d, ConstNodes values, Nodes slopes);

/// Outwards, of a value at the end of a line, whose next two lie `inwards` from it. Where the line levels off, it does
/// so further. A `positive` value stays so, even in a corner.
double end_slope(const double *outer, int inwards, bool is_positive);

/// The values at the centres of the m^dim subcells of one `child`, or of one part of a face. There is a flag for
/// each value of a subcell.
std::vector<double> halved(const std::vector<double> &values, int m, int dim, int child,
                           const std::vector<bool> &positive);
/// The parent's subcell that holds a child's.
int parent_subcell(int m, int dim, int child, int subcell);

}  // namespace crkfr
