// Boundaries of captured cells. A condition sees the outer subcells pooled at the nodes, and so needs to know nothing
// of them. Diffusion takes its fluxes from there. The other fluxes are found on the subfaces, by what lies `Beyond`.
#pragma once

#include "crkfr/boundaries/condition.h"
#include "crkfr/subgrid/meeting.h"

namespace crkfr {

class SubcellBoundaries {
 public:
  SubcellBoundaries(const Discretisation &discretisation, Attachments &trace_attachments);

  /// See `Capturing`. These do one lane, and `normals` are its subfaces'.
  void enter(const BoundaryPatch &patch, int l, const SubfaceNormals &normals, Trace inside);
  void leave(const BoundaryFlow &flow, int l, const SubfaceNormals &normals, ConstTrace outside,
             ConstNodes plain_fluxes, ConstNodes diffusive_fluxes, Nodes fluxes);

 private:
  void show_diffusion(const BoundaryPatch &patch, ConstNodes side, int l, const SubfaceNormals &normals, Trace inside);
  ConstNodes side_beyond(const BoundaryFlow &flow, int l, const SubfaceNormals &normals, ConstTrace outside);
  bool find_given_states(const BoundaryFlow &flow, int l);
  // Between the fluxes at the nodes and on the subfaces. These keep the face's total, and a flux that is the same per
  // area.
  void add_spread(const BoundaryPatch &patch, ConstNodes at_nodes, int l, const SubfaceNormals &normals, double factor,
                  Nodes sum);
  void pool(const BoundaryPatch &patch, ConstNodes on_subfaces, const SubfaceNormals &normals, Nodes at_nodes, int l);
  double mean_of(ConstNodes on_subfaces, int v) const;
  double mean_of(ConstNodes at_nodes, int v, int l) const;

  const Discretisation &space;
  const SubcellGrid &grid;
  Attachments &attachments;
  OtherSides other_sides;
  Meeting meeting;
  NodeArray states, points, image, nodal, per_area, diffused, diffusive_flux;
};

}  // namespace crkfr
