// A state as a section gives it: a formula for each primitive variable, of which a gas may give T for rho or p.
#pragma once

#include "crkfr/input/gas_law.h"
#include "crkfr/input/parameters.h"

namespace crkfr {

class StateFormulas {
 public:
  /// The keys of a state, which have no default: the primitive variables, and then the temperature if there is one.
  static std::vector<Key> keys(const Physics &physics, const std::string &description);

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

  /// Nothing may be missing.
  std::shared_ptr<PointFunction> compile(const Definitions &definitions) const;

  /// One for each key. Those that are not given have no text.
  std::vector<Formula> formulas;

 private:
  bool has(int key) const { return !formulas[key].text.empty(); }
  bool is_thermal(int key) const;
  int n_thermal() const;
  int temperature() const { return physics.variables.n_named(); }

  const Physics &physics;
  std::optional<GasLaw> law;
  std::vector<Key> own_keys;
};

}  // namespace crkfr
