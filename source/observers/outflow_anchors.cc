#include "crkfr/observers/outflow_anchors.h"

namespace crkfr {
namespace {

/// A drift grows by less than a factor e while sound crosses the domain, so this is enough, and bends no wake or layer.
constexpr double wave_pulls_per_crossing = 4;
/// The share of the state up to which a change counts as a sum of small waves. It bounds what the memory can spoil.
constexpr double linear_range = 1e-3;
/// Slow enough to let sound out, and fast enough to settle (Rudy and Strikwerda, 1980). The offset's rate is that at
/// which the two together do not swing.
constexpr double pressure_pulls_per_crossing = 0.5, offset_growth_per_crossing = pressure_pulls_per_crossing / 4;
/// Of the pressure, for what the offset adds.
constexpr double largest_share_of_offset = 0.5;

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

RememberingAnchor::RememberingAnchor(OpenSide given, CellValues kept)
    : side(std::move(given)), physics(side.space.physics) {
  kept = redistribute(std::move(kept), side.space.mesh.curve(), record_size(side.space));
  for (const BoundaryPatch *patch : side.patches) {
    Past &past = pasts[side.number_of(*patch)] = {{patch->n_nodes, side.space.n_variables}, {}};
    for (int l = 0; l < patch->faces.n_faces; ++l)
      past.faces.emplace_back(side.space.mesh.cell(patch->faces.cells[l]), patch->faces.faces[l]);
    restore(kept, past);
  }
}

void RememberingAnchor::restore(const CellValues &kept, Past &past) const {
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

CellValues RememberingAnchor::records() const {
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

HeldWaves::HeldWaves(OpenSide given, const BatchArray &u, CellValues kept)
    : RememberingAnchor(std::move(given), std::move(kept)),
      means(side.space.element.n_face_nodes, side.space.n_variables),
      ends(means),
      far_ends(means),
      speeds(side.space.element.n_face_nodes, 1),
      old_speeds(speeds) {
  for (const Variables::Placed &field : physics.variables.fields)
    for (int v = field.first; v < field.first + field.n_components; ++v)
      if ((field.kind != Field::partial || physics.has_dry_land) && field.kind != Field::fraction &&
          field.kind != Field::given)
        held.push_back(v);
  for (const BoundaryPatch *patch : side.patches) {
    look_at(*patch, u);
    last_means[side.number_of(*patch)] = means;
  }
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
    const Nodes offsets = offsets_at(*patch), last = last_means.at(side.number_of(*patch));
    look_at(*patch, u);
    for (int k = 0; k < patch->n_nodes; ++k) {
      const Simd crossed = select(patch->depths[k] > Simd(0.), 2 * dt * *speeds[k] / patch->depths[k], Simd(0.));
      for (const int v : held) {
        const Simd most = crossed * (abs(ends[k][v] - means[k][v]) + abs(far_ends[k][v] - means[k][v]));
        offsets[k][v] += max(min(last[k][v] - means[k][v], most), -most);
      }
    }
    copy(means, last);
    yield(*patch, offsets);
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
        if (field.kind == Field::positive || field.kind == Field::partial) keep_within(offsets[k][v], means[k][v]);
      }
    for (const int v : held) offsets[k][v] = select(share > Simd(0.), share * offsets[k][v], Simd(0.));
  }
}

void HeldWaves::pull(const BoundaryPatch &patch, ConstNodes, Nodes changes) const {
  const ConstNodes offsets = offsets_at(patch);
  for (int k = 0; k < patch.n_nodes; ++k) {
    const Simd share = side.share(patch, k, wave_pulls_per_crossing);
    for (int v = 0; v < changes.width(); ++v) changes[k][v] = share * offsets[k][v];
  }
}

HeldShore::HeldShore(const OpenSide &given, const BatchArray &u, CellValues kept, PointFunction *initial_state)
    : HeldWaves(given, u, std::move(kept)) {
  const int bottom = side.space.n_variables - 1;
  NodeArray outer(side.space.element.n_face_nodes, side.space.n_variables), inner = outer, room = outer;
  for (const BoundaryPatch *patch : side.patches) {
    NodeArray &river = rivers[side.number_of(*patch)] = {patch->n_nodes, 2};
    patch->gather(u, 0, outer);
    average_lines(*patch, u, outer, inner, room);
    for (int k = 0; k < patch->n_nodes; ++k) {
      river[k][1] = outer[k][bottom] - inner[k][bottom];
      if (initial_state) {
        const auto middle =
            *as_vectors<3>(patch->points[k]) - (0.5 * patch->depths[k]) * *as_vectors<3>(patch->unit_normals[k]);
        initial_state->evaluate(patch->points[k], 0, nullptr, outer[k]);
        initial_state->evaluate(middle.entries.data(), 0, nullptr, inner[k]);
      }
      const Simd fall = inner[k][bottom] - outer[k][bottom], deepening = outer[k][0] - inner[k][0];
      river[k][0] = select((fall > Simd(0.)) & (2. * deepening < fall), Simd(1.), Simd(0.));
    }
  }
}

void HeldShore::pull(const BoundaryPatch &patch, ConstNodes line_means, Nodes changes) const {
  HeldWaves::pull(patch, line_means, changes);
  const ConstNodes river = rivers.at(side.number_of(patch));
  for_each_entry(changes, [&](int k, int v) {
    changes[k][v] += river[k][0] * ((v + 1 == changes.width() ? river[k][1] : Simd(0.)) - changes[k][v]);
  });
}

HeldStart::HeldStart(OpenSide given, PointFunction &initial_state, std::vector<int> variables)
    : places(std::move(variables)), side(std::move(given)) {
  for (const BoundaryPatch *patch : side.patches) {
    NodeArray &start = starts[side.number_of(*patch)] = {patch->n_nodes, side.space.n_variables};
    for (int k = 0; k < patch->n_nodes; ++k) initial_state.evaluate(patch->points[k], 0, nullptr, start[k]);
  }
}

void HeldStart::pull(const BoundaryPatch &patch, ConstNodes means, Nodes changes) const {
  const ConstNodes start = at(patch);
  fill(changes, Simd(0.));
  for (int k = 0; k < patch.n_nodes; ++k)
    for (const int v : places) changes[k][v] = start[k][v] - means[k][v];
}

HeldPressure::HeldPressure(const OpenSide &given, PointFunction &initial_state, CellValues kept)
    : RememberingAnchor(given, std::move(kept)),
      start(given, initial_state, pressures_of(physics.variables)),
      states(side.space.element.n_face_nodes, side.space.n_variables),
      primitives(states) {}

void HeldPressure::follow(const BatchArray &u, double dt) {
  for (const BoundaryPatch *patch : side.patches) {
    const Nodes offsets = offsets_at(*patch);
    const ConstNodes wanted = start.at(*patch);
    patch->gather(u, 0, states);
    physics.to_primitive(states, primitives);
    for (int k = 0; k < patch->n_nodes; ++k) {
      const auto [speed, sound] = physics.physical_speeds(states[k], patch->unit_normals[k]);
      const Simd growth = min(offset_growth_per_crossing * dt / side.reach * max(sound - speed, Simd(0.)), Simd(1.));
      for (const int v : start.places) {
        const Simd most =
            largest_share_of_offset * abs(wanted[k][v]) / side.share(*patch, k, pressure_pulls_per_crossing);
        offsets[k][v] = max(min(offsets[k][v] + growth * (wanted[k][v] - primitives[k][v]), most), -most);
      }
    }
  }
}

void HeldPressure::pull(const BoundaryPatch &patch, ConstNodes means, Nodes changes) const {
  start.pull(patch, means, changes);
  const ConstNodes offsets = offsets_at(patch);
  for (int k = 0; k < patch.n_nodes; ++k)
    for (const int v : start.places)
      changes[k][v] = side.share(patch, k, pressure_pulls_per_crossing) * (changes[k][v] + offsets[k][v]);
}

std::vector<int> pressures_of(const Variables &variables) {
  std::vector<int> after_velocity, all;
  for (std::size_t i = 0; i < variables.fields.size(); ++i) {
    if (variables.fields[i].kind != Field::positive) continue;
    all.push_back(variables.fields[i].first);
    if (i > 0 && variables.fields[i - 1].kind == Field::velocity) after_velocity.push_back(all.back());
  }
  return after_velocity.empty() ? all : after_velocity;
}

}  // namespace crkfr
