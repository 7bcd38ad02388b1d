// The periodic meshes of SU2 up to version 6, in which a layer of cells is repeated beyond one side.
#pragma once

#include "crkfr/mesh_files/mesh_file.h"

namespace crkfr {

constexpr const char *su2_halo_marker = "SEND_RECEIVE";

/// Point `receivers[i]` is a copy of `senders[i]`, under the periodic motion with the number `motions[i]`.
struct Su2Halos {
  std::vector<int> senders, receivers;
  std::vector<long> motions;
};

/// Drops the repeated cells, and links the sides that this lays bare.
void link_across_halos(const Su2Halos &halos, MeshFile &file);

}  // namespace crkfr
