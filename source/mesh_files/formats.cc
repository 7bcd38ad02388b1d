// Tells a file's format from its content, and hands it to its reader.
#include "crkfr/mesh_files/formats.h"

#include "crkfr/mesh_files/points.h"
#include "crkfr/support/text.h"

namespace crkfr {
namespace {

/// A format shows itself within so many bytes.
constexpr std::size_t signature_bytes = 1 << 16;

constexpr const char *convert = "Convert it, or export the mesh for Gmsh, CGNS, Abaqus, SU2 or UCD.";
constexpr const char *unpack = "Unpack it, and give the mesh inside.";
constexpr const char *make_mesh = "Mesh its volume, for instance with Gmsh.";

struct Format {
  /// How it starts, and a text that it holds early on. Either may be empty.
  std::string_view start, mark;
  const char *name, *advice;
};

constexpr std::string_view hdf5 = "\x89HDF\r\n";

/// Those that crkfr does not read, so that such a file is not called damaged.
const std::vector<Format> foreign_formats = {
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

void refuse_foreign_format(std::string_view bytes, const std::string &path) {
  const std::string_view head = bytes.substr(0, signature_bytes);
  for (const Format &format : foreign_formats)
    if (starts_with(head, format.start) && head.find(format.mark) != std::string::npos)
      throw bad_input("The mesh '" + path + "' is " + format.name + ", which crkfr does not read. " + format.advice);
}

/// CGNS is stored as HDF5 or as ADF.
bool is_cgns(std::string_view bytes) {
  const std::string_view head = bytes.substr(0, signature_bytes);
  const auto holds = [&](const char *mark) { return head.find(mark) != std::string::npos; };
  if (starts_with(bytes, hdf5)) return holds("HDF5 MotherNode") || holds("CGNSLibraryVersion");
  return head.substr(0, 32).find("ADF Database") != std::string::npos;
}

/// The first line that is no comment, in lower case.
std::string heading_of(const std::string &text) {
  for (TextLines lines(text, "", '#'); lines.advance();)
    if (lines.line[0] != '%') return folded(replaced(lines.line.substr(0, 200), "\u00a0", " "));
  return {};
}

using TextReader = MeshFile (*)(const std::string &, const std::string &);

/// Null for Gmsh's format, and for any that is not known.
TextReader reader_for(const std::string &heading) {
  if (starts_with(heading, "*")) return read_abaqus;
  for (const char *keyword : {"ndime", "nzone", "izone", "npoin", "nelem"})
    if (starts_with(heading, keyword)) return read_su2;
  const std::size_t n_counts =
      heading.find_first_not_of("0123456789 ") == std::string::npos ? words_of(heading).size() : 0;
  if (n_counts == 5) return read_ucd;
  return n_counts == 3 || starts_with(heading, "ism-") ? read_ism : nullptr;
}

MeshFile read_any(std::string bytes, const std::string &path) {
  if (is_cgns(bytes)) return read_cgns(bytes, path);
  if (is_binary_gmsh(bytes)) return read_gmsh(std::move(bytes), path);
  const std::string head = bytes.substr(0, signature_bytes);
  const bool is_text = decode_text(bytes);
  if (bytes.find_first_not_of(" \t\n") == std::string::npos)
    throw bad_input("The mesh '" + path + "' is empty. Export it again.");
  const std::string heading = heading_of(bytes);
  const TextReader reader = reader_for(heading);
  if (!is_text && (reader || starts_with(heading, "$")))
    throw bad_input("The mesh '" + path + "' is damaged: it holds bytes that are no text.");
  if (reader) {
    bytes = replaced(std::move(bytes), "\u00a0", " ");
    return reader(bytes, path);
  }
  bytes = trimmed(bytes) + "\n";
  if (!starts_with(bytes, "$MeshFormat") && !starts_with(bytes, "$Comments"))
    refuse_foreign_format(is_text ? bytes : head, path);
  return read_gmsh(std::move(bytes), path);
}

}  // namespace

MeshFile read_in_subprocess(Job job, const std::string &bytes, const std::string &path, const std::string &advice) {
  // Beside a mesh `a.msh`, Gmsh would run `a.msh.opt`.
  const TemporaryFolder folder;
  const Path copy = folder.path / "mesh.msh";
  replace_file(copy, bytes);
  const auto size = static_cast<double>(bytes.size());
  const auto result = run_in_subprocess(job, {copy.string(), path}, {2 + size / 3e5, 2e8 + 100 * size});
  if (!result) throw bad_input("The mesh '" + path + "' is damaged: " + advice);
  return MeshFile::from_bytes(*result);
}

MeshFile read_mesh_file(const Path &path) {
  MeshFile file = read_any(read_file(path, "mesh file", max_mesh_bytes), path.string());
  note_precision(file);
  add_missing_nodes(file);
  return file;
}

}  // namespace crkfr
