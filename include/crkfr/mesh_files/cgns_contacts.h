// Faces of a CGNS file that lie in one place, though no connection may say so.
#pragma once

#include "crkfr/mesh_files/cgns_zone.h"
#include "crkfr/mesh_files/twins.h"

namespace crkfr {

/// A connection that is not periodic.
struct CgnsSeam {
  const CgnsZone *zone, *donor;
  /// Those of `zone` that it covers.
  std::vector<MeshFile::FaceKey> faces;
  /// A list of vertices may hold the corners of a face that it does not mean.
  bool is_list_of_vertices;
};

/// Joins the zones that touch without a seam or a name, and marks the thin walls whose corners are all joined.
void settle_contacts(const std::vector<CgnsZone> &zones, const std::vector<CgnsSeam> &seams, Twins &twins,
                     MeshFile &file);

}  // namespace crkfr
