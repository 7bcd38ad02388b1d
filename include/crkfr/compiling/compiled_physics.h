// A system that is compiled when a run first needs it. Until then it answers only what reading the input asks.
#pragma once

#include "crkfr/compiling/kept_constants.h"
#include "crkfr/kernels/physics.h"

namespace crkfr {

struct SystemSource {
  /// C++ with a class `crkfr::CompiledSystem`.
  std::string text;
  KeptConstants constants;
};

struct SystemToCompile {
  /// It need have no other volume flux than the one named.
  std::function<SystemSource(const std::string &flux)> source;
  std::vector<std::string> flux_names, face_flux_names = {Rusanov::name};
  bool has_product = false, has_source = false;
  DiffusionTraits diffusion;
  double heat_ratio = 0;
  /// Whether the class, which is one of three dimensions, is to turn a plane about its x axis.
  bool is_revolved = false;
};

/// Its `prepare` is collective. The root finds the library in the user's cache or compiles it, and sends it to all.
std::shared_ptr<Physics> compiled_on_demand(int dim, const Variables &variables, SystemToCompile system);

}  // namespace crkfr
