// Limited slopes, per subcell.
#pragma once

#include "crkfr/subcells/composition.h"
#include "crkfr/subcells/geometry.h"

namespace crkfr {

/// The monotonised central slope (van Leer, 1977), given the centred one. It is at most `steepest` times either
/// difference, so with 1 it is the least of them.
template <class T>
T limited_slope(const T &before, const T &after, const T &centred, double steepest = 2) {
  return max(min(centred, steepest * min(before, after)), min(max(centred, steepest * max(before, after)), T(0.)));
}

/// A vector is limited in two parts, along the direction and across it. So turning the mesh turns the result.
class SlopeLimiter {
 public:
  SlopeLimiter(const Physics &physics, bool curved);

  /// For one chunk, from the differences on its two sides. `reach` is the subcell's width over the distance to the
  /// value after it, which lies along the normal times the `sense`.
  void operator()(const Simd *centre, const Simd *before, const Simd *after, const Simd &reach, const Simd *unit_normal,
                  double sense, Simd *slopes) const {
    for (const int v : scalars)
      slopes[v] = limited_slope(before[v], after[v], 0.5 * (before[v] + reach * after[v]), steepest);
    for (const int v : pairs) limit<2>(before + v, after + v, reach, unit_normal, slopes + v);
    for (const int v : triples) limit<3>(before + v, after + v, reach, unit_normal, slopes + v);
    if (composition) composition->adjust(centre, before, after, reach, unit_normal, sense, slopes);
  }

  /// For slopes that are a neighbour's.
  void keep_in_bounds(const Simd *centre, const Mask &where, Simd *slopes) const {
    if (composition) composition->keep_in_bounds(centre, where, slopes);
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
  void limit(const Simd *before, const Simd *after, const Simd &reach, const Simd *unit_normal, Simd *slopes) const {
    const Vec<Simd, m> &n = *as_vectors<m>(unit_normal);
    const Simd a_n = dot(*as_vectors<m>(before), n), b_n = dot(*as_vectors<m>(after), n);
    const Vec<Simd, m> a = *as_vectors<m>(before) - a_n * n, b = *as_vectors<m>(after) - b_n * n;
    const Vec<Simd, m> centred = mean(a, reach * b);
    const Simd square = dot(centred, centred), most = steepest * max(min(dot(a, centred), dot(b, centred)), Simd(0.));
    *as_vectors<m>(slopes) = limited_slope(a_n, b_n, mean(a_n, reach * b_n), steepest) * n +
                             select(most < square, most / square, Simd(1.)) * centred;
  }

  /// The places of the variables that are limited one by one, and of the vectors of two and of three components.
  std::vector<int> scalars, pairs, triples;
  std::vector<int> positives;
  /// Steep slopes can converge to a wrong weak solution where the flux is not convex (Kurganov, Petrova and Popov,
  /// 2007).
  double steepest;
  std::optional<CompositionSlopes> composition;
};

/// The variables that must take no slopes where a subcell is split: limited one by one, they would disturb a lake or an
/// interface.
std::vector<bool> stay_flat(const Physics &physics);

/// Not limited: central differences along d, and one-sided ones at the ends.
void central_slopes(const SubcellGrid &grid, int d, ConstNodes values, Nodes slopes);

/// From those slopes, by direction of space and then by value. `slopes` is room, which is left with the last
/// direction's.
void find_gradients(const SubcellGrid &grid, const SubcellGeometry &geometry, ConstNodes values, Nodes slopes,
                    Nodes gradients);
/// Adds one direction's part.
void add_to_gradients(const SubcellGeometry &geometry, int dim, int d, ConstNodes slopes, Nodes gradients);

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
