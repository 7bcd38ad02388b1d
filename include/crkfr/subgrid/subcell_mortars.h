// Captured cells at hanging faces, and between step levels. The flux is taken on the subfaces of the finer side, and in
// the steps of the shorter one.
#pragma once

#include "crkfr/limiters/capturing.h"
#include "crkfr/subgrid/meeting.h"

namespace crkfr {

class SubcellMortars {
 public:
  SubcellMortars(const Discretisation &discretisation, Attachments &trace_attachments);

  /// One lane in which at least one side is captured.
  void join(const Joint &joint, int l, double dt);
  /// Attaches what a cell shows for each half of its step to the traces from `first` on.
  void split_in_time(ConstNodes side, TraceLane first, bool is_halved);

 private:
  ConstNodes coarse_side(const Joint &joint, int l);
  void leave_for_coarse(const Joint &joint, int l);
  void leave_for_fine(const Joint &joint, int l);

  const Discretisation &space;
  const SubcellGrid &grid;
  Attachments &attachments;
  OtherSides other_sides;
  Meeting meeting;
  SubfaceNormals normals;
  /// For each column of a side.
  std::vector<bool> is_positive;
  /// Those that a part of a subface takes as they are.
  std::vector<int> flat_columns;
  NodeArray coarse_room, fine_room, result;
};

}  // namespace crkfr
