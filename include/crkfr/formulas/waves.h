// Travelling waves such as sin(k x − ω t), written so that no sine is left that depends on both place and time.
#pragma once

#include "crkfr/formulas/tree.h"

namespace crkfr {

/// Adds terms with the same values as these roots, by the sine's and the cosine's addition theorems.
std::vector<int> with_waves_apart(Tree &tree, const std::vector<int> &roots);

}  // namespace crkfr
