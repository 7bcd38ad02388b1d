#include "crkfr/stepping/mortars.h"

#include "crkfr/limiters/blending.h"

namespace crkfr {

Mortars::Mortars(const Discretisation &discretisation, TraceStore &trace_store)
    : space(discretisation),
      layout(space.layout),
      traces(trace_store),
      n_subfaces(space.element.n_subfaces),
      face_dim(space.element.dim - 1),
      area_ratio(space.batches.curved ? n_subfaces : 1),
      normals(static_cast<int>(space.faces.mortars.size()), n_subfaces * layout.n_nodes * space.element.dim),
      limiter(space.physics),
      coarse(layout.size),
      fine(layout.size),
      on_face(layout.n_nodes * space.n_variables),
      on_subfaces(n_subfaces * on_face.size()),
      interpolated(n_subfaces, layout.size),
      coarse_fluxes(n_subfaces, layout.size) {
  for (int subface = 0; subface < n_subfaces; ++subface)
    for (const double weight : space.element.face_weights) weights.emplace_back(weight / n_subfaces);
  for (int number = 0; number < static_cast<int>(space.faces.mortars.size()); ++number)
    for (int l = 0; l < lanes; ++l) store_normals(number, l);
}

void Mortars::store_normals(int number, int l) {
  const HangingFace &face = space.mesh.connectivity().hanging_faces[space.faces.mortars[number].faces[l]];
  const int dim = space.element.dim, d = direction_of(face.coarse_face), size = layout.n_nodes * dim;
  const double sign = outward_sign(face.coarse_face);
  if (!space.batches.curved) {
    for (int i = d; i < normals.batch_size(); i += dim) lane(normals[number][i], l) = sign;
    return;
  }
  const std::vector<double> &metric = space.geometry.metric(space.mesh.cell(face.coarse));
  std::vector<double> whole(size), part(size);
  for (int i = 0; i < size; ++i)
    whole[i] =
        sign *
        metric[space.element.face_nodes[face.coarse_face][i / dim] * space.geometry.metric_size() + d * dim + i % dim];
  for (int subface = 0; subface < n_subfaces; ++subface) {
    TensorProduct<double>().apply(space.element.to_child(subface), face_dim, dim, whole.data(), part.data());
    for (int i = 0; i < size; ++i) lane(normals[number][subface * size + i], l) = part[i];
  }
}

void Mortars::compute(int number) {
  const MortarBatch &mortar = space.faces.mortars[number];
  interpolate_coarse_side(number);
  Simd fine_blending(0.);
  for (int subface = 0; subface < n_subfaces; ++subface) {
    traces.gather_averages(mortar.fine[subface], fine.data());
    const Simd blending = face_blending(coarse[TraceLayout::blending], fine[TraceLayout::blending]);
    if (any(blending > Simd(0.))) traces.gather_states(mortar.fine[subface], fine.data());
    scale_fluxes(area_ratio, fine.data());

    Simd *for_fine = traces[mortar.first_trace + 1 + subface];
    space.physics.face_fluxes(layout, {interpolated[subface], fine.data()},
                              normals[number] + subface * layout.n_nodes * space.element.dim, blending,
                              {coarse_fluxes[subface], for_fine});
    scale_fluxes(1 / area_ratio, for_fine);
    for_fine[TraceLayout::blending] = coarse[TraceLayout::blending];
    fine_blending = max(fine_blending, fine[TraceLayout::blending]);
  }
  project_to_coarse_side(traces[mortar.first_trace]);
  traces[mortar.first_trace][TraceLayout::blending] = fine_blending;
}

void Mortars::interpolate_coarse_side(int number) {
  const Gather &gather = space.faces.mortars[number].coarse;
  traces.gather_averages(gather, coarse.data());
  traces.gather_states(gather, coarse.data());
  interpolate(layout.flux(0), layout.node_size, false);
  interpolate(layout.average(0), layout.node_size, true);
  interpolate(layout.state(0), space.n_variables, true);
  const Simd *normal = normals[number];
  for (int subface = 0; subface < n_subfaces; ++subface)
    for (int k = 0; k < layout.n_nodes; ++k, normal += space.element.dim)
      interpolated[subface][layout.speed(k)] = space.physics.speed(interpolated[subface] + layout.state(k), normal);
}

/// Takes one vector per node from the coarse trace to the subfaces'. States are kept admissible.
void Mortars::interpolate(int first, int stride, bool is_state) {
  const int n = space.n_variables, n_nodes = layout.n_nodes;
  copy_nodes(&coarse[first], stride, on_face.data(), n);
  for (int subface = 0; subface < n_subfaces; ++subface)
    tensor_product.apply(space.element.to_child(subface), face_dim, n, on_face.data(),
                         &on_subfaces[subface * n_nodes * n]);
  if (is_state) limiter.scale(on_subfaces.data(), weights.data(), n_subfaces * n_nodes);
  for (int subface = 0; subface < n_subfaces; ++subface)
    copy_nodes(&on_subfaces[subface * n_nodes * n], n, interpolated[subface] + first, stride);
}

void Mortars::copy_nodes(const Simd *from, int from_stride, Simd *to, int to_stride) const {
  for (int v = 0, n = space.n_variables, n_nodes = layout.n_nodes; v < n; ++v)
    for (int k = 0; k < n_nodes; ++k) to[k * to_stride + v] = from[k * from_stride + v];
}

void Mortars::scale_fluxes(double factor, Simd *trace) const {
  if (factor == 1) return;
  for (int k = 0; k < layout.n_nodes; ++k) {
    for (int v = 0; v < space.n_variables; ++v) trace[layout.flux(k) + v] *= factor;
    trace[layout.speed(k)] *= factor;
  }
}

void Mortars::project_to_coarse_side(Simd *result) {
  const int n = space.n_variables, size = layout.n_nodes * n;
  Combination sum;
  for (int subface = 0; subface < n_subfaces; ++subface) {
    copy_nodes(coarse_fluxes[subface] + layout.flux(0), layout.node_size, on_face.data(), n);
    tensor_product.apply(space.element.from_child(subface), face_dim, n, on_face.data(), &on_subfaces[subface * size]);
    sum.add(Simd(1.), &on_subfaces[subface * size]);
  }
  combine(sum, size, on_face.data());
  copy_nodes(on_face.data(), n, result + layout.flux(0), layout.node_size);
}

}  // namespace crkfr
