// Values on a grid of one, two or three coordinates, as a function in formulas.
#pragma once

#include "crkfr/numerics/element.h"
#include "crkfr/numerics/simd.h"

#include <map>
#include <memory>
#include <string>

namespace crkfr {

class GridTable {
 public:
  enum Outside { refuse, nearest, periodic };

  virtual ~GridTable() = default;

  int dim() const { return static_cast<int>(axes.size()); }
  /// Linear between the points. Where the table refuses, it gives NaN and notes that in `last_miss`.
  virtual double operator()(const Coordinates &point) const;
  /// Takes one coordinate for each direction.
  virtual Simd on_lanes(const Simd *point) const;

  /// The latest place outside a table, for the message about a formula that is not finite.
  struct Miss {
    /// Empty if there is none.
    std::string describe() const;

    const GridTable *table = nullptr;
    Coordinates point = {};
  };
  static Miss last_miss;

  std::string name;
  /// The coordinates along each direction, rising. A periodic table has one more than values: its period's end.
  std::vector<std::vector<double>> axes;
  /// The last direction runs fastest.
  std::vector<double> values;
  std::array<std::size_t, 3> shape = {1, 1, 1};
  Outside outside = refuse;
};

using Tables = std::map<std::string, std::shared_ptr<GridTable>>;

}  // namespace crkfr
