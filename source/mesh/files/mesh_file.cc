#include "crkfr/mesh/files/mesh_file.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/subprocess.h"
#include "crkfr/support/text.h"

#include <unistd.h>

#include <cstdlib>

namespace crkfr {
namespace {

/// Visits the plain lists of a file, in the order in which they are sent.
template <class File, class Visitor>
void for_each_list(File &file, const Visitor &visit) {
  visit(file.path);
  visit(file.nodes);
  visit(file.cells);
  visit(file.cell_nodes);
  visit(file.named_faces);
  visit(file.shifts);
  visit(file.periodic_nodes);
  for (auto &name : file.names) visit(name);
}

/// Gmsh runs a file that is no mesh as a script, so this makes sure that it is one. Returns the
/// format's version.
std::string check_and_clean(std::string &bytes, const std::string &name) {
  const auto format_line = [&] {
    const std::vector<std::string> lines = split(std::string_view(bytes).substr(0, 100), '\n');
    return lines.size() > 2 && lines[0] == "$MeshFormat" ? split(folded(lines[1]), ' ') : std::vector<std::string>();
  };
  std::vector<std::string> format = format_line();
  if (format.size() < 2 || format[1] != "1") {
    if (!decode_text(bytes) && !format.empty()) throw bad_input(name + " is damaged: it holds bytes that are no text.");
    bytes = trimmed(bytes) + "\n";
    format = format_line();
  }
  if (format.size() != 3)
    throw bad_input(name +
                    " is not a Gmsh mesh: it does not begin with $MeshFormat. Make one from a .geo file with "
                    "'gmsh -2' or 'gmsh -3'.");
  if (format[0] != "2.2" && format[0] != "4.1")
    throw bad_input(name + " has format " + in_quotes(format[0]) +
                    ". Save it in Gmsh with '-format msh41' or '-format msh22'.");
  const std::size_t last = bytes.rfind("\n$End");
  const std::string closing = last == std::string::npos ? "" : trimmed(bytes.substr(last + 5, 100));
  const bool closed =
      bytes.find("\n$" + closing + "\n") != std::string::npos || bytes.find("\n$" + closing + " ") != std::string::npos;
  if (closing.empty() || !closed || bytes.find("$EndElements") == std::string::npos)
    throw bad_input(name + " is cut off: its last section is not complete. Save it again in Gmsh.");
  return format[0];
}

/// A folder that only this process knows. Beside a mesh `a.msh`, Gmsh would run `a.msh.opt`.
struct PrivateFolder {
  PrivateFolder() {
    std::error_code unusable;
    const Path base = std::filesystem::temp_directory_path(unusable);
    std::string name = ((unusable ? "/tmp" : base) / "crkfr-XXXXXX").string();
    if (!mkdtemp(name.data()))
      throw Failure(ExitCode::cannot_write, "Cannot make the temporary folder '" + name + "'.");
    path = name;
  }
  ~PrivateFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }
  PrivateFolder(const PrivateFolder &) = delete;
  PrivateFolder &operator=(const PrivateFolder &) = delete;

  Path path;
};

std::string read_as_bytes(const Path &path) {
  std::string bytes = read_file(path, "mesh file", max_mesh_bytes);
  const std::string name = "The mesh '" + path.string() + "'", version = check_and_clean(bytes, name);
  const PrivateFolder folder;
  const Path copy = folder.path / "mesh.msh";
  replace_file(copy, bytes);
  // In format 2.2 each element names its group, and converters often put all in one entity. Gmsh
  // would then put all in every group. Periodic sides need their true entities, though.
  const bool groups_as_entities = version == "2.2" && bytes.find("\n$Periodic") == std::string::npos;

  // Gmsh trusts the counts in a file, and a damaged one can crash it or have it fill the memory.
  const auto size = static_cast<double>(bytes.size());
  const auto result =
      run_in_subprocess([&] { return read_with_gmsh_library(copy, path.string(), groups_as_entities).to_bytes(); },
                        {2 + size / 1e6, 2e8 + 100 * size});
  if (!result) throw bad_input(name + " is damaged: Gmsh's library cannot read it. Save it again in Gmsh.");
  return *result;
}

}  // namespace

std::string MeshFile::to_bytes() const {
  std::string bytes;
  const auto put = [&](const auto &list) {
    const std::size_t size = list.size();
    bytes.append(reinterpret_cast<const char *>(&size), sizeof(size));
    if (size > 0) bytes.append(reinterpret_cast<const char *>(list.data()), size * sizeof(list[0]));
  };
  put(std::vector<int>{dim, static_cast<int>(names.size())});
  for_each_list(*this, put);
  return bytes;
}

MeshFile MeshFile::from_bytes(const std::string &bytes) {
  const char *next = bytes.data();
  const auto take = [&](auto &list) {
    std::size_t size = 0;
    std::memcpy(&size, next, sizeof(size));
    list.resize(size);
    if (size > 0) std::memcpy(list.data(), next + sizeof(size), size * sizeof(list[0]));
    next += sizeof(size) + size * sizeof(list[0]);
  };
  std::vector<int> counts;
  take(counts);
  MeshFile file;
  file.dim = counts.at(0);
  file.names.resize(counts.at(1));
  for_each_list(file, take);
  return file;
}

MeshFile read_gmsh(const Path &path) {
  std::string bytes;
  mpi::on_root([&] { bytes = read_as_bytes(path); });
  mpi::broadcast(bytes);
  return MeshFile::from_bytes(bytes);
}

}  // namespace crkfr
