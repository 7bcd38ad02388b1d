#include "crkfr/adaptation/subcell_transfer.h"

#include "crkfr/subcells/projection.h"
#include "crkfr/subcells/slopes.h"
#include "crkfr/subgrid/background.h"

namespace crkfr {
namespace {

/// The first of some cells along the curve that overlaps a cell, if any does.
std::optional<std::size_t> first_overlap(const Curve &curve, const std::vector<CellKey> &cells, const CellKey &cell) {
  const Curve::Position start = curve.first(cell);
  const auto found =
      std::partition_point(cells.begin(), cells.end(), [&](const CellKey &other) { return curve.last(other) < start; });
  if (found == cells.end() || !(found->contains(cell) || cell.contains(*found))) return std::nullopt;
  return found - cells.begin();
}

class SubcellTransfer {
 public:
  using Values = std::vector<double>;

  SubcellTransfer(const CellValues &old_subcells, const CellValues &old_polynomials,
                  const Discretisation &discretisation)
      : subcells(old_subcells),
        polynomials(old_polynomials),
        space(discretisation),
        grid(SubcellGrid::of(space.element)),
        width(space.n_variables),
        chunks(grid.n_chunks, width) {
    const std::vector<bool> is_flat = stay_flat(space.physics);
    may_slope = std::count(is_flat.begin(), is_flat.end(), true) == 0;
    if (GivenFields::are_fixed(space)) given.emplace(space);
  }

  Values of(const CellKey &cell) {
    if (const auto found = first_overlap(space.mesh.curve(), subcells.keys, cell);
        found && subcells.keys[*found].contains(cell))
      return subcells.keys[*found] == cell ? part_of(subcells, *found) : from_parent(cell);
    const std::size_t found = first_overlap(space.mesh.curve(), polynomials.keys, cell).value_or(0);
    if (!(polynomials.keys.at(found) == cell)) return from_children(cell);
    return on_own_fields(cell,
                         weighted_means(grid, grid.means, space.geometry.jacobians(cell), part_of(polynomials, found)));
  }

 private:
  static Values part_of(const CellValues &cells, std::size_t index) {
    const std::size_t size = cells.values.size() / cells.keys.size();
    return {&cells.values[index * size], cells.values.data() + (index + 1) * size};
  }

  Values volumes_of(const CellKey &cell) const {
    return apply_to_cell(in_all_directions(grid.means), grid.dim, 1, space.geometry.jacobians(cell));
  }

  /// Adds a child's amounts and volumes to those of its parent's subcells.
  void add_to_parent(const CellKey &child, const Values &values, Values &amounts, Values &volumes) const {
    const Values own = volumes_of(child);
    for (int i = 0; i < grid.n_subcells; ++i) {
      const int parent = parent_subcell(grid.m, grid.dim, child.child_number(), i);
      volumes[parent] += own[i];
      for (int v = 0; v < width; ++v) amounts[parent * width + v] += own[i] * values[i * width + v];
    }
  }

  Values from_children(const CellKey &cell) {
    Values amounts(grid.n_subcells * width, 0.), volumes(grid.n_subcells, 0.);
    for (int c = 0; c < 1 << grid.dim; ++c) add_to_parent(cell.child(c), of(cell.child(c)), amounts, volumes);
    for (std::size_t i = 0; i < amounts.size(); ++i) amounts[i] /= volumes[i / width];
    return on_own_fields(cell, amounts);
  }

  Values on_own_fields(const CellKey &cell, const Values &values) {
    if (!given) return values;
    SubcellGrid::to_chunks(values, chunks);
    lay_on(space.physics, {given->on_subcells(cell)}, {chunks});
    return SubcellGrid::from_chunks(chunks, grid.n_subcells);
  }

  /// Only all children together have their parent's volume of ground.
  Values from_parent(const CellKey &cell) {
    const CellKey key = cell.ancestor(cell.level - 1);
    const Values parent = of(key);
    if (!given) return split(parent, cell);
    std::vector<NodeArray> children(1 << grid.dim, chunks), fields;
    for (int c = 0; c < 1 << grid.dim; ++c) {
      SubcellGrid::to_chunks(split(parent, key.child(c)), children[c]);
      fields.push_back(given->on_subcells(key.child(c)));
    }
    lay_on(space.physics, fields, std::vector<Nodes>(children.begin(), children.end()));
    return SubcellGrid::from_chunks(children[cell.child_number()], grid.n_subcells);
  }

  /// With limited slopes, if that is admissible.
  Values split(const Values &parent, const CellKey &cell) {
    Values values = halved(parent, grid.m, grid.dim, cell.child_number(), space.physics.variables.required),
           flat = values;
    Values amounts(parent.size(), 0.), volumes(grid.n_subcells, 0.);
    add_to_parent(cell, values, amounts, volumes);
    for (int i = 0; i < grid.n_subcells; ++i)
      for (int v = 0, p = parent_subcell(grid.m, grid.dim, cell.child_number(), i); v < width; ++v) {
        flat[i * width + v] = parent[p * width + v];
        values[i * width + v] += parent[p * width + v] - amounts[p * width + v] / volumes[p];
      }
    SubcellGrid::to_chunks(values, chunks);
    return may_slope && all(space.physics.admissible(chunks)) ? values : flat;
  }

  const CellValues &subcells, &polynomials;
  const Discretisation &space;
  const SubcellGrid &grid;
  int width;
  NodeArray chunks;
  bool may_slope;
  std::optional<GivenFields> given;
};

}  // namespace

CellValues unbatch(const std::vector<CellKey> &keys, const Discretisation &space, const CapturedCells &captured) {
  CellValues cells;
  for (int cell = 0; cell < static_cast<int>(keys.size()); ++cell) {
    if (!captured.has(space.batches.place(cell))) continue;
    const std::vector<double> values =
        SubcellGrid::from_chunks(captured[space.batches.place(cell)].u, SubcellGrid::of(space.element).n_subcells);
    cells.keys.push_back(keys[cell]);
    cells.values.insert(cells.values.end(), values.begin(), values.end());
  }
  return cells;
}

CapturedCells equilibria_of(const CapturedCells &captured) {
  CapturedCells at_rest;
  captured.for_each(
      [&](Batches::Place place, const CapturedCell &cell) { at_rest.add(place) = cell.setting->equilibrium; });
  return at_rest;
}

std::vector<double> overlapping_values(const Mesh &mesh, const CellValues &cells, double otherwise) {
  std::vector<double> values(mesh.n_own_cells(), otherwise);
  for (int cell = 0; cell < mesh.n_own_cells(); ++cell)
    if (const auto found = first_overlap(mesh.curve(), cells.keys, mesh.cell(cell)))
      values[cell] = cells.values[*found];
  return values;
}

CapturedCells transfer_subcells(const CellValues &subcells, const CellValues &polynomials, const Discretisation &space,
                                BatchArray &u, const OldEquilibrium *equilibrium) {
  CapturedCells captured;
  if (subcells.keys.empty()) return captured;
  SubcellTransfer transfer(subcells, polynomials, space);
  std::optional<SubcellTransfer> at_rest;
  if (equilibrium) at_rest.emplace(equilibrium->subcells, equilibrium->polynomials, space);
  SubcellProjection projection(space);
  for (int index = 0; index < space.mesh.n_own_cells(); ++index) {
    const std::optional<std::size_t> found = first_overlap(space.mesh.curve(), subcells.keys, space.mesh.cell(index));
    if (!found) continue;
    const Batches::Place place = space.batches.place(index);
    CapturedCell &cell = captured.add(place) = projection.new_cell(place);
    SubcellGrid::to_chunks(transfer.of(space.mesh.cell(index)), cell.u);
    if (subcells.keys[*found] == space.mesh.cell(index)) continue;
    if (at_rest) {
      CapturedCell own = projection.new_cell(place), moved = own;
      projection.project(space.equilibrium[place.batch], own);
      SubcellGrid::to_chunks(at_rest->of(space.mesh.cell(index)), moved.u);
      add_scaled(cell.u, Simd(-1.), moved.u, cell.u);
      add_scaled(cell.u, Simd(1.), own.u, cell.u);
    }
    projection.limit(cell);
    projection.cast_first_shadow(cell, u);
  }
  return captured;
}

}  // namespace crkfr
