// Works out some terms of a tree: at a point in double, or on the lanes of one node or several.
#pragma once

#include "crkfr/formulas/tree.h"
#include "crkfr/numerics/compiled_formula.h"

namespace crkfr {

class Evaluation {
 public:
  /// The terms `given` are handed in, and not worked out. The tree must stay as it is.
  Evaluation(const Tree &formulas, std::vector<int> wanted, const std::vector<int> &given = {});

  void run(double now, const double *point, const double *variables, double *results);
  void run(double now, const Simd *point, const Simd *variables, Simd *results);
  /// With `columns`, it sets only these of the results.
  void run(double now, const ConstNodes &points, const ConstNodes &variables, const ConstNodes &given, Nodes results,
           const std::vector<int> *columns = nullptr);

  /// The body of a `CompiledFormula` that does the same for these columns. It holds none of the user's text or numbers.
  std::string code(const std::vector<int> &columns);
  /// What that needs at the time of the last run. The result stays valid.
  FormulaInput input() const { return {uniform_values.data(), look_up, this}; }

  /// That function, once it is loaded. It serves the runs that name their `columns`.
  CompiledFormula compiled = nullptr;

 private:
  /// So many nodes share the cost of reading the steps. An odd distance spreads the slots over the cache's sets.
  static constexpr int block = 16, slot_size = block + 1;
  /// The result and three arguments, as terms and as slots.
  struct Step {
    decltype(Operation::on_numbers) on_numbers;
    decltype(Operation::on_lanes) on_lanes;
    std::array<int, 4> terms, slots;
  };
  struct Load {
    enum { point, variable, given } source;
    int column, term;
  };
  /// A place in the code at which a term that does not vary is used.
  struct Uniform {
    int term;
    bool is_divisor;
  };

  std::string code_of(const Step &step, std::map<int, std::string> &names);
  std::string name_of(int term, const std::map<int, std::string> &names, bool is_divisor = false);
  static bool look_up(const void *context, int number, const Simd *arguments, Simd &value);
  void set_uniform_values();

  bool varies(int term) const { return (tree[term].dependence & ~TreeNode::on_time) != 0; }
  void forget_misses_not_taken(bool knows_point);
  void broadcast(int term);
  void set_time(double now);
  void on_numbers(const Step &step);
  void on_lanes(int count);
  void lane_by_lane(const Step &step, int count);

  const Tree &tree;
  std::vector<int> roots, slot_of, broadcasts;
  std::vector<Load> loads;
  std::vector<Step> per_time, per_point;
  /// One for each term.
  std::vector<double> numbers;
  SimdArray slots;
  double time = NAN;
  std::vector<Uniform> uniforms;
  SimdArray uniform_values;
  /// The tables and noises in the code.
  std::vector<int> looked_up;
};

}  // namespace crkfr
