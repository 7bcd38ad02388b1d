// A section whose keys a part of the scheme reads for itself.
#pragma once

#include "crkfr/discretisation/keys.h"
#include "crkfr/discretisation/problem.h"
#include "crkfr/input/state_formulas.h"

namespace crkfr {

class SchemeKeys final : public Keys {
 public:
  /// The formulas that are read join those of `target`. `user` names the section in messages.
  SchemeKeys(Parameters &all, const std::string &section_name, std::string user, Problem &target,
             const StateFormulas &initial_formulas);

  double number(const Key &key) override { return section.number(key); }
  std::vector<double> numbers(const Key &key, int count) override { return section.numbers(key, count); }
  std::vector<double> vector(const Key &key, int dim) override { return section.vector(key, dim); }
  std::vector<double> matrix(const Key &key, int size) override { return section.matrix(key, size); }
  int choice(const Key &key, const std::vector<std::string> &choices) override { return section.choice(key, choices); }
  bool flag(const Key &key) override { return section.flag(key); }
  bool has_default(const Key &key) override;
  std::shared_ptr<PointFunction> formulas(const std::vector<Key> &keys) override;
  std::shared_ptr<PointFunction> formulas_and_vector(const std::vector<Key> &keys, const Key &vector_key) override;
  bool add_composition(std::shared_ptr<PointFunction> &function) override;
  std::shared_ptr<PointFunction> formula_list(const Key &key, int count) override;
  std::shared_ptr<PointFunction> law_of_temperature(const Key &key) override;
  std::shared_ptr<PointFunction> initial_state() override;
  std::shared_ptr<PointFunction> state(const std::string &description) override;
  void unused_state(const std::string &description, const std::string &reason) override;
  std::shared_ptr<PointFunction> rates(const std::string &description) override;
  void has_no_effect(const std::string &reason) override { section.has_no_effect(reason); }
  void turn_on(const char *feature) override { section.turn_on(feature); }
  Failure error(const std::string &cause) const override { return section.error(cause); }

  Section section;

 private:
  /// Adds it to the problem's formulas.
  std::shared_ptr<PointFunction> joined(std::shared_ptr<PointFunction> function);
  /// Of the key that was read last.
  std::vector<Formula> entries(int count) const;
  std::shared_ptr<PointFunction> read_formulas(const std::vector<Key> &keys, const std::vector<Formula> &more);

  Parameters &parameters;
  std::string user_name;
  Problem &problem;
  const StateFormulas &initial;
};

}  // namespace crkfr
