// The quasi-linear form of a gas whose first variables are densities, with v and p after them.
#pragma once

#include "crkfr/equations/system.h"

namespace crkfr {

/// A(w) s along a unit normal. `stiffness` gives ρc², and all variables after p are carried along.
template <int n_densities, int dim, int size, class N>
Vec<Simd, size> wave_term_of_gas(const Vec<Simd, size> &w, const Vec<Simd, size> &s, const N &n,
                                 const Simd &stiffness) {
  constexpr int p = n_densities + dim;
  const Simd expansion = dot(s.template part<dim>(n_densities), n);
  Vec<Simd, size> term = dot(w.template part<dim>(n_densities), n) * s;
  Simd density(0.);
  for_each_place<n_densities>([&](int k) {
    term[k] += w[k] * expansion;
    density += w[k];
  });
  term[p] += stiffness * expansion;
  term.set_part(n_densities, term.template part<dim>(n_densities) + (s[p] / density) * n);
  return term;
}

}  // namespace crkfr
