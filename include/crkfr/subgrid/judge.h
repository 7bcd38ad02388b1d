// Which cells are captured.
#pragma once

#include "crkfr/limiters/capturing.h"
#include "crkfr/subcells/kinks.h"
#include "crkfr/subgrid/background.h"
#include "crkfr/subgrid/subcell_diffusion.h"

namespace crkfr {

/// Of `Roughness::excess`. A polynomial is captured above the first, and its subcells are given up below the second.
constexpr double capturing_excess = 0.7, releasing_excess = 0.07;
/// Subcells bend by less where a polynomial can take over, and where no jump is near.
constexpr double least_kink = 0.008;

class Judge {
 public:
  Judge(const Discretisation &discretisation, Background &cell_background, SubcellDiffusion *cell_diffusion);

  /// Sets a cell's measures, but for their significance.
  SubcellSurvey measure(CapturedCell &cell);
  /// Whether a polynomial fits all that counts in the subcells.
  static bool is_smooth(const SubcellMeasures &measures) { return measures.significance * measures.kink < least_kink; }
  /// Whether a jump is about to cross a face.
  static bool warns(const SubcellMeasures &measures, int face) {
    return measures.significance * measures.face_kinks[face] > least_kink;
  }

  /// `warned` has a bit for each lane.
  void switch_cells(int batch, ConstNodes u, const Roughness &roughness, unsigned warned, CapturedCells &cells);
  void raise_speeds(int batch, const Roughness &roughness, CapturedCells &cells, CellSpeeds &speeds) const;

 private:
  Kinks kinks_of_water(ConstNodes u);
  Kinks with_composition(Kinks kinks, ConstNodes u);

  const Discretisation &space;
  const SubcellGrid &grid;
  Background &background;
  SubcellDiffusion *diffusion;
  SubcellProjection projection;
  NodeArray indicator, volumes;
};

}  // namespace crkfr
