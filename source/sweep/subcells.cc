#include "crkfr/sweep/subcells.h"

#include "crkfr/numerics/lane_gather.h"

namespace crkfr {
namespace {

/// With so many cells that blend, a batch is cheaper as it lies than gathered.
constexpr int full_enough = lanes - lanes / 8;

}  // namespace

Subcells::Subcells(const Discretisation &discretisation)
    : space(discretisation), states(space.new_batch()), equilibria(states), rate(states), equilibrium_rate(states) {
  waiting.reserve(lanes);
  if (space.batches.size() > 0) metrics = NodeArray(space.batches.metric(0).n_nodes(), space.batches.metric(0).width());
}

void Subcells::add(int batch, const Simd &blending, const Mask &troubled, const Job &job) {
  const Mask blends = blending > Simd(0.);
  if (!any(blends)) return job.finish(batch);
  int n_left = static_cast<int>(sum_of_lanes(select(blends, Simd(1.), Simd(0.))));
  if (n_left >= full_enough) {
    evaluate(job.u[batch], space.equilibrium.empty() ? ConstNodes() : space.equilibrium[batch],
             space.batches.metric(batch), troubled, job);
    add_scaled(job.rates[batch], blending, rate, job.rates[batch]);
    return job.finish(batch);
  }
  const Simd trouble = select(troubled, Simd(1.), Simd(0.));
  for (int l = 0; l < lanes; ++l) {
    if (lane(blending, l) == 0) continue;
    waiting.push_back({{batch, l}, static_cast<Real>(lane(blending, l)), lane(trouble, l) > 0, --n_left == 0});
    if (waiting.size() == lanes) flush(job);
  }
}

void Subcells::flush(const Job &job) {
  if (waiting.empty()) return;
  // The lanes with no cell repeat the last.
  const auto cell_in = [&](std::size_t l) -> const Cell & { return waiting[std::min(l, waiting.size() - 1)]; };
  const LaneGather picker([&](int l) { return cell_in(l).place.batch; }, [&](int l) { return cell_in(l).place.lane; });
  const auto gather = [&](const auto &of_batch, Nodes to) {
    for (int node = 0; node < to.n_nodes(); ++node)
      picker.copy([&](int l) { return of_batch(cell_in(l).place.batch)[node]; }, to.width(), to[node]);
  };
  const auto gather_state = [&](const BatchArray &all, Nodes to) {
    gather([&](int batch) { return all[batch]; }, {to.data(), 1, to.size()});
  };
  gather_state(job.u, states);
  if (!space.equilibrium.empty()) gather_state(space.equilibrium, equilibria);
  gather([&](int batch) { return space.batches.metric(batch); }, metrics);
  unsigned troubled = 0;
  for (int l = 0; l < lanes; ++l) troubled |= cell_in(l).is_troubled ? 1U << l : 0;
  evaluate(states, equilibria, metrics, mask_of(troubled), job);

  const int size = space.state_size();
  for (int l = 0; l < static_cast<int>(waiting.size()); ++l) {
    const Cell &cell = waiting[l];
    Real *sum = &lane(*job.rates[cell.place.batch].data(), cell.place.lane);
    const Real *addend = &lane(*rate[0], l), blending = cell.blending;
    CRKFR_UNROLL_BY_4 for (int i = 0; i < size * lanes; i += lanes) sum[i] += blending * addend[i];
  }
  for (const Cell &cell : waiting)
    if (cell.is_last_of_batch) job.finish(cell.place.batch);
  waiting.clear();
}

void Subcells::evaluate(ConstNodes u, ConstNodes equilibrium, ConstNodes metric, const Mask &troubled, const Job &job) {
  const Mask first_order = job.is_first_order ? all_lanes() : troubled;
  space.kernels.subcells->apply(u, metric, job.dt, first_order, rate);
  if (space.equilibrium.empty()) return;
  space.kernels.subcells->apply(equilibrium, metric, job.dt, first_order, equilibrium_rate);
  add_scaled(rate, Simd(-1.), equilibrium_rate, rate);
}

}  // namespace crkfr
