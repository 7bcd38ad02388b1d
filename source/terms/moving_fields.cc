// Given fields that depend on t. Within a step they follow the polynomial in time through some of their values, which
// the tableau integrates exactly. So each step ends on the formula, also if that jumps.
#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

class MovingFields final : public StageTerm {
 public:
  MovingFields(const Discretisation &discretisation, const Tableau &tableau)
      : space(discretisation),
        points(node_points(space)),
        first(space.physics.variables.n_conserved()),
        in_time(2, std::min(tableau.order, 3)),
        values(in_time.n, space.element.n_nodes, space.physics.variables.n_given()),
        rate(space.element.n_nodes, space.physics.variables.n_given()) {
    std::vector<double> stage_times(tableau.n_stages());
    for (int i = 0; i < tableau.n_stages(); ++i) stage_times[i] = tableau.c(i);
    slopes = interpolation_matrix(in_time.line.points, stage_times) * in_time.derivative;
  }

  bool has_unblended_part() const override { return true; }
  void begin_sweep(const Stages &sweep_stages) override { stages = sweep_stages; }

  void add(const Stage &stage, Prediction &result) override {
    for (int j = 0; j < slopes.columns && stage.index == 0; ++j)
      for (int node = 0; node < space.element.n_nodes; ++node)
        space.problem.given->evaluate(points[stage.batch][node], stages.time + in_time.line.points[j] * stages.dt,
                                      nullptr, values[j][node]);
    fill(rate, Simd(0.));
    for (int j = 1; j < slopes.columns; ++j) {
      const Simd weight(slopes(stage.index, j) / stages.dt);
      for_each_entry(rate,
                     [&](int node, int v) { rate[node][v] += weight * (values[j][node][v] - values[0][node][v]); });
    }
    accumulate(stage.rate.columns(first, rate.view().width()), Simd(1.), rate);
    if (!result.unblended.empty())
      accumulate(result.unblended.columns(first, rate.view().width()), Simd(stage.weight), rate);
  }

 private:
  const Discretisation &space;
  BatchArray points;
  int first;
  /// Its line is the step.
  Element in_time;
  /// From the values at those to the slopes at the stages.
  Matrix slopes;
  BatchArray values;
  NodeArray rate;
  Stages stages = {};
};

void join_moving_fields(Terms &terms) {
  if (const auto &given = terms.space.problem.given; given && given->uses_time && terms.purpose == Terms::Purpose::step)
    terms.add(std::make_unique<MovingFields>(terms.space, terms.tableau));
}

const TermRegistration<PlainTerm<join_moving_fields>> registration("moving fields", TermOrder::damping);

}  // namespace
}  // namespace crkfr
