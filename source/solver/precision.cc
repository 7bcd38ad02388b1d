#include "crkfr/solver/precision.h"

#include "crkfr/support/failure.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// The scheme takes up to the fourth power of a width, a density or a pressure.
constexpr double widest_range = 1e8;

void check_range(const std::string &what, double value) {
  if (value >= 1 / widest_range && value <= widest_range) return;
  throw bad_input(
      fmt::format("In single precision, {} must be between {:g} and {:g}, but it is {:.3g}. Change the units, or use "
                  "the program crkfr.",
                  what, 1 / widest_range, widest_range, value));
}

/// Of a wave speed along the contravariant vectors, the kernels take the square.
void check_speeds(const Discretisation &space, double squared_speed) {
  double least = HUGE_VAL, most = 0;
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int face = 0; face < space.element.n_faces; face += 2) {
      const std::array<Simd, 3> normal = space.batches.outward_normal(batch, face, 0);
      const Simd squared_area = normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2];
      least = std::min(least, squared_speed * smallest(squared_area));
      most = std::max(most, squared_speed * largest(squared_area));
    }
  if (mpi::any(least < 1e-30 || most > 1e30))
    throw bad_input(
        "In single precision, the speed of sound times the area of a cell's face must be between 1e-15 and 1e15. "
        "Change the units, or use the program crkfr.");
}

}  // namespace

void flush_tiny_numbers_to_zero() {
#ifdef __x86_64__
  constexpr unsigned results = 1U << 15, operands = 1U << 6;
  if (is_single) _mm_setcsr(_mm_getcsr() | results | operands);
#endif
}

void check_range_of_cells(const Discretisation &space) {
  if (!is_single) return;
  double narrowest = HUGE_VAL, widest = 0;
  for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell) {
    const std::vector<Coordinates> &points = space.geometry.points(space.mesh.cell(cell));
    for (int d = 0; d < space.element.dim; ++d) {
      const Vec<double, 3> start = {points[0]},
                           edge = Vec<double, 3>{points[space.element.degree * power(space.element.n, d)]} - start;
      narrowest = std::min(narrowest, std::sqrt(dot(edge, edge)));
      widest = std::max(widest, std::sqrt(dot(edge, edge)));
    }
  }
  narrowest = -mpi::max(-narrowest);
  check_range("the width of the narrowest cell", narrowest);
  check_range("the width of the widest cell", mpi::max(widest));
  // Points on faces are moved inwards by four roundings, which must stay short of the next node.
  const double least = 8 * rounding_of_lanes * space.mesh.coarse.scale / space.element.line.points[1];
  if (narrowest < least)
    throw bad_input(fmt::format(
        "In single precision, coordinates up to {:.3g} need cells at least {:.3g} wide, but one has {:.3g}. Use the "
        "program crkfr.",
        space.mesh.coarse.scale, least, narrowest));
}

void check_range_of_state(const Discretisation &space, const BatchArray &u) {
  if (!is_single) return;
  const Variables &variables = space.physics.variables;
  NodeArray positives(space.element.n_nodes, variables.n_positives());
  std::vector<double> tops(variables.n_positives(), 0.);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.physics.positives(u[batch], positives);
    for_each_entry(positives, [&](int node, int i) { tops[i] = std::max(tops[i], largest(positives[node][i])); });
  }
  tops = mpi::max(tops);
  for (int i = 0; i < variables.n_positives(); ++i) check_range("the largest " + variables.positive_names[i], tops[i]);
  if (variables.n_densities < variables.n_positives()) check_speeds(space, tops[variables.n_densities] / tops[0]);
}

}  // namespace crkfr
