// A system of equations that a parameter file gives as formulas.
#pragma once

#include "crkfr/equations/variables.h"
#include "crkfr/formula_systems/scope.h"

namespace crkfr {

/// The keys of the section `System`. One that is not set has no text.
struct SystemText {
  Formula conserved, primitive, given, to_primitive, to_conserved, flux, two_point_flux, product, velocity, wave_speed,
      positive, indicator, damped, entropy, entropy_flux, diffusive_flux;
};

/// All is in terms of the conserved variables, but `to_conserved`. A list is empty if its key is not set.
struct FormulaSystem {
  /// Throws on a mistake in the text.
  FormulaSystem(SystemText keys, const Definitions &definitions, int dimension);

  Variables variables() const { return {fields, positive_names, n_densities}; }
  int size() const { return static_cast<int>(to_primitive.size()); }
  int n_evolved() const { return static_cast<int>(flux.size()); }
  /// The name of the volume flux that the text gives, or of the central one.
  std::string flux_name() const;

  const SystemText text;
  const int dim;
  /// Working with the terms adds further ones, which changes none.
  mutable Algebra algebra;
  std::vector<Field> fields;
  std::vector<Formula> given;
  std::vector<std::string> positive_names;
  int n_densities = 0;
  /// The names and values of the inputs that are definitions, by their index.
  std::map<int, std::pair<std::string, double>> constants;

  TermList to_primitive, to_conserved, flux, central_flux, two_point_flux, product, damped, positives;
  /// The quantities whose gradients it takes are as many as the conserved variables.
  TermList diffusive_flux, diffused;
  /// Each has one term. `flow_speed` is v·n, with its sign.
  TermList flow_speed, wave_speed, indicator, entropy, entropy_flux;
};

}  // namespace crkfr
