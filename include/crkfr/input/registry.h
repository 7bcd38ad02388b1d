// The systems that a program can solve.
#pragma once

#include "crkfr/kernels/physics.h"

namespace crkfr {

/// One system in one dimension. `entry_for<System>()` in crkfr/crkfr.h makes it.
struct SystemEntry {
  std::string name;
  int dim;
  std::string variant_key, variant_advice;
  int variant;
  std::vector<std::string> example;
  Variables (*variables)();
  std::shared_ptr<Physics> (*create)(Constants &);
};

using Registry = std::vector<SystemEntry>;

/// Those of `System = formulas`, which have no `create`.
Registry formula_entries();

/// Each name once.
std::vector<std::string> system_names(const Registry &registry);

}  // namespace crkfr
