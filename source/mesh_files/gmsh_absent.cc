// Takes the place of gmsh_library.cc in a build without Gmsh's library.
#include "crkfr/mesh_files/formats.h"

namespace crkfr {

MeshFile read_with_gmsh_library(const GmshInput &input) {
  throw bad_input("The mesh '" + input.path +
                  "' needs Gmsh's library, and this crkfr was built without it. Install the library and build again, "
                  "or save the mesh for Abaqus with 'gmsh -format inp', at order 1 or 2.");
}

}  // namespace crkfr
