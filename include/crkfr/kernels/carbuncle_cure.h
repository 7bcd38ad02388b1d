// With too little damping along a strong shock, its rows drift apart: the carbuncle. The shorter a cell is along the
// shock, the more damping it needs. A long cell should have little, or it prints its pattern on the flow behind.
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/normal.h"

namespace crkfr {

template <int dim>
struct CarbuncleCure {
  /// `strengths` are those of the strongest shock that each direction crosses.
  template <class Metric>
  CarbuncleCure(const Element &element, Metric metric, const std::array<Simd, dim> &strengths) {
    std::array<Simd, dim> inverse_widths;
    for_each_index<dim>([&](auto d) { inverse_widths[d] = inverse_width<d>(element, metric); });
    for (int along = 0; along < dim; ++along) {
      slope_shares[along] = correction_shares[along] = Simd(1.);
      for (int across = 0; across < dim; ++across) {
        if (across == along) continue;
        // The cure sets in between the strengths 1 and 3.
        const Simd uncured = min(1.5 - 0.5 * strengths[across], Simd(1.));
        const Simd length_over_depth = inverse_widths[across] / inverse_widths[along];
        const Simd of_correction = max(min(length_over_depth - 1., Simd(0.5)), Simd(0.));
        slope_shares[along] = min(slope_shares[along], max(uncured, length_over_depth * length_over_depth));
        correction_shares[along] = min(correction_shares[along], max(uncured, of_correction));
      }
    }
  }

  /// By direction, what the subcells keep of their slopes, and of the correction to Rusanov's flux.
  std::array<Simd, dim> slope_shares, correction_shares;

 private:
  /// In proportion to 1/h_d.
  template <int d, class Metric>
  static Simd inverse_width(const Element &element, Metric metric) {
    Simd sum(0.);
    for (int node = 0; node < (Metric::curved ? element.n_nodes : 1); ++node)
      sum += metric.scale(d, node) * metric.scale(d, node) * squared_length(metric.template normal<d>(node));
    return sqrt(sum);
  }
};

}  // namespace crkfr
