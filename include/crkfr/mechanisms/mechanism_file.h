// Reads a mechanism from Cantera's YAML format.
#pragma once

#include "crkfr/mechanisms/mechanism.h"
#include "crkfr/support/files.h"

#include <functional>

namespace crkfr {

/// The work at a node grows as the cube of the species.
constexpr int max_mechanism_species = 200, max_mechanism_reactions = 3000;

struct MechanismRequest {
  Path path;
  /// Empty for the file's first.
  std::string phase;
  /// What is not needed is not read, and so not refused. With transport, each species has its `molecule`.
  bool with_reactions = true, with_transport = false;
  /// Gives the bytes of a file: this one, or one that it refers to.
  std::function<std::string(const Path &)> read;
};

/// Throws bad input, with the file and the line, on a mistake and on all that it cannot follow.
Mechanism read_mechanism(const MechanismRequest &request);

}  // namespace crkfr
