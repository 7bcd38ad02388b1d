#include "crkfr/levels/grouping.h"

#include <algorithm>
#include <cmath>

namespace crkfr {
namespace {

/// Paces are sorted into so many bins for each factor of 2. A level is as many bins, wherever it begins.
constexpr int bins_per_level = 8, n_bins = bins_per_level * (max_step_level + 1);
/// In steps of one cell: a face between two levels in each short step, and a level's own overhead.
constexpr double seam_cost = 0.4, level_cost = 8;
/// Cells in levels lose the layout in which a neighbour is a whole batch.
constexpr double layout_cost = 1.05;
/// A further level doubles the cycle, so it must save this share.
constexpr double least_saving = 0.02;

/// A cell's bin, and for each face the least bin of the fine cells across it.
struct Bins {
  std::uint8_t own;
  std::array<std::uint8_t, 6> across;
};

/// Lowers a cell's bin until it meets the rules of `Mesh::can_group`. Returns whether anything changed.
bool lower(const Connectivity &links, int cell, std::vector<Bins> &bins) {
  const Bins before = bins[cell];
  Bins &now = bins[cell];
  for (int face = 0; face < links.n_faces; ++face)
    links.for_each_neighbour(cell, face, [&](int neighbour, int its_face) {
      const Link::Kind kind = links.link(cell, face).kind;
      now.own = std::min<int>(now.own, bins[neighbour].own + bins_per_level);
      if (kind == Link::coarse_side) now.across[face] = std::min(now.across[face], bins[neighbour].own);
      if (kind == Link::fine_side) now.own = std::min(now.own, bins[neighbour].across[its_face]);
    });
  return now.own != before.own || now.across != before.across;
}

/// Bin 0 holds the fastest pace.
std::vector<Bins> balanced_bins(const Connectivity &links, const std::vector<double> &paces, double fastest) {
  std::vector<Bins> bins(links.n_own);
  for (int cell = 0; cell < links.n_own; ++cell) {
    // The offset keeps ratios of exactly 2 away from the edge of a bin, where rounding would decide.
    bins[cell].own =
        static_cast<std::uint8_t>(std::min(bins_per_level * std::log2(fastest / paces[cell]) + 0.1, n_bins - 1.));
    bins[cell].across.fill(n_bins);
  }
  for (bool changed = true; mpi::any(changed);) {
    links.share(bins);
    changed = false;
    for (int cell = 0; cell < links.n_own; ++cell) changed = lower(links, cell, bins) || changed;
    for (int cell = links.n_own - 1; cell >= 0 && changed; --cell) lower(links, cell, bins);
  }
  return bins;
}

/// How the bins are cut into levels. A shift moves all cuts towards the fast cells, for a shorter step.
struct Cuts {
  int level_of(int bin) const { return std::min((bin + shift) / bins_per_level, top_level); }

  double cost(const std::vector<double> &counts) const {
    double pace = 0, work = 0;
    for (int bin = 0; bin < n_bins; ++bin) {
      if (counts[bin] == 0) continue;
      pace = std::max(pace, std::exp2(level_of(bin) - static_cast<double>(bin) / bins_per_level));
      work += std::ldexp(counts[bin], -level_of(bin));
    }
    return pace * (work + level_cost * (2 - std::ldexp(1., -top_level)));
  }

  int shift, top_level;
};

Cuts best_cuts(const std::vector<double> &counts, int most_levels) {
  Cuts best = {0, 0};
  for (int top_level = 1; top_level < most_levels; ++top_level) {
    Cuts of_depth = {0, top_level};
    for (int shift = 1; shift < bins_per_level; ++shift)
      if (Cuts{shift, top_level}.cost(counts) < of_depth.cost(counts)) of_depth.shift = shift;
    if (of_depth.cost(counts) < (1 - least_saving) * best.cost(counts)) best = of_depth;
  }
  return best;
}

/// `levels` are those of the own cells and the ghosts.
Grouping assess(const Connectivity &links, std::vector<int> levels, const std::vector<double> &paces) {
  double pace = 0, top_level = 0, cell_steps = 0, seams = 0;
  for (int cell = 0; cell < links.n_own; ++cell) {
    const double stride = 1 << levels[cell];
    pace = std::max(pace, stride * paces[cell]);
    top_level = std::max<double>(top_level, levels[cell]);
    cell_steps += 1 / stride;
    for (int face = 0; face < links.n_faces; ++face)
      links.for_each_neighbour(cell, face,
                               [&](int neighbour, int) { seams += levels[neighbour] > levels[cell] ? 1 / stride : 0; });
  }
  mpi::reduce({&pace, &top_level}, {&cell_steps, &seams});
  levels.resize(links.n_own);
  const double work =
      (top_level > 0 ? layout_cost : 1) * cell_steps + seam_cost * seams + level_cost * (2 - std::exp2(-top_level));
  return {std::move(levels), static_cast<int>(top_level), pace, work};
}

}  // namespace

Grouping best_grouping(const Mesh &mesh, const std::vector<double> &paces, int most_levels) {
  const Connectivity &links = mesh.connectivity();
  const Grouping plain = one_level(mesh, paces);
  const std::vector<Bins> bins = balanced_bins(links, paces, plain.pace);
  std::vector<double> counts(n_bins, 0.);
  for (int cell = 0; cell < links.n_own; ++cell) ++counts[bins[cell].own];
  const Cuts cuts = best_cuts(mpi::sum(counts), most_levels);

  std::vector<int> levels(bins.size());
  std::transform(bins.begin(), bins.end(), levels.begin(),
                 [&](const Bins &of_cell) { return cuts.level_of(of_cell.own); });
  const Grouping best = assess(links, std::move(levels), paces);
  return best.cost() < plain.cost() ? best : plain;
}

Grouping present_grouping(const Mesh &mesh, const std::vector<double> &paces) {
  std::vector<int> levels(mesh.connectivity().cells.size());
  for (int cell = 0; cell < static_cast<int>(levels.size()); ++cell) levels[cell] = mesh.step_level(cell);
  return assess(mesh.connectivity(), std::move(levels), paces);
}

Grouping one_level(const Mesh &mesh, const std::vector<double> &paces) {
  const double fastest = mpi::max(paces.empty() ? 0 : *std::max_element(paces.begin(), paces.end()));
  return {std::vector<int>(paces.size(), 0), 0, fastest, static_cast<double>(mesh.n_cells()) + level_cost};
}

}  // namespace crkfr
