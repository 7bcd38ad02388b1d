// The motion between two periodic sides, from their points. A file's own numbers for it cannot serve: they may have
// single precision, degrees or radians, and either sign.
#pragma once

#include "crkfr/mesh_files/mesh_file.h"

namespace crkfr {

/// A symmetric side fits its partner in several ways. A sector's own rotation does not slide along its axis, and
/// the others do. Of those that are alike in this, the least turn is the likeliest.
struct CandidateMotion {
  CandidateMotion(const Motion &given, double tolerance);

  bool is_like(const CandidateMotion &other) const {
    return slides == other.slides && std::abs(angle - other.angle) < 1e-5;
  }
  /// Whether it is the likelier.
  bool operator<(const CandidateMotion &other) const {
    return std::pair(slides, angle) < std::pair(other.slides, other.angle);
  }

  Motion motion;
  bool slides;
  double angle;
};

/// One side of a connection.
struct SideItems {
  /// In any order.
  std::vector<int> nodes() const;

  /// Each is a vertex, or a face's corners in any order.
  std::vector<std::vector<int>> items;
  /// The cell of the first item, if that is a face of one cell alone.
  int first_cell = -1;
};

/// How far a point may lie from the one that the file calls its twin.
double reach_of_connection(const MeshFile &file, const SideItems &side);

/// The motion that takes each original to its copy, unless none does or two do equally well. The gap that it leaves
/// counts as the file's noise.
std::optional<Motion> fit_motion(MeshFile &file, const SideItems &originals, const SideItems &copies);

}  // namespace crkfr
