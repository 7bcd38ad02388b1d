// Tells a file's format from its content, and hands it to its reader.
#include "crkfr/mesh_files/formats.h"

#include "crkfr/mesh_files/points.h"
#include "crkfr/support/text.h"

#include <unistd.h>
#include <algorithm>
#include <cstdlib>

namespace crkfr {
namespace {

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
