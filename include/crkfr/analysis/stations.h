// Points that differ only along the directions of averaging make one station.
#pragma once

#include "crkfr/discretisation/discretisation.h"

namespace crkfr {

/// Whether each of x, y and z is averaged along.
using Directions = std::array<bool, 3>;

/// The names of the other coordinates.
std::vector<std::string> other_coordinates(const Directions &along, int dim);

class Stations {
 public:
  Stations() = default;
  /// Coordinates that differ by no more than the `rounding` count as equal.
  Stations(const std::vector<Coordinates> &points, const Directions &directions, double rounding);

  /// In the order of x, then y, then z, with 0 along the directions.
  const std::vector<Coordinates> &places() const { return sorted; }
  /// The station of one of the points.
  int of(const Coordinates &point) const;
  /// Appends the other coordinates of a station.
  void append_place(int station, int dim, std::vector<double> &row) const;

 private:
  Coordinates rounded(const Coordinates &point) const;

  Directions along = {};
  /// The values that each coordinate takes.
  std::array<std::vector<double>, 3> levels;
  std::vector<Coordinates> sorted;
};

/// The stations of all nodes of a mesh. Its functions are collective.
class MeshStations {
 public:
  MeshStations(const Discretisation &discretisation, const Directions &along);

  /// Station after station, the means of values at the nodes by volume.
  std::vector<double> means(const BatchArray &values) const;

  Stations stations;
  /// Whether the lines of nodes run along the directions in all cells.
  bool is_aligned = true;

 private:
  const Discretisation &space;
  /// Cell after cell, of each node.
  std::vector<int> station_of;
};

}  // namespace crkfr
