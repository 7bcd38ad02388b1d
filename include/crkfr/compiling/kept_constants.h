// The constants of a system that is compiled later than its keys are read.
#pragma once

#include "crkfr/equations/system.h"

#include <map>

namespace crkfr {

/// By the names of their keys.
class KeptConstants final : public Constants {
 public:
  double number(const Key &key) override { return lists.at(key.name).at(0); }
  std::vector<double> numbers(const Key &key, int) override { return lists.at(key.name); }
  std::vector<double> matrix(const Key &key, int) override { return lists.at(key.name); }
  Coefficient coefficient(const Key &key, const std::string &) override { return coefficients.at(key.name); }

  std::map<std::string, std::vector<double>> lists;
  std::map<std::string, Coefficient> coefficients;
};

/// Reads keys for a stand-in of such a system, and keeps their values. If the stand-in has another number of species,
/// its lists and matrices are read at the system's size.
class ConstantsKeeper final : public Constants {
 public:
  ConstantsKeeper(Constants &input, KeptConstants &target, int species = 0)
      : kept(target), given(input), n_species(species) {}

  double number(const Key &key) override { return keep(key, {given.number(key)})[0]; }
  std::vector<double> vector(const Key &key, int dim) override { return keep(key, given.vector(key, dim)); }
  std::vector<double> numbers(const Key &key, int count) override {
    return cut(keep(key, given.numbers(key, n_species > 0 ? n_species : count)), count);
  }
  std::vector<double> matrix(const Key &key, int size) override {
    std::vector<double> entries = keep(key, given.matrix(key, n_species > 0 ? n_species : size));
    // The stand-in must see whether any entry is above 0.
    std::sort(entries.rbegin(), entries.rend());
    return cut(entries, size * size);
  }
  Coefficient coefficient(const Key &key, const std::string &variable) override {
    return kept.coefficients[key.name] = given.coefficient(key, variable);
  }
  void has_no_effect(const std::string &reason) override { given.has_no_effect(reason); }

 private:
  const std::vector<double> &keep(const Key &key, std::vector<double> values) {
    return kept.lists[key.name] = std::move(values);
  }
  static std::vector<double> cut(std::vector<double> values, int count) {
    if (!values.empty()) values.resize(count, double(values.back()));
    return values;
  }

  KeptConstants &kept;
  Constants &given;
  int n_species;
};

}  // namespace crkfr
