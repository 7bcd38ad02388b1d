// The trees from which the cells grow: how they are joined and where they lie.
#pragma once

#include "crkfr/mesh/cell_key.h"
#include "crkfr/numerics/element.h"

#include <string>

namespace crkfr {

/// What lies across a face of a tree. Periodic and rotated neighbours are ordinary entries.
struct TreeLink {
  int tree = -1;  ///< negative at a boundary
  int face = 0, orientation = 0;
  int boundary = -1;
  /// The index of the rotation that takes the neighbour's vectors to this side.
  int turn = 0;
};

/// A tree as a straight cell, from which deal.II learns how the trees are joined. Bit d of a corner's index is its
/// side in direction d.
struct TreeCorners {
  int tree;
  /// Trees that share a corner give it the same number.
  std::array<long, 8> vertices;
  std::array<Coordinates, 8> places;
};

/// A box computes each answer. The trees of a file are spread over the ranks, and a rank must fetch a tree
/// before it asks about it.
class Trees {
 public:
  virtual ~Trees() = default;

  virtual int size() const = 0;
  /// Any tree's place on a curve whose stretches are compact, and the trees at the places [first, end).
  virtual int place_on_curve(int tree) const = 0;
  virtual std::vector<int> along_curve(int first, int end) const = 0;

  /// Makes the trees of these cells known on this rank. Collective.
  virtual void fetch(const std::vector<CellKey> & /*cells*/) {}
  /// The same, and forgets those that were fetched before.
  virtual void keep_only(const std::vector<CellKey> & /*cells*/) {}

  virtual TreeCorners corners(int tree) const = 0;
  virtual TreeLink link(int tree, int face) const = 0;
  /// Gives the places of a cell's tensor grid of reference points.
  virtual void place(const CellKey &cell, const std::vector<double> &line, Coordinates *points) const = 0;
  /// On a boundary of straight faces, the largest angle to a neighbouring face that is no corner.
  virtual double kink(int /*tree*/, int /*face*/) const { return 0; }
  /// Says, for a message, that a tree is tangled near a point, and what to do.
  virtual std::string describe_tangle(int tree, const std::string &point) const = 0;
};

}  // namespace crkfr
