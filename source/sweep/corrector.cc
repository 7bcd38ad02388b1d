#include "crkfr/sweep/corrector.h"

#include "crkfr/limiters/blending.h"

namespace crkfr {
namespace {

/// A neighbour's α̃, lowered so that half of it is within a cell's cap. Trouble knows no cap.
Simd capped(const Simd &other, const Simd &cap) { return select(other > Simd(1.), other, min(other, 2. * cap)); }

}  // namespace

Corrector::Corrector(const Discretisation &discretisation, TraceStore &trace_store, const StageTerms &problem_terms)
    : space(discretisation),
      traces(trace_store),
      terms(problem_terms),
      gathered(max_faces, space.layout),
      watched_fluxes(max_faces, space.element.n_face_nodes) {
  for (int face = 0; face < max_faces; ++face) pairs[face].watched_fluxes = watched_fluxes[face];
  // Rusanov's flux is as quickly computed as passed on. At an interface, one side's flux does not tell the other's.
  if (space.settings.face_flux == Rusanov::name || space.physics.has_interfaces) return;
  passed_fluxes = BatchArray(traces.n_slots(), space.element.n_face_nodes, space.n_variables);
  is_passed.assign(space.faces.faces.size(), false);
}

Simd Corrector::correct(int batch, ConstNodes u, ConstNodes unblended, Nodes rate) {
  Simd blending = traces[space.faces.trace_of(batch, 0)].blending();
  for (int face = 0; face < space.element.n_faces; ++face) {
    pair_up(batch, face, pairs[face]);
    if (!is_passed.empty()) share_flux(batch, face, pairs[face]);
    if (capturing && (has_subcells(pairs[face].own) || has_subcells(pairs[face].other)))
      capturing->couple(batch, face, pairs[face], gathered[face]);
    const Simd &other = pairs[face].other.blending();
    blending =
        spread_blending(blending, space.blending_caps.empty() ? other : capped(other, space.blending_caps[batch]));
  }

  const ConstNodes metric = space.batches.metric(batch);
  if (any(blending > Simd(0.))) {
    // (1 − α) L̄ + S
    Combination kept;
    kept.add(1. - blending, rate);
    if (!unblended.empty()) kept.add(blending, unblended);
    combine(kept, rate);
    space.kernels.stages->spread_mismatches(u, pairs, metric, blending, rate);
  }
  space.kernels.faces->add_face_terms(pairs, metric, blending, rate);
  for (const auto &term : terms) term->correct(batch, pairs, blending, rate);
  return blending;
}

void Corrector::pair_up(int batch, int face, FacePair &pair) {
  const BatchFace &entry = space.faces.face(batch, face);
  pair.own = traces[space.faces.trace_of(batch, face)];
  pair.other = entry.aligned ? traces[entry.across.sources[0].trace] : gathered[face];
  if (!entry.aligned) traces.gather_averages(entry.across, gathered[face]);

  pair.blending = face_blending(pair.own.blending(), pair.other.blending());
  pair.any_finished = entry.finished != 0;
  pair.finished = pair.any_finished ? mask_of(entry.finished) : !all_lanes();
  pair.any_blending = any((pair.blending > Simd(0.)) & !pair.finished);
  if (pair.any_finished) pair.blending = select(pair.finished, *pair.other.face_blending()[0], pair.blending);
  if (!entry.aligned && pair.any_blending) traces.gather_states(entry.across, gathered[face]);
}

/// A batch that is aligned with one of this rank's is that one's only neighbour on the face.
void Corrector::share_flux(int batch, int face, FacePair &pair) {
  const BatchFace &entry = space.faces.face(batch, face);
  const int own = space.faces.trace_of(batch, face), other = entry.across.sources[0].trace;
  pair.known_flux = is_passed[own] ? passed_fluxes[traces.slot_of(own)] : Nodes();
  pair.flux_for_other = {};
  if (is_passed[own]) {
    is_passed[own] = false;
  } else if (entry.aligned && other < static_cast<int>(is_passed.size())) {
    pair.flux_for_other = passed_fluxes[traces.slot_of(other)];
    is_passed[other] = true;
  }
}

}  // namespace crkfr
