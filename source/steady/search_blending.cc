#include "crkfr/steady/search_blending.h"

namespace crkfr {
namespace {

/// Gentle blending is held after twice these iterations. The steep kind is after these, or once the shocks stand.
constexpr int most_free_iterations = 40;
constexpr double reach_of_standing_shocks = 1e3;
/// The share of a fall that lagging blending puts off in an iteration, and the change below which it has settled.
constexpr double lag = 0.8, settled_change = 0.15;

/// 1 in the cells that blend and in two layers round them, and else 0. Collective.
SimdArray near_shocks(const Discretisation &space, const SimdArray &blending) {
  const Connectivity &links = space.mesh.connectivity();
  std::vector<int> is_near(links.n_own);
  for (int cell = 0; cell < links.n_own; ++cell)
    is_near[cell] = lane(blending[space.batches.place(cell).batch], space.batches.place(cell).lane) > 0 ? 1 : 0;
  for (int layer = 0; layer < 2; ++layer) {
    links.share(is_near);
    const std::vector<int> before = is_near;
    for (int cell = 0; cell < links.n_own; ++cell)
      for (int face = 0; face < links.n_faces; ++face)
        links.for_each_neighbour(cell, face, [&](int other, int) { is_near[cell] |= before[other]; });
  }
  SimdArray flags(blending.size());
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int l = 0; l < lanes; ++l) lane(flags[batch], l) = static_cast<Real>(is_near[space.batches.cell(batch, l)]);
  return flags;
}

/// What a passing front has left in smooth flow must not stay, so it is kept only near the present shocks, unless even
/// that does not settle.
SimdArray kept_shares(const Discretisation &space, SearchBlending::Mode mode, int overdue, const SimdArray &blending) {
  if (mode == SearchBlending::held && overdue <= most_free_iterations) return near_shocks(space, blending);
  const double share = mode == SearchBlending::held ? 1 : mode == SearchBlending::lagging ? lag : 0;
  return SimdArray(blending.size(), Simd(share));
}

}  // namespace

void SearchBlending::update(const Discretisation &space, const Search &search, const Solution &from, Solution &to) {
  const bool is_gentle = space.settings.blends_gently();
  const int overdue = search.n_iterations - (is_gentle ? 2 : 1) * most_free_iterations;
  double change = 0;
  for (std::size_t batch = 0; batch < to.blending.size(); ++batch)
    change = std::max(change, largest(abs(to.blending[batch] - from.blending[batch])));
  change = mpi::max(change);
  const bool shocks_stand = search.reach > reach_of_standing_shocks;
  if (mode == held || overdue > 0 || (!is_gentle && shocks_stand))
    mode = held;
  else if (is_gentle)
    mode = (mode == solved ? 10 * search.reach > reach_of_standing_shocks : shocks_stand && change < settled_change)
               ? solved
               : lagging;
  if (from.survey.blending == 0 || (!is_gentle && mode != held)) return;

  const SimdArray shares = kept_shares(space, mode, overdue, to.blending);
  for (std::size_t batch = 0; batch < to.blending.size(); ++batch) {
    Simd &blending = to.blending[batch];
    blending += shares[batch] * max(from.blending[batch] - blending, Simd(0.));
    to.survey.blending = std::max(to.survey.blending, largest(blending));
  }
  to.survey.blending = mpi::max(to.survey.blending);
}

}  // namespace crkfr
