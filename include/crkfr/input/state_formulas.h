// A state as a section gives it: a formula for each primitive variable, of which a gas may give T for rho or p.
// A mixture may give its composition in the place of its densities, and is then like one gas.
#pragma once

#include "crkfr/input/composition.h"
#include "crkfr/input/gas_law.h"
#include "crkfr/input/parameters.h"

namespace crkfr {

class StateFormulas {
 public:
  /// The keys of a state, which have no default: the primitive variables, the temperature if there is one, and a
  /// mixture's density.
  static std::vector<Key> keys(const Physics &physics, const std::string &description);
  /// With those of a composition.
  static std::vector<Key> all_keys(const Physics &physics, const std::string &description);

  /// Reads these keys. Throws if rho, p and T are all given.
  StateFormulas(Section &section, const Physics &system, const std::vector<Key> &state_keys);

  bool is_empty() const;
  /// Takes what is not given from another state, and writes that into the section's resolved parameters. Of rho, p
  /// and T it takes p first, then T. `user` names the section in messages.
  void fall_back_on(const StateFormulas &other, Section &section, const std::string &user);
  /// Of the variables that may be zero.
  void fill_with_zeros();
  /// A formula that is needed and not given, or null.
  const Formula *missing() const;
  /// What to say after naming that one.
  std::string advice() const;

  /// Nothing may be missing. The function gives the given fields too.
  std::shared_ptr<PointFunction> compile(Parameters &parameters) const;

  /// One for each key. Those that are not given have no text.
  std::vector<Formula> formulas;
  Composition composition;

 private:
  bool has(int key) const { return !formulas[key].text.empty(); }
  /// Whether a mixture's are given. Where they are 0, that may be by default.
  bool has_densities() const;
  bool is_species(int key) const { return key < static_cast<int>(physics.variables.species.size()); }
  void refuse_surplus() const;
  std::shared_ptr<PointFunction> from_composition(Parameters &parameters, std::vector<Formula> given) const;
  bool is_thermal(int key) const;
  int n_thermal() const;
  int temperature() const { return physics.variables.n_conserved(); }
  int density() const { return law && !law->is_mixture() ? law->density : temperature() + 1; }

  const Physics &physics;
  std::optional<GasLaw> law;
  std::vector<Key> own_keys;
};

/// The section `Given`.
std::vector<Formula> given_formulas(Parameters &parameters, const Variables &variables);

/// What is added to a state or its rate. Each is 0 by default.
std::vector<Formula> read_addends(Section &section, const std::vector<std::string> &keys,
                                  const std::string &description);
inline bool is_zero(const Formula &formula) { return formula.text == "0"; }
/// Such formulas may use the primitive variables, and the temperature of a gas.
std::shared_ptr<PointFunction> in_the_state(std::vector<Formula> formulas, const Definitions &definitions,
                                            const Physics &physics, bool with_gradients = false);

/// The definitions, and the given fields as further ones.
Definitions with_given_fields(Parameters &parameters, const Variables &variables);

}  // namespace crkfr
