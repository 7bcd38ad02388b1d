#include "crkfr/limiters/blending_cap.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/mpi.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

Coordinates centre_of(const Discretisation &space, const CellKey &cell) {
  const std::vector<Coordinates> &points = space.geometry.inner_points(cell);
  Coordinates centre = {};
  for (int node = 0; node < space.element.n_nodes; ++node)
    for (int d = 0; d < 3; ++d) centre[d] += space.element.weights[node] * points[node][d];
  return centre;
}

}  // namespace

SimdArray blending_caps(const Discretisation &space) {
  const BlendingCap &cap = space.problem.blending_cap;
  if (!cap.formula) return {};
  SimdArray caps(space.batches.size());
  std::string &fault = cap.formula->fault;
  for_each_lane(space, [&](int batch, int l, const CellKey &cell) {
    const Coordinates centre = centre_of(space, cell);
    double value = 0;
    cap.formula->evaluate(centre, 0, nullptr, &value);
    if (fault.empty() && (value < 0 || value > 1))
      fault = fmt::format("{}: it is {:.6g} at the point {}, but it must be from 0 to 1.", cap.where, value,
                          to_text(centre, space.element.dim));
    lane(caps[batch], l) = static_cast<Real>(value);
  });
  if (const std::string first = mpi::first_nonempty(fault); !first.empty()) throw bad_input(first);
  return caps;
}

}  // namespace crkfr
