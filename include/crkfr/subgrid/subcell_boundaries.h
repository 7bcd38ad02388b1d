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
  void show_diffusion(ConstNodes side, int l, const SubfaceNormals &normals, Trace inside);
  ConstNodes side_beyond(const BoundaryFlow &flow, int l, const SubfaceNormals &normals, ConstTrace outside);
  bool find_given_states(const BoundaryFlow &flow, int l);
  void add_spread(ConstNodes nodal_values, int l, double factor, Nodes sum);

  const Discretisation &space;
  const SubcellGrid &grid;
  Attachments &attachments;
  OtherSides other_sides;
  Meeting meeting;
  NodeArray states, points, image, nodal, diffused, diffusive_flux;
};

}  // namespace crkfr
