#include "crkfr/limiters/entropy_inflow.h"

#include "crkfr/terms/terms.h"

#include <numeric>

namespace crkfr {
namespace {

/// − ∮ of the entropy flux of a stage, which is what L(stage) brings.
class BoundaryEntropy final : public StageTerm {
 public:
  explicit BoundaryEntropy(const Discretisation &discretisation)
      : space(discretisation), open_lanes(space.batches.size()) {
    for (const BoundaryBatch &faces : space.faces.boundaries)
      for (int l = 0; l < faces.n_faces && space.problem.boundaries[faces.boundary]->is_open(); ++l) {
        const Batches::Place place = space.batches.place(faces.cells[l]);
        open_lanes[place.batch][faces.faces[l]] |= 1U << place.lane;
      }
  }

  bool needs_state(int batch) const override { return open_lanes[batch] != Lanes{}; }

  void add(const Stage &stage, Prediction &result) override {
    for (int face = 0; face < space.element.n_faces; ++face) {
      const unsigned open = open_lanes[stage.batch][face];
      if (open == 0) continue;
      Simd outflow(0.);
      for (int k = 0; k < space.element.n_face_nodes; ++k)
        outflow += space.batches.surface_weight(stage.batch, face, k) *
                   space.physics.entropy_flux(stage.state[space.element.face_nodes[face][k]],
                                              space.batches.outward_normal(stage.batch, face, k).data());
      result.entropy_inflow -= stage.weight * select(mask_of(open), outflow, Simd(0.));
    }
  }

 private:
  /// By face, a bit for each lane that is on an open boundary.
  using Lanes = std::array<unsigned, max_faces>;

  const Discretisation &space;
  std::vector<Lanes> open_lanes;
};

/// ∫ η′(stage) · source
class SourceEntropy final : public StageTerm {
 public:
  SourceEntropy(const Discretisation &discretisation, Source &given) : space(discretisation), source(given) {}

  bool needs_state(int batch) const override { return source.acts_on(batch); }

  void add(const Stage &stage, Prediction &result) override {
    if (!source.acts_on(stage.batch)) return;
    const ConstNodes values = source.on_batch(stage.batch, stage.time, stage.state);
    for (int node = 0; node < space.element.n_nodes; ++node)
      result.entropy_inflow += stage.weight * space.batches.volume_weight(stage.batch, node) *
                               space.physics.entropy_change(stage.state[node], values[node]);
  }

 private:
  const Discretisation &space;
  Source &source;
};

void join_bookkeeping(Terms &terms) {
  if (!terms.space.settings.entropy_guard) return;
  terms.add(std::make_unique<BoundaryEntropy>(terms.space));
  for (const std::unique_ptr<Source> &source : terms.sources)
    (terms.is_implicit(*source) ? terms.after_implicit_stages : terms.list)
        .push_back(std::make_unique<SourceEntropy>(terms.space, *source));
}

/// At a fixed density. The jumps are those of the mass fractions of any species, and of θ or T for the pressure.
void add_jumps(const Physics &physics, const Simd *jumps, Simd *primitives) {
  const std::vector<double> &gas_constants = physics.variables.gas_constants;
  const int pressure = physics.energy_index().value_or(0), n_species = static_cast<int>(gas_constants.size());
  const auto moles = [&] {
    return n_species == 0 ? physics.fluid->density(primitives)
                          : std::inner_product(gas_constants.begin(), gas_constants.end(), primitives, Simd(0.));
  };
  const Simd density = std::accumulate(primitives, primitives + n_species, Simd(0.));
  primitives[pressure] /= moles();
  for (int v = 0; v < physics.variables.size(); ++v) primitives[v] += v < n_species ? density * jumps[v] : jumps[v];
  primitives[pressure] *= moles();
}

const TermRegistration<PlainTerm<join_bookkeeping>> registration("entropy inflow", TermOrder::bookkeeping);

}  // namespace

Simd entropy_inflow_of_diffusion(const BoundaryPatch &patch, ConstTrace inside, ConstNodes half_jumps,
                                 ConstNodes flux) {
  const Physics &physics = patch.space.physics;
  const Nodes held = patch.scratch(physics.variables.size());
  physics.to_primitive(inside.averages(), held);
  for (int k = 0; k < patch.n_nodes && physics.energy_index(); ++k) add_jumps(physics, half_jumps[k], held[k]);
  physics.to_conserved(held, held);
  Simd inflow(0.);
  for (int k = 0; k < patch.n_nodes; ++k) inflow += patch.weights[k] * physics.entropy_change(held[k], flux[k]);
  return inflow;
}

Simd entropy_inflow_of_correction(const BoundaryPatch &patch, ConstTrace inside, ConstNodes flux) {
  const Physics &physics = patch.space.physics;
  Simd inflow(0.);
  for (int k = 0; k < patch.n_nodes; ++k) {
    const Simd *average = inside.averages()[k];
    inflow -= patch.weights[k] *
              (physics.entropy_change(average, flux[k]) - physics.entropy_change(average, inside.fluxes()[k]));
  }
  return inflow;
}

}  // namespace crkfr
