// The systems that a program can solve.
#pragma once

#include "crkfr/discretisation/problem.h"
#include "crkfr/input/parameters.h"

namespace crkfr {

/// One system in one dimension.
struct SystemEntry {
  std::string name;
  int dim;
  /// What `--parameters` needs.
  std::vector<std::string> example;
  Variables (*variables)();
  /// Reads its keys, given the section `Equations`, and sets the problem's `physics` and `code`. It compiles nothing.
  std::function<void(Parameters &, Section &, Problem &)> read;
};

using SystemEntries = std::vector<SystemEntry>;

/// Those of the program crkfr, from source/systems.cc.
SystemEntries own_systems();

/// Each name once.
std::vector<std::string> system_names(const SystemEntries &entries);

/// Reads the keys of a system for which this class stands in. A `count` is that of its species.
template <class StandIn, class... Count>
void read_system(Section &equations, Problem &problem, Count... count) {
  problem.code = std::make_shared<SystemCode>();
  ConstantsKeeper keeper(equations, problem.code->constants, count...);
  const StandIn stand_in(keeper);
  problem.physics = std::make_shared<Physics>(StandIn::dim, Variables::of<StandIn>(count...));
  describe(stand_in, *problem.physics);
}

}  // namespace crkfr
