#include "crkfr/stepping/corrector.h"

#include "crkfr/limiters/blending.h"
#include "crkfr/limiters/entropy_inflow.h"

namespace crkfr {

Corrector::Corrector(const Discretisation &discretisation, TraceStore &trace_store)
    : space(discretisation),
      traces(trace_store),
      gathered(max_faces, space.layout.size),
      fluxes(max_faces, space.layout.n_nodes * space.n_variables),
      mirrored(space.n_variables) {}

Simd Corrector::correct(int batch, const Simd *u, const Simd *source, Simd *rate) {
  const int n_faces = space.element.n_faces, size = space.state_size();
  std::array<FacePair, max_faces> pairs;
  Simd blending = traces[space.faces.trace_of(batch, 0)][TraceLayout::blending];
  for (int face = 0; face < n_faces; ++face) {
    pair_up(batch, face, pairs[face]);
    blending = spread_blending(blending, pairs[face].other[TraceLayout::blending]);
  }

  if (any(blending > Simd(0.))) {
    // (1 − α) L̄ + S
    Combination kept;
    kept.add(1. - blending, rate);
    if (source) kept.add(blending, source);
    combine(kept, size, rate);
    space.kernels->add_subcell_terms(u, space.batches.metric(batch), blending, rate);
  }
  space.kernels->add_face_terms(pairs, space.batches.metric(batch), blending, rate);

  Simd entropy_inflow(0.);
  for (int face = 0; face < n_faces; ++face)
    if (pairs[face].flux_copy)
      entropy_inflow += entropy_inflow_of_correction(space, batch, face, pairs[face].own, pairs[face].flux_copy);
  return entropy_inflow;
}

void Corrector::pair_up(int batch, int face, FacePair &pair) {
  const BatchFace &entry = space.faces.face(batch, face);
  pair.own = traces[space.faces.trace_of(batch, face)];
  pair.other = entry.aligned ? traces[entry.across.sources[0].trace] : gathered[face];
  if (!entry.aligned) traces.gather_averages(entry.across, gathered[face]);

  const Simd own_blending = pair.own[TraceLayout::blending];
  Simd other_blending = pair.other[TraceLayout::blending];
  // Every boundary has the blending of its cell. Walls and outflows have it from the trace.
  if (entry.state != 0) other_blending = select(mask_of(entry.state), own_blending, other_blending);
  pair.blending = face_blending(own_blending, other_blending);
  pair.any_blending = any(pair.blending > Simd(0.));
  pair.any_hanging = entry.hanging != 0;
  pair.hanging = pair.any_hanging ? mask_of(entry.hanging) : !all_lanes();
  pair.flux_copy = space.settings.entropy_guard && open_lanes(entry) != 0 ? fluxes[face] : nullptr;

  if (!entry.aligned && pair.any_blending) traces.gather_states(entry.across, gathered[face]);
  if (entry.wall != 0 || entry.outflow != 0) reflect(batch, face, gathered[face], pair.any_blending);
}

/// Turns a copy of the own trace into what a wall or an outflow shows.
void Corrector::reflect(int batch, int face, Simd *trace, bool with_states) {
  const BatchFace &entry = space.faces.face(batch, face);
  const TraceLayout &layout = space.layout;
  const Mask wall = mask_of(entry.wall);
  // A neighbour's flux is along its own outward normal, so an equal flux has the opposite sign.
  const Simd sign = select(mask_of(entry.outflow), Simd(-1.), Simd(1.));
  for (int k = 0; k < layout.n_nodes; ++k) {
    for (int v = 0; v < space.n_variables; ++v) trace[layout.flux(k) + v] *= sign;
    if (entry.wall == 0) continue;
    const Normal<Simd, 3> normal = unit(Normal<Simd, 3>{{space.batches.outward_normal(batch, face, k)}});
    for (const int first : {layout.flux(k), layout.average(k), layout.state(k)}) {
      if (first == layout.state(k) && !with_states) continue;
      std::copy_n(trace + first, space.n_variables, mirrored.begin());
      space.physics.variables.mirror(mirrored.data(), &normal.components[0], space.element.dim);
      for (int v = 0; v < space.n_variables; ++v) trace[first + v] = select(wall, mirrored[v], trace[first + v]);
    }
  }
}

}  // namespace crkfr
