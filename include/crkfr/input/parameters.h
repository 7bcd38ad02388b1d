// Typed access to the settings. Reading a key declares it, so each key is spelt once, beside its
// default, its description and the code that uses it.
#pragma once

#include "crkfr/equations/system.h"
#include "crkfr/formulas/formula.h"
#include "crkfr/input/features.h"
#include "crkfr/input/parameter_file.h"
#include "crkfr/support/failure.h"

#include <deque>
#include <optional>

namespace crkfr {

struct FormulaSystem;
class FormulaLaw;

/// A key that has been read, with the value that it took.
struct Resolved {
  std::string section;
  Key key;
  std::string value;
  std::string where;
  /// The value as numbers, where it has any. Checkpoints compare these, and the text otherwise.
  std::vector<double> numbers = {};
};

/// A number by which checkpoints can know a long text.
double checksum_of_text(const std::string &text);
/// Whether a value is empty or `none`.
bool is_none(const std::string &value);
/// Those in a list with commas or spaces between them.
std::vector<std::string> names_in(const std::string &list);
/// The rest of a section's name, if that begins with the prefix in any case of letters.
std::optional<std::string> name_after(const std::string &prefix, const std::string &section);

/// The key with its choices in its description.
Key with_choices(Key key, const std::vector<std::string> &choices);

class Parameters {
 public:
  explicit Parameters(ParameterFile given);

  /// Takes the key's setting or its default.
  Resolved &resolve(const std::string &section, const Key &key);
  /// A key that has been read.
  const Resolved &at(const std::string &section, const std::string &key) const;
  /// The settings that nothing has read.
  std::vector<Setting> unread() const;
  /// A parameter file that repeats the run.
  std::string text(bool annotated) const;

  ParameterFile file;
  Definitions definitions;
  std::deque<Resolved> resolved;
  Features features;
  /// What is odd about the input, but no error.
  std::vector<std::string> warnings;
  /// The variables of coefficients and of a system of formulas, which definitions may therefore use.
  std::vector<std::string> law_variables;
  /// The equations, if they are given as formulas.
  std::shared_ptr<const FormulaSystem> formula_system;
  /// Whether the mesh is a strip, on which a vector or point has one entry.
  bool is_strip = false;
  /// Whether it turns about its x axis. A system is then read as one of three dimensions, but a vector has two entries.
  bool is_axisymmetric = false;
  /// Of the mesh's largest coordinate, once that is known.
  double mesh_size = 0;

 private:
  std::vector<bool> was_read;
};

class Section : public Constants {
 public:
  Section(Parameters &all, std::string section_name) : parameters(all), name(std::move(section_name)) {}

  double number(const Key &key) override;
  std::vector<double> numbers(const Key &key, int count) override;
  std::vector<double> vector(const Key &key, int dim) override;
  std::vector<double> matrix(const Key &key, int size) override;

  Coefficient coefficient(const Key &key, const std::string &variable) override;
  void has_no_effect(const std::string &reason) override { has_no_effect(reason, latest().key.fallback.value_or("")); }
  /// The same for a key whose default is worked out. The value `usual` gets no warning.
  void has_no_effect(const std::string &reason, const std::string &usual);

  /// Empty and `none` give none.
  std::optional<double> optional_number(const Key &key);
  long integer(const Key &key);
  std::optional<long> optional_integer(const Key &key);
  /// A list of any length. `expected` only decides whether spaces separate its entries.
  std::vector<double> list(const Key &key, int expected = 0);
  /// Lists with `;` between them.
  std::vector<std::vector<double>> rows(const Key &key, int expected_length);
  bool flag(const Key &key);
  /// The index of the choice.
  int choice(const Key &key, const std::vector<std::string> &choices);
  /// A list of choices, which have no spaces.
  std::vector<int> choices(const Key &key, const std::vector<std::string> &choices);
  /// With empty text if it is empty or `none`.
  Formula formula(const Key &key);
  /// An input file, relative to the parameter file that names it.
  Path input_path(const Key &key);

  /// The key that was read last.
  Resolved &latest() const { return *latest_key; }
  /// An error about that key.
  Failure error(const std::string &cause) const { return bad_input(latest().where + ": " + cause); }
  /// An error that says that it has the wrong number of entries.
  Failure count_error(std::size_t found, const std::string &wanted) const;
  /// One of its numbers as an integer.
  long whole(double value) const;
  /// Says that the key turns on a feature. Throws if that cannot be used in this case.
  void turn_on(const char *feature) const { parameters.features.turn_on(feature, latest().where); }

  Resolved &read(const Key &key) { return *(latest_key = &parameters.resolve(name, key)); }

  /// What the coefficients point to.
  std::vector<std::shared_ptr<FormulaLaw>> laws;
  /// By key, those of the `Medium`.
  std::map<std::string, Formula> medium;

 private:
  double checked_number(const std::string &text);
  std::vector<double> number_list(const std::string &text, int expected);
  int choose(const std::string &text, const std::vector<std::string> &choices) const;

  Parameters &parameters;
  std::string name;
  Resolved *latest_key = nullptr;
};

}  // namespace crkfr
