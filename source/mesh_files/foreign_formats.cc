// Tells the formats that crkfr does not read, so that such a file is not called damaged.
#include "crkfr/mesh_files/formats.h"
#include "crkfr/support/text.h"

namespace crkfr {
namespace {

constexpr const char *convert = "Convert it, or export the mesh for Gmsh, CGNS, Abaqus, SU2 or UCD.";
constexpr const char *unpack = "Unpack it, and give the mesh inside.";
constexpr const char *make_mesh = "Mesh its volume, for instance with Gmsh.";

struct Format {
  /// How it starts, and a text that it holds early on. Either may be empty.
  std::string_view start, mark;
  const char *name, *advice;
};

constexpr std::string_view hdf5 = "\x89HDF\r\n";

const std::vector<Format> &formats() {
  static const std::vector<Format> all = {
      {hdf5, "nUniqueSides", "a mesh in HOPR's HDF5 format", "Give the Gmsh or CGNS file that it was made from."},
      {hdf5, "ENS_MAA", "a MED file", convert},
      {hdf5, "num_el_blk", "an Exodus file", convert},
      {hdf5, "", "an HDF5 file of another kind than CGNS", convert},
      {"CDF", "num_dim", "an Exodus file", convert},
      {"\x1f\x8b", "", "compressed with gzip", unpack},
      {"BZh", "", "compressed with bzip2", unpack},
      {"\3757zXZ", "", "compressed with xz", unpack},
      {"\x28\xb5\x2f\xfd", "", "compressed with zstd", unpack},
      {"PK\x03\x04", "", "a zip archive", unpack},
      {"version https://git-lfs", "", "a pointer of Git LFS", "Fetch the file itself with 'git lfs pull'."},
      {"# vtk DataFile", "", "a VTK file", convert},
      {"<", "<VTKFile", "a VTK file", convert},
      {"<", "<Xdmf", "an XDMF file", convert},
      {"<", "<NEKTAR", "a Nektar++ file", convert},
      {"(", "(10 (", "a Fluent mesh", convert},
      {"#!TDV", "", "a Tecplot file", convert},
      {"#v00", "", "a Nek5000 mesh", convert},
      {"MFEM ", "", "an MFEM mesh", convert},
      {"$NOD", "", "in Gmsh's format 1", "Save it in Gmsh with '-format msh41'."},
      {"solid", "facet", "an STL surface", make_mesh},
      {"ISO-10303-21", "", "a STEP geometry", make_mesh},
      {"", "GAMBIT NEUTRAL FILE", "a Gambit neutral file", convert},
      {"", "FoamFile", "an OpenFOAM file", convert},
      {"", "MeshVersionFormatted", "a Medit mesh", convert},
      {"", "\nGRID ", "a Nastran file", convert},
      {"", "\nGRID*", "a Nastran file", convert},
      {"", "-1\n  2411", "an I-DEAS universal file", convert}};
  return all;
}

}  // namespace

bool is_cgns(std::string_view bytes) {
  const std::string_view head = bytes.substr(0, signature_bytes);
  const auto holds = [&](const char *mark) { return head.find(mark) != std::string::npos; };
  if (starts_with(bytes, hdf5)) return holds("HDF5 MotherNode") || holds("CGNSLibraryVersion");
  return head.substr(0, 32).find("ADF Database") != std::string::npos;
}

void refuse_foreign_format(std::string_view bytes, const std::string &path) {
  const std::string_view head = bytes.substr(0, signature_bytes);
  for (const Format &format : formats())
    if (starts_with(head, format.start) && head.find(format.mark) != std::string::npos)
      throw bad_input("The mesh '" + path + "' is " + format.name + ", which crkfr does not read. " + format.advice);
}

}  // namespace crkfr
