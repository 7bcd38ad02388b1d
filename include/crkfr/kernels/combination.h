// Σ factor · values: what a stage or a time average adds up.
#pragma once

#include "crkfr/numerics/nodes.h"
#include "crkfr/numerics/tableau.h"

namespace crkfr {

/// All its views have one shape, and nodes that follow each other.
struct Combination {
  void add(const Simd &factor, ConstNodes values) {
    factors[size] = factor;
    terms[size++] = values;
  }

  int size = 0;
  std::array<Simd, 2 * max_stages> factors;
  std::array<ConstNodes, 2 * max_stages> terms;
};

/// The result may be one of the terms.
void combine(const Combination &combination, Nodes result);

}  // namespace crkfr
