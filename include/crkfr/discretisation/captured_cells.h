// The cells that hold finite volumes. Such a cell keeps a polynomial too, its *shadow*, which has the same mean. So
// code that knows nothing of subcells still sees a sound solution with the right totals.
#pragma once

#include "crkfr/batches/batches.h"

#include <memory>

namespace crkfr {

class SubcellGeometry;
struct SubcellSetting;

/// What the next step needs to know of the subcells.
struct SubcellMeasures {
  /// As in `CellSpeeds`.
  double frequency = 0, flow_frequency = 0, diffusion = 0;
  /// How far the indicator bends from one subcell to the next: anywhere, and near each face.
  double kink = 0;
  std::array<double, max_faces> face_kinks = {};
  /// The share of that which belongs to a wave or a contact. A lone contact counts several times.
  double significance = 1;
};

struct CapturedCell {
  Batches::Place place = {};
  /// The means of the subcells, which lie across the lanes. The last chunk repeats the last subcell.
  NodeArray u;
  std::shared_ptr<const SubcellGeometry> geometry;
  /// The subgrid adds these.
  std::shared_ptr<const SubcellSetting> setting = {};
  SubcellMeasures measures = {};
};

/// In the balance of the ranks, a captured cell counts as so many polynomials.
constexpr int load_of_captured_cell = 5;
/// With its reactions, a cell counts as no more than this.
constexpr int heaviest_cell = 1000;

class CapturedCells {
 public:
  CapturedCells() = default;
  ~CapturedCells() = default;
  CapturedCells(CapturedCells &&) = default;
  CapturedCells &operator=(CapturedCells &&) = default;
  CapturedCells(const CapturedCells &other) {
    other.for_each([&](Batches::Place place, const CapturedCell &cell) { add(place) = cell; });
  }
  CapturedCells &operator=(const CapturedCells &other) { return *this = CapturedCells(other); }

  /// Calls `action(place, cell)`.
  template <class Action>
  void for_each(const Action &action) const {
    for (int batch = 0; batch < static_cast<int>(bits.size()); ++batch)
      for_each_bit(bits[batch], [&](int l) { action(Batches::Place{batch, l}, (*this)[{batch, l}]); });
  }

  /// A bit for each lane with a captured cell. A lane that only fills up its batch has none.
  unsigned in(int batch) const { return batch < static_cast<int>(bits.size()) ? bits[batch] : 0; }
  bool has(Batches::Place place) const { return (in(place.batch) >> place.lane & 1) != 0; }

  const CapturedCell &operator[](Batches::Place place) const { return *cells[index_of(place)]; }
  CapturedCell &operator[](Batches::Place place) { return *cells[index_of(place)]; }

  /// Keeps the room that the cell has.
  CapturedCell &add(Batches::Place place) {
    if (has(place)) return (*this)[place];
    bits.resize(std::max<std::size_t>(bits.size(), place.batch + 1));
    cells.resize(bits.size() * lanes);
    bits[place.batch] |= 1U << place.lane;
    return *(cells[index_of(place)] = std::make_unique<CapturedCell>());
  }

  void remove(Batches::Place place) {
    if (!has(place)) return;
    bits[place.batch] &= ~(1U << place.lane);
    cells[index_of(place)].reset();
  }

 private:
  static std::size_t index_of(Batches::Place place) { return std::size_t{lanes} * place.batch + place.lane; }

  std::vector<std::uint16_t> bits;
  std::vector<std::unique_ptr<CapturedCell>> cells;
};

}  // namespace crkfr
