#include "crkfr/sweep/halves.h"

namespace crkfr {

Halves::Halves(const Discretisation &discretisation, TraceStore &trace_store)
    : space(discretisation), traces(trace_store), tilts(max_faces, space.layout) {}

bool Halves::needs_state(int batch) const {
  for (int face = 0; face < space.element.n_faces; ++face)
    if (space.faces.face(batch, face).halves >= 0) return true;
  return false;
}

/// The traces hold the running sums Σ b_j q^(j), with b = 1/6 in the first and the last stage.
void Halves::add(const Stage &stage, Prediction &result) {
  if (stage.index == 1) return;
  const bool is_last = stage.index == 3;
  for (int face = 0; face < space.element.n_faces; ++face) {
    if (space.faces.face(stage.batch, face).halves < 0) continue;
    const Trace tilt = tilts[face];
    if (stage.index == 0) std::fill_n(tilt.data(), space.layout.first_state, Simd(0.));
    add_fluxes(Simd(is_last ? 1.5 : -1.5), result.traces[face], tilt);
    if (stage.index == 2) continue;
    const Nodes averages = tilt.averages();
    const int *nodes = space.element.face_nodes[face].data();
    const Simd factor(is_last ? 0.25 : -0.25);
    for_each_entry(averages, [&](int k, int v) { averages[k][v] += factor * stage.state[nodes[k]][v]; });
  }
}

void Halves::add_fluxes(const Simd &factor, ConstTrace trace, Trace tilt) const {
  accumulate(tilt.fluxes(), factor, trace.fluxes());
  if (space.layout.n_diffused > 0) accumulate(tilt.diffusive_fluxes(), factor, trace.diffusive_fluxes());
}

void Halves::split_traces(int batch, bool tilted) {
  for (int face = 0; face < space.element.n_faces; ++face) {
    const int first = space.faces.face(batch, face).halves;
    if (first < 0) continue;
    const Simd *whole = traces[space.faces.trace_of(batch, face)].data(), *tilt = tilts[face].data();
    const Trace early = traces[first], late = traces[first + 1];
    const auto split = [&](const Simd &share) {
      for (int i = 0; i < space.layout.size; ++i) {
        early.data()[i] = whole[i] - share * tilt[i];
        late.data()[i] = whole[i] + share * tilt[i];
      }
    };
    split(Simd(tilted ? 1. : 0.));
    if (!tilted || !space.settings.positivity) continue;
    // Unlike the whole, a half is no convex combination of the stages.
    const Mask admissible = space.physics.admissible(early.averages()) & space.physics.admissible(late.averages());
    if (!all(admissible)) split(select(admissible, Simd(1.), Simd(0.)));
  }
}

}  // namespace crkfr
