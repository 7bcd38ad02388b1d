// Works out some terms of a tree: at a point in double, or on the lanes of one node or several.
#pragma once

#include "crkfr/formulas/tree.h"
#include "crkfr/numerics/nodes.h"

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

 private:
  /// So many nodes share the cost of reading the steps. An odd distance spreads the slots over the cache's sets.
  static constexpr int block = 16, slot_size = block + 1;
  /// The result and three arguments, as terms and as slots.
  struct Step {
    Operation operation;
    std::array<int, 4> terms, slots;
  };
  struct Load {
    enum { point, variable, given } source;
    int column, term;
  };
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
};

}  // namespace crkfr
