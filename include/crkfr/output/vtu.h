// Frames for ParaView.
#pragma once

#include "crkfr/analysis/surface_values.h"
#include "crkfr/output/folder.h"
#include "crkfr/output/frame_values.h"

namespace crkfr {

struct VtuSettings {
  bool double_precision = false;
  /// The most files of one frame.
  long max_pieces = 1;
};

/// That of the record which joins a frame's pieces.
std::string frame_name(std::size_t number);

/// Writes the pieces, and the record that joins them, which also holds the `equations` for other programs. Collective.
void write_frame(const Folder &folder, std::size_t number, const Snapshot &snapshot, const FrameValues &values,
                 const VtuSettings &settings, const std::string &equations);

/// Writes the nodes of boundary faces. One rank does this, for all.
void write_surface(const Path &path, double time, const Element &element, const ForceSettings &settings,
                   const std::vector<SurfaceNode> &nodes);

}  // namespace crkfr
