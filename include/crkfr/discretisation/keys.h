// A section of the parameter file, as the parts of the scheme that read their own keys see it.
#pragma once

#include "crkfr/discretisation/point_function.h"
#include "crkfr/equations/system.h"
#include "crkfr/support/failure.h"

#include <memory>

namespace crkfr {

/// Reading a key also declares it, for the manual and for messages.
class Keys : public Constants {
 public:
  /// The index of the choice.
  virtual int choice(const Key &key, const std::vector<std::string> &choices) = 0;
  virtual bool flag(const Key &key) = 0;
  /// Whether the key has its default, or `none`. That may be a word in the place of a formula.
  virtual bool has_default(const Key &key) = 0;
  /// One formula in x, y, z, t for each key, or null if all are `none`. Their values must be finite,
  /// and positive where the key's range is `above(0)`. A key with no name gives 0.
  virtual std::shared_ptr<PointFunction> formulas(const std::vector<Key> &keys) = 0;
  /// The same, followed by one formula per direction from a list, unless that has its default.
  virtual std::shared_ptr<PointFunction> formulas_and_vector(const std::vector<Key> &keys, const Key &vector_key) = 0;
  /// Adds a mixture's mass fractions to the values of such formulas, if the section gives a composition.
  virtual bool add_composition(std::shared_ptr<PointFunction> & /*formulas*/) { return false; }
  /// A list of `count` formulas, or null if the key has its default.
  virtual std::shared_ptr<PointFunction> formula_list(const Key &key, int /*count*/) { return formulas({key}); }
  /// A formula in x, y, z, t and a temperature T, which it takes as its state. It is null if it does not use T.
  virtual std::shared_ptr<PointFunction> law_of_temperature(const Key & /*key*/) { return nullptr; }
  /// The primitive variables of the initial condition, or null if it has no formulas for them.
  virtual std::shared_ptr<PointFunction> initial_state() { return nullptr; }
  /// A formula for each primitive variable, which by default is the initial condition's.
  virtual std::shared_ptr<PointFunction> state(const std::string &description) = 0;

  /// Declares the keys of a state that is not needed, for the `reason` of `has_no_effect`.
  virtual void unused_state(const std::string &description, const std::string &reason) = 0;
  /// A formula for each conserved variable, which may use the primitive ones, or null if all are 0.
  virtual std::shared_ptr<PointFunction> rates(const std::string &description) = 0;
  /// Says that the key that was read last turns on a feature of input/features.cc. Throws if that is refused.
  virtual void turn_on(const char *feature) = 0;
  /// An error about the key that was read last.
  virtual Failure error(const std::string &cause) const = 0;
};

/// The whole parameter file.
class Sections {
 public:
  virtual ~Sections() = default;
  virtual Keys &open(const std::string &section) = 0;
};

}  // namespace crkfr
