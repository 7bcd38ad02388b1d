#include "crkfr/sweep/splitting.h"

#include "crkfr/chemistry/reactions.h"
#include "crkfr/subcells/grid.h"
#include "crkfr/subcells/projection.h"

namespace crkfr {

Splitting::Splitting(const Discretisation &discretisation)
    : halfway(discretisation.new_state()),
      loads(discretisation.batches.size(), Simd(0.)),
      space(discretisation),
      reactions(*space.physics.reactions),
      times(SubcellGrid::of(space.element).n_chunks, 1) {}

Mask Splitting::active_polynomials(int batch, const CapturedCells &captured, ConstNodes u, double time) const {
  const Mask polynomials = (space.batches.presence(batch) > Simd(0.)) & !mask_of(captured.in(batch));
  return any(polynomials) ? polynomials & reactions.may_react(u, time) : polynomials;
}

bool Splitting::follow(int batch, const Mask &active, double time, Nodes u) {
  const Simd by_cell = select(active, Simd(time), Simd(0.));
  const bool is_followed = reactions.follow({&by_cell, u.n_nodes(), 1, 0}, u);
  fill_up(space.batches, batch, u);
  loads[batch] += reactions.work / static_cast<Real>(u.n_nodes());
  return is_followed;
}

bool Splitting::first_half(int batch, const Solution &from, double dt) {
  loads[batch] = Simd(0.);
  const Nodes u = halfway[batch];
  std::copy_n(from.u[batch].data(), u.size(), u.data());
  const Mask active = active_polynomials(batch, from.captured, u, dt);
  return !any(active) || follow(batch, active, dt / 2, u);
}

bool Splitting::second_half(int batch, double dt, const std::function<bool()> &limit, Solution &to) {
  const Mask active = active_polynomials(batch, to.captured, to.u[batch], dt);
  return !any(active) || !limit() || follow(batch, active, dt / 2, to.u[batch]);
}

bool Splitting::in_subcells(double time, ConstNodes shares, CapturedCell &cell) {
  const SubcellGrid &grid = SubcellGrid::of(space.element);
  for (int chunk = 0; chunk < grid.n_chunks; ++chunk)
    *times[chunk] = select(grid.is_real[chunk], time * *shares[chunk], Simd(0.));
  const bool is_followed = reactions.follow(times, cell.u);
  grid.fill_spare_lanes(cell.u);
  lane(loads[cell.place.batch], cell.place.lane) +=
      static_cast<Real>(sum_of_lanes(reactions.work) / space.element.n_nodes);
  return is_followed;
}

}  // namespace crkfr
