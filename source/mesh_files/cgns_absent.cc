// Takes the place of cgns_library.cc in a build without the CGNS library.
#include "crkfr/mesh_files/cgns_tree.h"

namespace crkfr {

CgnsNode read_with_cgns_library(const Path & /*copy*/, const std::string &path) {
  throw bad_input("The mesh '" + path +
                  "' needs the CGNS library, and this crkfr was built without it. Install the library and build "
                  "again, or export the mesh for Gmsh, SU2 or Abaqus.");
}

}  // namespace crkfr
