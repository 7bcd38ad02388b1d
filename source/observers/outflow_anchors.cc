#include "crkfr/observers/outflow_anchors.h"

#include "crkfr/numerics/lane_sum.h"

namespace crkfr {
namespace {

/// A drift grows by less than a factor e while sound crosses the domain, so this is enough, and bends no wake or layer.
constexpr double wave_pulls_per_crossing = 4;
/// The share of the state up to which a change counts as a sum of small waves. It bounds what the memory can spoil.
constexpr double linear_range = 1e-3;

}  // namespace

OpenSide::OpenSide(const Discretisation &discretisation, std::vector<BoundaryPatch> &all_patches, int boundary)
    : space(discretisation) {
  Simd volume(0.), area(0.);
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node) volume += space.batches.volume_weight(batch, node);
  for (BoundaryPatch &patch : all_patches) {
    if (patch.faces.boundary != boundary) continue;
    patches.push_back(&patch);
    for (int k = 0; k < patch.n_nodes; ++k) area += patch.weights[k] * patch.normal_length(k);
  }
  const std::vector<double> sums = mpi::sum({sum_of_lanes(volume), sum_of_lanes(area)});
  reach = sums[0] / sums[1];
}

HeldWaves::HeldWaves(OpenSide given, const BatchArray &u, CellValues kept)
    : side(std::move(given)),
      physics(side.space.physics),
      means(side.space.element.n_face_nodes, side.space.n_variables),
      ends(means),
      far_ends(means),
      speeds(side.space.element.n_face_nodes, 1),
      old_speeds(speeds) {
  for (const Variables::Placed &field : physics.variables.fields)
    for (int v = field.first; v < field.first + field.n_components; ++v)
      if (field.kind != Field::partial && field.kind != Field::fraction && field.kind != Field::given)
        held.push_back(v);
  kept = redistribute(std::move(kept), side.space.mesh.curve(), record_size(side.space));
  for (const BoundaryPatch *patch : side.patches) {
    look_at(*patch, u);
    Past &past = pasts[side.number_of(*patch)] = {means, {patch->n_nodes, side.space.n_variables}, {}};
    for (int l = 0; l < patch->faces.n_faces; ++l)
      past.faces.emplace_back(side.space.mesh.cell(patch->faces.cells[l]), patch->faces.faces[l]);
    restore(kept, past);
  }
}

void HeldWaves::restore(const CellValues &kept, Past &past) const {
  const Curve &curve = side.space.mesh.curve();
  const auto is_before = [&](const CellKey &a, const CellKey &b) { return curve.first(a) < curve.first(b); };
  for (int l = 0; l < lanes; ++l) {
    const auto &[cell, face] = past.faces[std::min<std::size_t>(l, past.faces.size() - 1)];
    const auto [first, last] = std::equal_range(kept.keys.begin(), kept.keys.end(), cell, is_before);
    for (auto key = first; key != last; ++key) {
      const double *record = &kept.values[(key - kept.keys.begin()) * record_size(side.space)];
      if (!(*key == cell) || *record != face) continue;
      for_each_entry(past.offsets, [&](int k, int v) { lane(past.offsets[k][v], l) = *++record; });
    }
  }
}

CellValues HeldWaves::records() const {
  CellValues all;
  for (const auto &[number, past] : pasts)
    for (int l = 0; l < static_cast<int>(past.faces.size()); ++l) {
      const ConstNodes offsets = past.offsets;
      std::vector<double> record = {static_cast<double>(past.faces[l].second)};
      for_each_entry(offsets, [&](int k, int v) { record.push_back(lane(offsets[k][v], l)); });
      if (std::all_of(record.begin() + 1, record.end(), [](double offset) { return offset == 0; })) continue;
      all.keys.push_back(past.faces[l].first);
      all.values.insert(all.values.end(), record.begin(), record.end());
    }
  return all;
}

void HeldWaves::look_at(const BoundaryPatch &patch, const BatchArray &u) {
  patch.gather(u, 0, ends);
  average_lines(patch, u, ends, means, far_ends);
  physics.speed(means, patch.unit_normals, speeds);
  for (NodeArray *states : {&means, &ends, &far_ends}) physics.to_primitive(*states, *states);
}

/// Waves that cross the boundary change ū by at most what the line differs from it, times the cells that they cross.
void HeldWaves::follow(const BatchArray &u, double dt) {
  for (const BoundaryPatch *patch : side.patches) {
    Past &past = pasts.at(side.number_of(*patch));
    look_at(*patch, u);
    for (int k = 0; k < patch->n_nodes; ++k) {
      const Simd crossed = select(patch->depths[k] > Simd(0.), 2 * dt * *speeds[k] / patch->depths[k], Simd(0.));
      for (const int v : held) {
        const Simd most = crossed * (abs(ends[k][v] - means[k][v]) + abs(far_ends[k][v] - means[k][v]));
        past.offsets[k][v] += max(min(past.last_means[k][v] - means[k][v], most), -most);
      }
    }
    copy(means, past.last_means);
    yield(*patch, past.offsets);
  }
}

/// Shrinks each node's offsets until they are in the linear range of each density, pressure and speed.
void HeldWaves::yield(const BoundaryPatch &patch, Nodes offsets) {
  const Nodes old_states = far_ends;
  add_scaled(means, Simd(1.), offsets, old_states);
  physics.to_conserved(old_states, old_states);
  physics.speed(old_states, patch.unit_normals, old_speeds);
  for (int k = 0; k < patch.n_nodes; ++k) {
    // An old state that has no speed is not admissible, and is forgotten.
    Simd share = select(*old_speeds[k] >= Simd(0.), Simd(1.), Simd(0.));
    const auto keep_within = [&](const Simd &offset, const Simd &size) {
      const Simd range = linear_range * abs(size);
      share = select(share * abs(offset) > range, range / abs(offset), share);
    };
    keep_within(*old_speeds[k] - *speeds[k], *speeds[k]);
    for (const Variables::Placed &field : physics.variables.fields)
      for (int v = field.first; v < field.first + field.n_components; ++v) {
        if (field.kind == Field::velocity) keep_within(offsets[k][v], *speeds[k]);
        if (field.kind == Field::positive) keep_within(offsets[k][v], means[k][v]);
      }
    for (const int v : held) offsets[k][v] = select(share > Simd(0.), share * offsets[k][v], Simd(0.));
  }
}

void HeldWaves::pull(const BoundaryPatch &patch, ConstNodes, Nodes changes) const {
  const ConstNodes offsets = pasts.at(side.number_of(patch)).offsets;
  for (int k = 0; k < patch.n_nodes; ++k) {
    const Simd share = side.share(patch, k, wave_pulls_per_crossing);
    for (int v = 0; v < changes.width(); ++v) changes[k][v] = share * offsets[k][v];
  }
}

HeldPressure::HeldPressure(OpenSide given, PointFunction &initial_state, double times_per_crossing)
    : side(std::move(given)), times(times_per_crossing), places(pressures(side.space.physics.variables)) {
  for (const BoundaryPatch *patch : side.patches) {
    NodeArray &start = starts[side.number_of(*patch)] = {patch->n_nodes, side.space.n_variables};
    for (int k = 0; k < patch->n_nodes; ++k) initial_state.evaluate(patch->points[k], 0, nullptr, start[k]);
  }
}

std::vector<int> HeldPressure::pressures(const Variables &variables) {
  std::vector<int> after_velocity, all;
  for (std::size_t i = 0; i < variables.fields.size(); ++i) {
    if (variables.fields[i].kind != Field::positive) continue;
    all.push_back(variables.fields[i].first);
    if (i > 0 && variables.fields[i - 1].kind == Field::velocity) after_velocity.push_back(all.back());
  }
  return after_velocity.empty() ? all : after_velocity;
}

void HeldPressure::pull(const BoundaryPatch &patch, ConstNodes means, Nodes changes) const {
  const ConstNodes start = starts.at(side.number_of(patch));
  fill(changes, Simd(0.));
  for (int k = 0; k < patch.n_nodes; ++k)
    for (const int v : places) changes[k][v] = side.share(patch, k, times) * (start[k][v] - means[k][v]);
}

}  // namespace crkfr
