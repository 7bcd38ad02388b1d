#include "crkfr/adaptation/marker.h"

#include "crkfr/gases/thermodynamics.h"
#include "crkfr/limiters/blending.h"
#include "crkfr/limiters/shallows.h"
#include "crkfr/support/failure.h"

namespace crkfr {
namespace {

// The fine cells reach beyond a feature by what it can travel until the next look, plus a reserve
// that lasts for several looks. They are kept a little farther out than they are made.
constexpr int reserve_layers = 2, hysteresis_layers = 1, max_travel_layers = 60;
/// A feature is urgent if it is this much rougher than the threshold.
constexpr double urgency = 8;
/// The share of the cells whose change is worth a new mesh.
constexpr double worthwhile_share = 0.05;
/// In a flow that is nearly at rest, velocities are measured against this share of the wave speed.
constexpr double least_mach_number = 0.05;
/// A species that reactions make in traces is measured against this share of the density.
constexpr double least_mass_fraction = 0.01;

/// The squares of a field's highest modes and of all its modes, on one batch.
struct Energies {
  Simd top = Simd(0.), total = Simd(0.);
};

Energies energies_of(const Discretisation &space, ConstNodes primitives, const Variables::Placed &field,
                     SimdArray &values) {
  const Element &element = space.element;
  Energies result;
  for (int v = field.first; v < field.first + field.n_components; ++v) {
    for (int node = 0; node < element.n_nodes; ++node) values[node] = primitives[node][v];
    const ModalEnergy::ByOrder energy = ModalEnergy(element)(values.data());
    for (int order = 0; order <= element.degree; ++order) result.total += energy[order];
    result.top += energy[element.degree];
    // A feature that is symmetric about the cell's centre has only every second mode.
    if (element.degree > 1) result.top += 1e-2 * energy[element.degree - 1] * (element.degree > 2 ? 1. : 0.1);
  }
  return result;
}

/// For each own cell, the size of the highest modes of the given primitive fields, at most. Densities,
/// pressures and stresses are measured against the cell's own, and the others against their largest
/// in the domain. So it sees a shear layer as well as a shock, in any units. Collective.
std::vector<double> roughness_of(const Discretisation &space, const BatchArray &u, const std::vector<int> &fields) {
  const int n_fields = static_cast<int>(fields.size());
  NodeArray primitives = space.new_batch();
  SimdArray values(space.element.n_nodes);
  BatchArray tops(space.batches.size(), 1, n_fields);
  std::vector<double> scales(n_fields, 1e-300);
  const std::array<Simd, 3> axis = {Simd(1.), Simd(0.), Simd(0.)};

  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.physics.to_primitive(u[batch], primitives);
    const auto [flow, waves] = space.physics.physical_speeds(u[batch][0], axis.data());
    const Simd least_speed = least_mach_number * (flow + waves);
    for (int f = 0; f < n_fields; ++f) {
      const Variables::Placed &field = space.physics.variables.fields[fields[f]];
      // A phase's own density jumps where it ends, unlike its mass.
      if (field.kind == Field::partial)
        copy(u[batch].columns(field.first, 1), primitives.view().columns(field.first, 1));
      if (space.physics.has_dry_land && field.first == 0) find_waves(u[batch], primitives.view().columns(0, 1));
      const auto [top, total] = energies_of(space, primitives, field, values);
      const bool local = field.kind == Field::positive || field.kind == Field::stress;
      tops[batch][0][f] = local ? top / total : top;
      const Simd least = field.kind == Field::velocity ? least_speed
                         : field.kind == Field::partial && space.physics.reactions
                             ? least_mass_fraction * space.physics.gas->density(u[batch][0])
                             : Simd(0.);
      const Simd scale = max(total, least * least);
      scales[f] = local ? 1 : std::max(scales[f], largest(scale));
    }
  }
  scales = mpi::max(scales);

  std::vector<double> result(space.mesh.n_own_cells());
  for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell) {
    const Batches::Place place = space.batches.place(cell);
    double square = 0;
    for (int f = 0; f < n_fields; ++f) square = std::max(square, lane(tops[place.batch][0][f], place.lane) / scales[f]);
    // The rounding of single precision would pass for a feature.
    result[cell] = std::max(std::sqrt(square) - by_precision(0., 1e-6), 0.);
  }
  return result;
}

/// For each level, how many more cells of that level a feature's zone covers from here on.
struct Reach {
  bool covers_finer_than(int level, int least) const {
    return std::any_of(layers.begin() + std::min(level, max_levels) + 1, layers.end(),
                       [&](int n) { return n > least; });
  }
  std::array<std::uint8_t, max_levels + 1> layers = {};
};

/// The finest level that a cell's feature needs. Halving a cell divides its roughness by 2^N.
int needed_level(int level, double roughness, double threshold, int degree, int levels) {
  if (roughness > threshold) return std::min(level + 1, levels);
  return roughness * (1 << (degree - 1)) > threshold ? std::min(level, levels) : 0;
}

/// Spreads the zones of the features that are rougher than `threshold`. Their `extra_layers` lie beyond
/// the buffer, or inside it if they are negative.
std::vector<Reach> zones(const Discretisation &space, const AdaptationSettings &settings,
                         const std::vector<double> &roughness, double threshold, int extra_layers) {
  const Connectivity &links = space.mesh.connectivity();
  const double travel = static_cast<double>(settings.interval) * space.settings.cells_per_step();
  // The step follows the finest cells that exist, which need not be the finest allowed.
  int finest = 0;
  for (int cell = 0; cell < links.n_own; ++cell) finest = std::max(finest, space.mesh.level(cell));
  finest = static_cast<int>(mpi::max(finest));
  Reach seed;
  for (int level = 1; level <= settings.levels; ++level) {
    const int shift = std::min(level - finest, 0);
    const double layers = settings.buffer ? std::ldexp(static_cast<double>(*settings.buffer), shift)
                                          : std::max(std::ldexp(travel, shift), 1.) + reserve_layers;
    seed.layers[level] = std::max(
        1L, extra_layers + std::lround(std::min<double>(std::ceil(layers - 0.01), max_travel_layers + reserve_layers)));
  }

  std::vector<Reach> inside(links.n_own), leaving(links.n_own);
  for (int cell = 0; cell < links.n_own; ++cell) {
    const int needed =
        needed_level(space.mesh.level(cell), roughness[cell], threshold, space.element.degree, settings.levels);
    std::copy_n(seed.layers.begin(), needed + 1, inside[cell].layers.begin());
  }
  leaving = inside;
  for (int round = 0; round < seed.layers[settings.levels]; ++round) {
    links.share(leaving);
    for (int cell = 0; cell < links.n_own; ++cell)
      for (int face = 0; face < links.n_faces; ++face)
        links.for_each_neighbour(cell, face, [&, &own = inside[cell].layers](int neighbour, int) {
          const Reach theirs = leaving[neighbour];
          for (int level = 0; level <= max_levels; ++level) own[level] = std::max(own[level], theirs.layers[level]);
        });
    for (int cell = 0; cell < links.n_own; ++cell)
      for (int level = 1; level <= settings.levels; ++level) {
        const int left = inside[cell].layers[level] - (1 << std::max(level - space.mesh.level(cell), 0));
        leaving[cell].layers[level] = std::max<int>(leaving[cell].layers[level], left);
      }
  }
  return inside;
}

/// Drops the wishes to coarsen that the balance of levels would undo.
void drop_futile_coarsening(const Mesh &mesh, std::vector<Change> &wishes) {
  const Connectivity &links = mesh.connectivity();
  mesh.keep_whole_families(wishes);
  std::vector<Change> known = wishes;
  links.share(known);
  for (int cell = 0; cell < links.n_own; ++cell)
    for (int face = 0; face < links.n_faces && wishes[cell] == Change::coarsen; ++face)
      links.for_each_neighbour(cell, face, [&](int neighbour, int) {
        if (mesh.level(neighbour) + static_cast<int>(known[neighbour]) > mesh.level(cell)) wishes[cell] = Change::keep;
      });
  mesh.keep_whole_families(wishes);
}

double count(const std::vector<Change> &wishes, Change kind) {
  return mpi::sum(static_cast<double>(std::count(wishes.begin(), wishes.end(), kind)));
}

/// Keeps the wishes to refine of the highest priority that fit. Returns whether it dropped any.
bool hold_back(const Mesh &mesh, long max_cells, const std::vector<double> &priority, std::vector<Change> &wishes) {
  // Half of the room is left for the cells that the balance of levels adds.
  const double room =
      std::max(0., static_cast<double>(max_cells - mesh.n_cells()) / (2 * ((1 << mesh.coarse.dim) - 1)));
  if (count(wishes, Change::refine) <= room) return false;
  const auto above = [&](double bar) {
    std::vector<Change> kept = wishes;
    for (std::size_t cell = 0; cell < kept.size(); ++cell)
      if (kept[cell] == Change::refine && !(priority[cell] > bar)) kept[cell] = Change::keep;
    return kept;
  };
  // The bar is found only roughly, so that rounding cannot decide between equal cells.
  double low = -max_levels - 1, high = 1;
  for (int halving = 0; halving < 24; ++halving) {
    const double bar = (low + high) / 2;
    (count(above(bar), Change::refine) > room ? low : high) = bar;
  }
  wishes = above(high);
  return true;
}

/// Coarse cells first, since refining them draws in no others; among equals, the roughest.
Marks within_limits(const Mesh &mesh, const AdaptationSettings &settings, std::vector<Change> wishes,
                    std::vector<double> roughness, const std::vector<bool> &finest) {
  for (int cell = 0; cell < static_cast<int>(finest.size()); ++cell)
    if (finest[cell] && mesh.level(cell) <= settings.levels)
      wishes[cell] = mesh.level(cell) < settings.levels ? Change::refine : Change::keep;
  for (int cell = 0; cell < mesh.n_own_cells(); ++cell)
    roughness[cell] = roughness[cell] / (roughness[cell] + 0.01) - mesh.level(cell);
  const bool held_back = hold_back(mesh, settings.max_cells, roughness, wishes);
  drop_futile_coarsening(mesh, wishes);
  return {std::move(wishes), true, held_back};
}

Marks mark_by_roughness(const Discretisation &space, const AdaptationSettings &settings, const BatchArray &u,
                        const std::vector<bool> &finest) {
  const std::vector<double> roughness = roughness_of(space, u, settings.fields);
  const Mesh &mesh = space.mesh;
  const auto wide = zones(space, settings, roughness, settings.refine_threshold, hysteresis_layers);
  std::vector<Change> wishes(mesh.n_own_cells(), Change::keep);
  for (int cell = 0; cell < mesh.n_own_cells(); ++cell) {
    const int level = mesh.level(cell);
    const bool unneeded =
        level > 0 && !wide[cell].covers_finer_than(level - 1, 0) && roughness[cell] < settings.coarsen_threshold;
    if (wide[cell].covers_finer_than(level, hysteresis_layers)) wishes[cell] = Change::refine;
    if (unneeded || level > settings.levels) wishes[cell] = Change::coarsen;
  }
  Marks marks = within_limits(mesh, settings, std::move(wishes), roughness, finest);

  const auto narrow =
      zones(space, settings, roughness, urgency * settings.refine_threshold, settings.buffer ? 0 : -reserve_layers);
  bool urgent = false;
  for (int cell = 0; cell < mesh.n_own_cells(); ++cell)
    urgent = urgent || (marks.wishes[cell] == Change::refine &&
                        (narrow[cell].covers_finer_than(mesh.level(cell), 0) || (!finest.empty() && finest[cell])));
  const double changes =
      count(marks.wishes, Change::refine) * (1 << mesh.coarse.dim) + count(marks.wishes, Change::coarsen);
  marks.worthwhile = mpi::any(urgent) || changes > worthwhile_share * static_cast<double>(mesh.n_cells());
  return marks;
}

Marks mark_by_region(const Discretisation &space, const AdaptationSettings &settings, const std::vector<bool> &finest,
                     double time) {
  const Mesh &mesh = space.mesh;
  const auto is_inside = [&](const CellKey &cell) {
    Coordinates centre = {};
    mesh.coarse.place(cell, {0.5}, &centre);
    double value = 0;
    settings.region->evaluate(centre, time, nullptr, &value);
    return value > 0;
  };
  std::vector<Change> wishes(mesh.n_own_cells(), Change::keep);
  mpi::collectively([&] {
    for (int cell = 0; cell < mesh.n_own_cells(); ++cell) {
      const CellKey &key = mesh.cell(cell);
      const bool inside = is_inside(key);
      if (inside && mesh.level(cell) < settings.levels) wishes[cell] = Change::refine;
      // A parent whose centre is inside would be refined again at once.
      if (!inside && mesh.level(cell) > 0 && !is_inside(key.ancestor(key.level - 1))) wishes[cell] = Change::coarsen;
    }
    if (!settings.region->fault.empty()) throw bad_input(settings.region->fault);
  });
  return within_limits(mesh, settings, std::move(wishes), std::vector<double>(mesh.n_own_cells(), 1.), finest);
}

}  // namespace

Marks mark_cells(const Discretisation &space, const AdaptationSettings &settings, const BatchArray &u,
                 const std::vector<bool> &finest, double time) {
  return settings.region ? mark_by_region(space, settings, finest, time)
                         : mark_by_roughness(space, settings, u, finest);
}

}  // namespace crkfr
