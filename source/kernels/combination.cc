#include "crkfr/kernels/combination.h"

namespace crkfr {
namespace {

/// With the number of terms fixed, their factors stay in registers.
template <int n_terms>
CRKFR_KERNEL void combine_fixed(const Combination &combination, int size, Simd *result) {
  if constexpr (n_terms < 2 * max_stages)
    if (combination.size > n_terms) return combine_fixed<n_terms + 1>(combination, size, result);
  Vec<Simd, n_terms> factors;
  std::array<const Simd *, n_terms> arrays;
  CRKFR_UNROLL for (int term = 0; term < n_terms; ++term) {
    factors[term] = combination.factors[term];
    arrays[term] = combination.terms[term].data();
  }
  CRKFR_UNROLL_BY_4 for (int i = 0; i < size; ++i) {
    Simd sum = factors[0] * arrays[0][i];
    CRKFR_UNROLL for (int term = 1; term < n_terms; ++term) sum += factors[term] * arrays[term][i];
    result[i] = sum;
  }
}

}  // namespace

void combine(const Combination &combination, Nodes result) {
  combine_fixed<1>(combination, result.size(), result.data());
}

}  // namespace crkfr
