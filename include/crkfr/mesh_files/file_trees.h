// The trees of a mesh file, spread over the ranks.
#pragma once

#include "crkfr/mesh_files/file_cells.h"
#include "crkfr/support/mpi.h"

#include <unordered_map>

namespace crkfr {

/// Each tree has a home: the rank that has its stretch of the curve. Other ranks fetch it from there.
class FileTrees final : public Trees {
 public:
  /// Takes the whole mesh from the root, and null from the other ranks. Collective.
  FileTrees(const FileCells *cells, const TreeLinks &links, int dimension, std::string file_path);

  int size() const override { return static_cast<int>(places.size()); }
  int place_on_curve(int tree) const override { return places[tree]; }
  std::vector<int> along_curve(int first, int end) const override;

  void fetch(const std::vector<CellKey> &cells) override;
  void keep_only(const std::vector<CellKey> &cells) override;

  TreeCorners corners(int tree) const override;
  TreeLink link(int tree, int face) const override { return held.at(tree).head.links[face]; }
  void place(const CellKey &cell, const std::vector<double> &line, Coordinates *points) const override;
  double kink(int tree, int face) const override { return held.at(tree).head.kinks[face]; }
  std::string describe_tangle(int tree, const std::string &point) const override;

 private:
  /// All of a tree but its nodes, which are a grid of (order + 1)^dim.
  struct Head {
    long tag;
    int number, order;
    std::array<int, 8> vertices;
    std::array<TreeLink, max_faces> links;
    std::array<float, max_faces> kinks;
  };
  struct Tree {
    Head head;
    std::vector<Coordinates> nodes;
  };
  /// Trees on their way to other ranks.
  struct Shipment {
    void add(int rank, const Tree &tree);

    mpi::Parcels<Head> heads;
    mpi::Parcels<Coordinates> nodes;
  };
  class Packer;

  int home_of(int tree) const;
  void deliver(Shipment shipment);

  int dim;
  std::string path;
  /// On the curve, of all trees: the only thing of which a rank has one for each.
  std::vector<int> places;
  /// The first place of each rank's stretch.
  std::vector<long> home_starts;
  std::unordered_map<int, Tree> held;
};

}  // namespace crkfr
