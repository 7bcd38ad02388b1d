#include "crkfr/sweep/corrector.h"

#include "crkfr/limiters/blending.h"

namespace crkfr {

Corrector::Corrector(const Discretisation &discretisation, TraceStore &trace_store, const StageTerms &problem_terms)
    : space(discretisation), traces(trace_store), terms(problem_terms), gathered(max_faces, space.layout) {}

void Corrector::correct(int batch, ConstNodes u, ConstNodes unblended, Nodes rate) {
  Simd blending = traces[space.faces.trace_of(batch, 0)].blending();
  for (int face = 0; face < space.element.n_faces; ++face) {
    pair_up(batch, face, pairs[face]);
    blending = spread_blending(blending, pairs[face].other.blending());
  }

  const ConstNodes metric = space.batches.metric(batch);
  if (any(blending > Simd(0.))) {
    // (1 − α) L̄ + S
    Combination kept;
    kept.add(1. - blending, rate);
    if (!unblended.empty()) kept.add(blending, unblended);
    combine(kept, rate);
    space.kernels->add_subcell_terms(u, pairs, metric, blending, rate);
  }
  space.kernels->add_face_terms(pairs, metric, blending, rate);
  for (const auto &term : terms) term->correct(batch, pairs, blending, rate);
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

}  // namespace crkfr
