// Functions of a user's program that see each frame. crkfr/deal.h builds on this.
#pragma once

#include "crkfr/discretisation/discretisation.h"
#include "crkfr/support/files.h"

#include <functional>

namespace crkfr {

struct Frame {
  const Discretisation &space;
  const BatchArray &u;
  double time;
  std::size_t number;
  const Path &folder;
};

/// All ranks call them together, in the order in which they were added.
std::vector<std::function<void(const Frame &)>> &frame_observers();

}  // namespace crkfr
