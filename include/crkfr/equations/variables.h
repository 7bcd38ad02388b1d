// The variables of a system, for the code that knows no system.
#pragma once

#include "crkfr/equations/system.h"

#include <functional>
#include <map>

namespace crkfr {

/// Where the variables of one fluid lie.
struct FluidPlaces {
  Simd density(const Simd *state) const {
    Simd sum = state[densities[0]];
    for (std::size_t k = 1; k < densities.size(); ++k) sum += state[densities[k]];
    return sum;
  }

  /// Its density, or those of its species.
  std::vector<int> densities;
  int velocity, n_velocities;
  /// The primitive variables have p here, and w has θ.
  int energy;
  std::vector<int> tracers;
};

struct Variables {
  /// A field and the index of its first variable.
  struct Placed : Field {
    int first;
    std::string name() const { return primitive + suffix; }
    int place_of(int component) const { return first + component; }
  };

  Variables(const std::vector<Field> &system_fields, std::vector<std::string> positives, int densities);

  /// A system with species can also tell its variables for another `count` of them.
  template <class System, class... Count>
  static Variables of(Count... count) {
    static_assert(System::n_working == 0 || System::n_given == 0, "A system has working variables or given fields.");
    Variables variables(System::fields(count...), System::positive_names(count...), System::n_densities);
    variables.required.resize(variables.n_named() + System::n_working, false);
    variables.totals = System::totals(count...);
    return variables;
  }

  /// The numbers in a state. The working variables come last, and have no names. As primitive variables they are 0
  /// between steps.
  int size() const { return static_cast<int>(required.size()); }
  int n_named() const { return static_cast<int>(primitive_names.size()); }
  int n_working() const { return size() - n_named(); }
  /// The given fields come last too. They have a primitive name alone.
  int n_conserved() const { return static_cast<int>(conserved_names.size()); }
  int n_given() const { return n_named() - n_conserved(); }
  /// Those of the named variables in a conserved state.
  std::vector<std::string> stored_names() const;
  int n_positives() const { return static_cast<int>(positive_names.size()); }

  /// Null if there is no field of this kind.
  const Placed *first_of(Field::Kind kind) const;

  /// The places of the fractions.
  std::vector<int> tracers() const;
  /// Whether a variable is a fraction, or the density of a species or a phase.
  bool is_composition(int v) const;
  /// None unless the fields begin with densities, a velocity and a pressure.
  std::optional<FluidPlaces> fluid_places() const;

  /// Reflects a conserved state, or a flux, in a plane with the given unit normal.
  void mirror(Simd *state, const Simd *normal, int dim) const;

  /// A size for each conserved variable in its own unit, also where it is 0, as the momentum of a gas at rest is. A
  /// vector then gets the `least_share` of its size at Mach 1 or β = 1.
  void typical_sizes(const Simd *state, Simd *sizes, double least_share) const;

  std::vector<Placed> fields;
  std::vector<std::string> primitive_names, conserved_names;
  /// Which primitive variables have no default, as zero is not admissible.
  std::vector<bool> required;
  /// The quantities that must stay positive. The first `n_densities` are densities.
  std::vector<std::string> positive_names;
  int n_densities;
  std::vector<Total> totals;
  /// The bounds that the scheme keeps on each primitive variable. Most have none.
  std::vector<Range> ranges;
  /// The place of ν̃, which is carried as a fraction is, but has a size of its own.
  std::optional<int> modelled_viscosity;
  /// Of a mixture, R_k. The species are the first variables.
  std::vector<double> gas_constants;
  /// The species' own names, which need not be fit for formulas.
  std::vector<std::string> species;
  /// With a mechanism, the temperatures at which their data end.
  std::vector<double> hottest;
  /// Of a conserved state, if the energy may have any zero: a size of E that does not depend on that.
  std::function<Simd(const Simd *)> size_of_energy;
  /// Names for users' quantities whose values `Physics::measure` gives.
  std::vector<std::string> measured;
  /// Further names for users' quantities, with their formulas.
  std::map<std::string, std::string> derived;
};

}  // namespace crkfr
