// Frames for ParaView.
#pragma once

#include "crkfr/input/output_settings.h"
#include "crkfr/output/folder.h"
#include "crkfr/output/frame_values.h"
#include "crkfr/sweep/surface_loads.h"

namespace crkfr {

/// Writes the pieces, and the record that joins them, which also holds the `equations` for other programs. Collective.
void write_frame(const Folder &folder, std::size_t number, const Snapshot &snapshot, const FrameValues &values,
                 const OutputSettings &settings, const std::string &equations);

/// Writes the nodes of boundary faces. One rank does this, for all.
void write_surface(const Path &path, double time, const Element &element, const std::vector<SurfaceNode> &nodes);

}  // namespace crkfr
