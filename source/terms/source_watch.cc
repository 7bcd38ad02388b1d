#include "crkfr/terms/source_watch.h"

#include "crkfr/terms/linearised_source.h"

#include <numeric>

namespace crkfr {
namespace {

/// A source near the limit of stability changes by more than its size within a step, and one that meets a floor by all
/// of it. So a cell in which it changes by less than this share needs no closer look.
constexpr double smooth_change = 0.25;
/// A source that keeps less of itself has switched off.
constexpr double share_left = 0.25;
/// Of a variable's size: how far a step may carry it past a floor, and a change that is not worth a look.
constexpr double most_overshoot = 1e-2, negligible_change = by_precision(1e-9, 1e-6);

class SourceWatch final : public StageTerm {
 public:
  SourceWatch(NodalSource &given, const Discretisation &discretisation)
      : space(discretisation),
        source(given),
        linearised(space, false, {&given}),
        tableau(*space.settings.tableau),
        limit(most_stiffness(tableau)),
        first(space.new_batch()),
        moved(first),
        before(space.element.n_nodes, static_cast<int>(space.physics.variables.positive_names.size())),
        after(before),
        sizes(space.n_variables) {}

  void add(const Stage &stage, Prediction &result) override {
    if (!source.acts_on(stage.batch)) return;
    if (stage.index == 0) {
      copy(source.values(), first);
      start = stage;
    } else if (stage.index == tableau.n_stages() - 1 &&
               !is_followed((stage.time - start.time) / tableau.c(stage.index))) {
      result.converged = false;
    }
  }

 private:
  bool is_followed(double dt) {
    const Mask is_rough = rough_cells();
    if (!any(is_rough) || !any(is_rough & (dt * relative_change() > Simd(negligible_change)))) return true;
    if (any(is_rough & (overshoot(dt) > Simd(most_overshoot)))) return false;
    return !(dt * linearised.fastest_rate(start.batch, start.time, start.state, limit / dt) > limit);
  }

  Mask rough_cells() const {
    const ConstNodes last = source.values();
    Mask is_rough = !all_lanes();
    for (int v = 0; v < last.width(); ++v) {
      Simd change(0.), size(0.);
      for (int node = 0; node < last.n_nodes(); ++node) {
        change = max(change, abs(last[node][v] - first[node][v]));
        size = max(size, abs(first[node][v]));
      }
      is_rough = is_rough | (change > smooth_change * size);
    }
    return is_rough;
  }

  /// The source's largest change, over the size of its variable.
  Simd relative_change() {
    const ConstNodes last = source.values();
    Simd most(0.);
    for (int node = 0; node < last.n_nodes(); ++node) {
      space.physics.variables.typical_sizes(start.state[node], sizes.data(), 1);
      for (int v = 0; v < last.width(); ++v)
        most = max(most, select(sizes[v] > Simd(0.), abs(last[node][v] - first[node][v]) / sizes[v], Simd(0.)));
    }
    return most;
  }

  /// Where the source has switched off, the share of a density or pressure that depends on when it did.
  Simd overshoot(double dt) {
    const ConstNodes last = source.values();
    for (int node = 0; node < last.n_nodes(); ++node) {
      Mask is_cut = !all_lanes();
      for (int v = 0; v < last.width(); ++v)
        is_cut = is_cut | (last[node][v] * first[node][v] < share_left * first[node][v] * first[node][v]);
      for (int v = 0; v < last.width(); ++v)
        moved[node][v] = start.state[node][v] + select(is_cut, dt * (last[node][v] - first[node][v]), Simd(0.));
    }
    space.physics.positives(start.state, before);
    space.physics.positives(moved, after);
    Simd most(0.);
    for_each_entry(before.view(),
                   [&](int node, int i) { most = max(most, abs(after[node][i] / before[node][i] - 1.)); });
    return most;
  }

  const Discretisation &space;
  NodalSource &source;
  LinearisedSource linearised;
  const Tableau &tableau;
  double limit;
  Stage start = {};
  NodeArray first, moved, before, after;
  SimdArray sizes;
};

}  // namespace

double most_stiffness(const Tableau &tableau) {
  // An unstable source speeds the flow up until the step has shrunk to the limit itself, and there it stays.
  constexpr double margin = 0.95;
  for (int hundredths = 1;; ++hundredths) {
    const double z = 0.01 * hundredths;
    std::vector<double> stages = {1};
    for (const std::vector<double> &row : tableau.a)
      stages.push_back(1 - z * std::inner_product(row.begin(), row.end(), stages.begin(), 0.));
    if (std::abs(stages.back()) >= 1) return margin * z;
  }
}

std::unique_ptr<StageTerm> watch_over(NodalSource &source, const Discretisation &space) {
  return std::make_unique<SourceWatch>(source, space);
}

}  // namespace crkfr
