// What lies across each face of each of a rank's cells.
#pragma once

#include "crkfr/mesh/coarse_mesh.h"
#include "crkfr/mesh/curve.h"
#include "crkfr/support/mpi.h"

#include <cstdint>

namespace crkfr {

struct Link {
  enum Kind : std::uint8_t { boundary, conforming, fine_side, coarse_side };

  Kind kind = boundary;
  std::uint8_t face = 0, orientation = 0;  ///< the neighbour's
  std::uint8_t subface = 0;                ///< of the coarse face, for the fine side
  int index = 0;                           ///< of the boundary, the cell or the hanging face
};

/// A coarse cell's face and the fine cells across it.
struct HangingFace {
  int coarse, coarse_face;
  /// Negative for a cell that touches none of this rank's.
  std::array<int, 4> fine;
  int fine_face, orientation;
};

class Connectivity {
 public:
  Connectivity(const CoarseMesh &coarse, const Curve &curve, std::vector<CellKey> own_cells);

  const Link &link(int cell, int face) const { return links[cell * n_faces + face]; }

  /// Calls `action(neighbour, its face)` for each cell across a face.
  template <class Action>
  void for_each_neighbour(int cell, int face, const Action &action) const {
    const Link &across = link(cell, face);
    if (across.kind == Link::conforming) action(across.index, across.face);
    if (across.kind == Link::fine_side) action(hanging_faces[across.index].coarse, across.face);
    if (across.kind == Link::coarse_side)
      for (const int fine : hanging_faces[across.index].fine)
        if (fine >= 0) action(fine, across.face);
  }

  int owner_of_ghost(int cell) const { return ghost_owners[cell - n_own]; }

  /// Extends a value per own cell by those of the ghosts.
  template <class T>
  void share(std::vector<T> &values) const {
    mpi::Parcels<T> outgoing;
    for (const auto &[rank, shown] : shown_cells)
      for (const int cell : shown) outgoing[rank].push_back(values[cell]);
    values.resize(n_own);
    for (const auto &[rank, received] : mpi::exchange(std::move(outgoing)))
      values.insert(values.end(), received.begin(), received.end());
  }

  int n_own, n_faces;
  /// The own cells and then the ghosts, which are other ranks' cells nearby. Each along the curve.
  std::vector<CellKey> cells;
  std::vector<HangingFace> hanging_faces;
  /// Own cells with a neighbour two or more levels finer. The links hold only if no rank has any.
  std::vector<int> too_coarse;

 private:
  class Finder;
  void find_ghosts(const CoarseMesh &coarse, const Curve &curve);
  Link find_link(const CoarseMesh &coarse, const Finder &finder, int cell, int face, std::vector<int> &hanging_of);

  std::vector<Link> links;
  mpi::Parcels<int> shown_cells;
  std::vector<int> ghost_owners;
};

}  // namespace crkfr
