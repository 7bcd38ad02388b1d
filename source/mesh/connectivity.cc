#include "crkfr/mesh/connectivity.h"

#include <algorithm>

namespace crkfr {
namespace {

int subface_of_child(int face, int child) {
  return (child >> tangent_of(face, 0) & 1) | (child >> tangent_of(face, 1) & 1) << 1;
}

}  // namespace

/// Finds cells by their place on the curve. Neighbours found so follow from the trees' links alone,
/// and not from deal.II's codes for orientation and periodicity, which change between its versions.
class Connectivity::Finder {
 public:
  Finder(const Curve &mesh_curve, const std::vector<CellKey> &known) : curve(mesh_curve), cells(known) {
    for (int cell = 0; cell < static_cast<int>(cells.size()); ++cell)
      starts.emplace_back(curve.first(cells[cell]), cell);
    if (!std::is_sorted(starts.begin(), starts.end())) std::stable_sort(starts.begin(), starts.end());
  }

  /// The cell that is `key` or contains it, or one of those inside it.
  int overlapping(const CellKey &key) const {
    const Curve::Position position = curve.first(key);
    const auto next =
        std::partition_point(starts.begin(), starts.end(), [&](const auto &start) { return start.first <= position; });
    const bool in_previous =
        next != starts.begin() && (cells[(next - 1)->second].contains(key) || key.contains(cells[(next - 1)->second]));
    return (in_previous ? next - 1 : next)->second;
  }

 private:
  const Curve &curve;
  const std::vector<CellKey> &cells;
  std::vector<std::pair<Curve::Position, int>> starts;
};

Connectivity::Connectivity(const CoarseMesh &coarse, const Curve &curve, std::vector<CellKey> own_cells)
    : n_own(static_cast<int>(own_cells.size())), n_faces(2 * coarse.dim), cells(std::move(own_cells)) {
  if (mpi::size() > 1) find_ghosts(coarse, curve);
  const Finder finder(curve, cells);
  std::vector<int> hanging_of(cells.size() * n_faces, -1);
  links.resize(static_cast<std::size_t>(n_own) * n_faces);
  for (int cell = 0; cell < n_own; ++cell)
    for (int face = 0; face < n_faces; ++face)
      links[cell * n_faces + face] = find_link(coarse, finder, cell, face, hanging_of);
}

void Connectivity::find_ghosts(const CoarseMesh &coarse, const Curve &curve) {
  coarse.trees->keep_only(cells);
  const int own_rank = mpi::rank();
  for (int cell = 0; cell < n_own; ++cell)
    for (int face = 0; face < n_faces; ++face)
      if (const auto across = coarse.neighbour(cells[cell], face))
        curve.for_each_owner(*across, [&](int rank) {
          if (rank == own_rank) return;
          std::vector<int> &shown = shown_cells[rank];
          if (shown.empty() || shown.back() != cell) shown.push_back(cell);
        });
  share(cells);
  coarse.trees->fetch(cells);
  std::vector<int> owners(n_own, own_rank);
  share(owners);
  ghost_owners.assign(owners.begin() + n_own, owners.end());
}

Link Connectivity::find_link(const CoarseMesh &coarse, const Finder &finder, int cell, int face,
                             std::vector<int> &hanging_of) {
  const CellKey &key = cells[cell];
  const TreeLink tree_link = coarse.link(key, face);
  if (tree_link.tree < 0) return {Link::boundary, 0, 0, 0, tree_link.boundary};

  const auto hanging_face = [&](int coarse_cell, int coarse_face) {
    int &index = hanging_of[coarse_cell * n_faces + coarse_face];
    if (index < 0) {
      index = static_cast<int>(hanging_faces.size());
      const TreeLink to_fine = coarse.link(cells[coarse_cell], coarse_face);
      hanging_faces.push_back({coarse_cell, coarse_face, {-1, -1, -1, -1}, to_fine.face, to_fine.orientation});
    }
    return index;
  };

  const CellKey across = *coarse.neighbour(key, face);
  const int found = finder.overlapping(across);
  Link link = {Link::conforming, static_cast<std::uint8_t>(tree_link.face),
               static_cast<std::uint8_t>(tree_link.orientation), 0, found};
  if (cells[found].level < key.level) {
    link.kind = Link::fine_side;
    link.subface = subface_of_child(link.face, across.child_number());
    link.index = hanging_face(found, link.face);
    hanging_faces[link.index].fine[link.subface] = cell;
  } else if (cells[found].level > key.level) {
    link.kind = Link::coarse_side;
    link.index = hanging_face(cell, face);
    for (int subface = 0; subface < 1 << (coarse.dim - 1); ++subface) {
      const int fine = finder.overlapping(*coarse.neighbour(key.child(corner_on_face(face, subface)), face));
      hanging_faces[link.index].fine[subface] = fine;
      if (cells[fine].level > key.level + 1) too_coarse.push_back(cell);
    }
  }
  return link;
}

}  // namespace crkfr
