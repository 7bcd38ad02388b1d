#include "crkfr/terms/source_watch.h"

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

Mask rough_cells(ConstNodes first, ConstNodes last) {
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

class SourceWatch final : public StageTerm {
 public:
  SourceWatch(NodalSource &given, const Discretisation &space)
      : source(given),
        check(space, {&given}, space.element.n_nodes),
        tableau(*space.settings.tableau),
        first(space.new_batch()) {}

  void add(const Stage &stage, Prediction &result) override {
    if (!source.acts_on(stage.batch)) return;
    if (stage.index == 0) {
      copy(source.values(), first);
      start = stage;
    } else if (stage.index == tableau.n_stages() - 1 &&
               !check.is_followed(start, (stage.time - start.time) / tableau.c(stage.index), first, source.values())) {
      result.converged = false;
    }
  }

 private:
  NodalSource &source;
  SourceCheck check;
  const Tableau &tableau;
  Stage start = {};
  NodeArray first;
};

}  // namespace

SourceCheck::SourceCheck(const Discretisation &discretisation, const std::vector<NodalSource *> &sources, int n_nodes)
    : space(discretisation),
      linearised(space, false, sources),
      limit(sources.empty() ? 0 : most_stiffness(*space.settings.tableau)),
      moved(n_nodes, space.n_variables),
      before(n_nodes, space.physics.variables.n_positives()),
      after(before),
      transported(before),
      sizes(space.n_variables) {}

bool SourceCheck::is_followed(const Stage &start, double dt, ConstNodes first, ConstNodes last,
                              const SubcellPlaces *chunks, ConstNodes carried) {
  const Mask is_rough = rough_cells(first, last);
  if (!any(is_rough) || !any(is_rough & (dt * relative_change(start.state, first, last) > Simd(negligible_change))))
    return true;
  // Subcells keep a depth at its floor by themselves.
  if (!(chunks && space.physics.has_dry_land) &&
      any(is_rough &
          (overshoot(start.state, dt, first, last, carried.empty() ? start.state : carried) > Simd(most_overshoot))))
    return false;
  return !(dt * linearised.fastest_rate(start.batch, start.time, start.state, limit / dt, chunks) > limit);
}

/// The source's largest change, over the size of its variable.
Simd SourceCheck::relative_change(ConstNodes u, ConstNodes first, ConstNodes last) {
  Simd most(0.);
  for (int node = 0; node < last.n_nodes(); ++node) {
    space.physics.variables.typical_sizes(u[node], sizes.data(), 1);
    for (int v = 0; v < last.width(); ++v)
      most = max(most, select(sizes[v] > Simd(0.), abs(last[node][v] - first[node][v]) / sizes[v], Simd(0.)));
  }
  return most;
}

/// Where the source has switched off, the share of a density or pressure that depends on when it did. A shock
/// that passes also switches a source, but changes the state by about as much itself.
Simd SourceCheck::overshoot(ConstNodes u, double dt, ConstNodes first, ConstNodes last, ConstNodes carried) {
  for (int node = 0; node < last.n_nodes(); ++node) {
    Mask is_cut = !all_lanes();
    for (int v = 0; v < last.width(); ++v)
      is_cut = is_cut | (last[node][v] * first[node][v] < share_left * first[node][v] * first[node][v]);
    for (int v = 0; v < last.width(); ++v)
      moved[node][v] = u[node][v] + select(is_cut, dt * (last[node][v] - first[node][v]), Simd(0.));
  }
  space.physics.positives(u, before);
  space.physics.positives(moved, after);
  Simd most(0.);
  space.physics.positives(carried, transported);
  for (int node = 0; node < last.n_nodes(); ++node) {
    Simd by_source(0.), by_flow(0.);
    for (int i = 0; i < before.view().width(); ++i) {
      by_source = max(by_source, abs(after[node][i] / before[node][i] - 1.));
      by_flow = max(by_flow, abs(transported[node][i] / before[node][i] - 1.));
    }
    most = max(most, select(by_source > 4. * by_flow, by_source, Simd(0.)));
  }
  return most;
}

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
