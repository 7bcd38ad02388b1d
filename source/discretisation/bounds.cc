#include "crkfr/discretisation/bounds.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

Simd all_densities(const Variables &variables, const Simd *primitives) {
  Simd sum(0.);
  for (const Variables::Placed &field : variables.fields)
    if (field.kind == Field::partial) sum += abs(primitives[field.first]);
  return sum;
}

}  // namespace

std::optional<OutOfBounds> find_out_of_bounds(const Variables &variables, ConstNodes primitives, double share) {
  for (int v = 0; v < variables.n_named(); ++v) {
    const Range &range = variables.ranges[v];
    const bool has_top = range.highest < Range::infinity;
    for (int node = 0; node < primitives.n_nodes() && range.lowest > -Range::infinity; ++node) {
      const Simd value = primitives[node][v];
      const Simd size = has_top ? Simd(range.highest - range.lowest) : all_densities(variables, primitives[node]);
      const Simd excess = max(range.lowest - value, value - range.highest) - share * size;
      for (int l = 0; l < lanes; ++l)
        if (lane(excess, l) > 0)
          return OutOfBounds{
              fmt::format("{} is {:.10g}, {}", in_quotes(variables.primitive_names[v]), lane(value, l),
                          has_top ? fmt::format("outside its bounds {:g} and {:g}", range.lowest, range.highest)
                                  : "which is negative"),
              node, l};
    }
  }
  return std::nullopt;
}

std::string describe_breach(const Discretisation &space, const BatchArray &u, double share) {
  NodeArray primitives = space.new_batch();
  std::string text;
  for (int batch = 0; batch < space.batches.size() && text.empty(); ++batch) {
    space.physics.to_primitive(u[batch], primitives);
    if (const auto breach = find_out_of_bounds(space.physics.variables, primitives, share)) {
      const CellKey &cell = space.mesh.cell(space.batches.cell(batch, breach->lane));
      text = breach->text + ", at " + to_text(space.geometry.points(cell)[breach->node], space.element.dim);
    }
  }
  return mpi::first_nonempty(text);
}

BatchArray confined(const Discretisation &space, BatchArray u) {
  SimdArray weights(space.element.n_nodes);
  for (int batch = 0; batch < space.batches.size() && space.physics.n_stocks > 0; ++batch) {
    space.mean_weights(batch, weights);
    space.physics.confine(u[batch], weights);
  }
  return u;
}

void force_within_bounds(const Discretisation &space, BatchArray &u) {
  u = confined(space, std::move(u));
  NodeArray clipped = space.new_batch();
  for (int batch = 0; batch < space.batches.size() && space.physics.n_stocks > 0; ++batch) {
    const Nodes own = u[batch];
    space.physics.to_primitive(own, clipped);
    Mask is_out = !all_lanes();
    for_each_entry(own, [&](int node, int v) {
      const Range &range = space.physics.variables.ranges[v];
      const Simd value = clipped[node][v];
      clipped[node][v] = max(Simd(range.lowest), min(Simd(range.highest), value));
      is_out = is_out | (clipped[node][v] != value);
    });
    space.physics.to_conserved(clipped, clipped);
    for_each_entry(own, [&](int node, int v) { own[node][v] = select(is_out, clipped[node][v], own[node][v]); });
  }
}

}  // namespace crkfr
