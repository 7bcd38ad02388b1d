// Users' formulas, evaluated by muParser.
#pragma once

#include "crkfr/formulas/grid_table.h"
#include "crkfr/numerics/nodes.h"

#include <memory>
#include <string>

namespace crkfr {

constexpr std::size_t max_formula_length = 10000;
constexpr int max_formula_depth = 100, max_definitions = 1000;

struct Formula {
  std::string text;
  /// The start of a message about it: file, line and key.
  std::string where;
};

/// Whether formulas could use this as a name.
bool is_name(const std::string &text);

/// The `name = formula; …` that all formulas may use.
class Definitions {
 public:
  struct Definition {
    std::string name;
    Formula formula;
    std::vector<std::string> uses;
    bool is_constant;
    double value;
  };

  Definitions() = default;
  explicit Definitions(const Formula &list, Tables given_tables = {});

  /// The name must be new.
  void add(const std::string &name, const Formula &formula);

  /// Throws if one uses a name that is none of x, y, z, t, the earlier ones and these.
  void check_names(const std::vector<std::string> &variables) const;
  const Definition *find(const std::string &name) const;

  /// The value of a formula without variables.
  double number(const Formula &formula) const;

  std::vector<Definition> all;
  Tables tables;
};

/// Several formulas in x, y, z, t and further variables, with the definitions that they need.
/// Definitions are evaluated once for all formulas, and not at all while they stay the same.
class Formulas {
 public:
  Formulas(const Definitions &definitions, const std::vector<Formula> &formulas,
           const std::vector<std::string> &variables = {});
  ~Formulas();
  Formulas(const Formulas &) = delete;
  Formulas &operator=(const Formulas &) = delete;

  void evaluate(const Coordinates &point, double time, const double *variables, double *values);
  /// The same for each lane.
  void evaluate(const Simd *point, double time, const Simd *variables, Simd *values);

  /// The same for several nodes, which is faster.
  void evaluate(ConstNodes points, double time, ConstNodes variables, Nodes values);

  /// What formulas depend on: a sum of these.
  enum Dependence : unsigned { on_place = 1, on_time = 2, on_variables = 4 };
  unsigned dependence() const;
  unsigned dependence(int formula) const;
  /// Whether any formula reads the variable of this index.
  bool uses_variable(int index) const;

 private:
  struct Program;
  std::unique_ptr<Program> program;
};

}  // namespace crkfr
