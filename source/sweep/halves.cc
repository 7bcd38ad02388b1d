#include "crkfr/sweep/halves.h"

namespace crkfr {

Halves::Halves(const Discretisation &discretisation, TraceStore &trace_store)
    : space(discretisation), traces(trace_store), tableau(*space.settings.tableau), tilts(max_faces, space.layout) {}

bool Halves::needs_state(int batch) const {
  for (int face = 0; face < space.element.n_faces; ++face)
    if (space.faces.face(batch, face).halves >= 0) return true;
  return false;
}

/// The traces hold the running sums Σ b_j q^(j). So the first of these gives q⁽¹⁾, and the last two give q⁽ˢ⁾.
void Halves::add(const Stage &stage, Prediction &result) {
  const int last = tableau.n_stages() - 1, i = stage.index;
  const double slope = 0.25 / tableau.c(last), of_last = slope / tableau.b()[last];
  const double of_state = i == 0 ? -slope : i == last ? slope : 0;
  const double of_sum = of_state / stage.weight;
  for (int face = 0; face < space.element.n_faces; ++face) {
    if (space.faces.face(stage.batch, face).halves < 0) continue;
    const Trace tilt = tilts[face];
    if (i == 0) std::fill_n(tilt.data(), space.layout.first_state, Simd(0.));
    if (i == last - 1) add_fluxes(Simd(-of_last), result.traces[face], tilt);
    if (of_state == 0) continue;
    add_fluxes(Simd(of_sum), result.traces[face], tilt);
    const Nodes averages = tilt.averages();
    const int *nodes = space.element.face_nodes[face].data();
    for_each_entry(averages, [&](int k, int v) { averages[k][v] += of_state * stage.state[nodes[k]][v]; });
  }
}

void Halves::add_fluxes(const Simd &factor, ConstTrace trace, Trace tilt) const {
  accumulate(tilt.fluxes(), factor, trace.fluxes());
  for (const TraceColumns &columns : space.layout.added)
    accumulate(tilt.fluxes(columns), factor, trace.fluxes(columns));
}

void Halves::split_traces(int batch, bool tilted) {
  for (int face = 0; face < space.element.n_faces; ++face) {
    const int first = space.faces.face(batch, face).halves;
    if (first < 0) continue;
    const Simd *whole = traces[space.faces.trace_of(batch, face)].data(), *tilt = tilts[face].data();
    const Trace early = traces[first], late = traces[first + 1];
    const auto split = [&](const Simd &share) {
      for (int i = 0, size = space.layout.size(); i < size; ++i) {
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
