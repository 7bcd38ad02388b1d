// The part with the fluxes through faces.
#pragma once

#include "crkfr/kernels/face_flux.h"
#include "crkfr/kernels/kernels.h"
#include "crkfr/kernels/part.h"

namespace crkfr {

template <class System, class Metric, int face_flux>
class SystemFaces final : public FaceKernels {
  static constexpr int size = System::n_variables;
  using Rate = RateOf<System>;
  using FaceFlux = FaceFluxOf<System, face_flux>;

 public:
  explicit SystemFaces(const PartInput &input)
      : system(input.system<System>()), element(*input.element), is_guarded(input.guards_corrections) {}

  CRKFR_KERNEL void add_face_terms(const FacePairs &faces, ConstNodes terms, const Simd &blending,
                                   Nodes rate) const override {
    const Metric metric = Metric::of(terms);
    const int n_face_nodes = element.n_face_nodes;
    const Simd lift(-1 / element.line.weights[0]), high_order_share = 1. - blending;
    for_each_face<System::dim>(element, [&](auto d, int face, const int *nodes) {
      const FacePair &pair = faces[face];
      const FaceSide<size> own(pair.own, stocks.first), other(pair.other, stocks.first);
      const auto correct = [&](int k, const Rate &flux) {
        if constexpr (System::watched >= 0) pair.watched_fluxes[k] = flux[System::watched];
        rate.vectors<size>()[nodes[k]] += (lift * metric.scale(d, nodes[k])) *
                                          (flux - high_order_share * resized<n_evolved<System>>(own.nodes[k].flux));
      };
      if (!pair.known_flux.empty()) {
        for (int k = 0; k < n_face_nodes; ++k) correct(k, pair.known_flux.vector<n_evolved<System>>(k));
        return;
      }
      const Simd sign(outward_sign(face)), face_blending = pair.blending;
      const bool any_blending = pair.any_blending, any_finished = pair.any_finished;
      const Nodes for_other = pair.flux_for_other;
      for (int k = 0; k < n_face_nodes; ++k) {
        const auto normal = metric.template normal<d>(nodes[k]);
        Rate flux =
            blended_flux<FaceFlux>(system, own, other, k, normal, sign, face_blending, any_blending, is_guarded);
        if (!for_other.empty())
          for_other.vector<n_evolved<System>>(k) =
              flux_of_other_side(system, flux, own, other, k, normal, sign, face_blending, any_blending);
        if (any_finished) {
          Rate finished = resized<n_evolved<System>>(other.nodes[k].flux);
          if constexpr (System::has_interfaces) finished -= sign * carried_flux(system, own, k, normal, face_blending);
          flux = Rate::from([&](int v) { return select(pair.finished, finished[v], flux[v]); });
        }
        correct(k, flux);
      }
    });
  }

  CRKFR_KERNEL void flux(ConstTrace own_trace, ConstTrace other_trace, ConstNodes normals, double sign,
                         const Simd &blending, Nodes result) const override {
    const FaceSide<size> own(own_trace, stocks.first), other(other_trace, stocks.first);
    const bool any_blending = any(blending > Simd(0.));
    for (int k = 0; k < own_trace.n_nodes(); ++k) {
      const Normal<Simd, System::dim> normal = {normals.vector<System::dim>(k)};
      result.vector<size>(k) = resized<size>(
          blended_flux<FaceFlux>(system, own, other, k, normal, Simd(sign), blending, any_blending, is_guarded));
      if constexpr (System::has_interfaces)
        result.vector<size>(k) += sign * carried_flux(system, own, k, normal, blending);
    }
  }

 private:
  const System &system;
  const Element &element;
  bool is_guarded;
};

}  // namespace crkfr
