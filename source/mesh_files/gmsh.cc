// Checks a Gmsh file, and prepares it for Gmsh's library.
#include "crkfr/mesh_files/formats.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <cmath>
#include <sstream>
#include <utility>

namespace crkfr {
namespace {

/// Some programs put comments before the format, which Gmsh's library would take for a script.
std::size_t end_of_comments(const std::string &bytes) {
  const std::string closing = "$EndComments";
  std::size_t start = 0;
  while (starts_with(std::string_view(bytes).substr(start), "$Comments")) {
    const std::size_t end = bytes.find(closing, start);
    if (end == std::string::npos) break;
    start = std::min(bytes.find_first_not_of(" \t\r\n", end + closing.size()), bytes.size());
  }
  return start;
}

/// The version, 1 if binary, and the size of a number. None if it is no Gmsh file.
std::vector<std::string> format_line(const std::string &bytes) {
  const std::vector<std::string> lines = split(std::string_view(bytes).substr(end_of_comments(bytes), 100), '\n');
  return lines.size() > 2 && lines[0] == "$MeshFormat" ? words_of(lines[1]) : std::vector<std::string>();
}

/// Gmsh runs a file that is no mesh as a script, so this makes sure that it is one.
void check_format(const std::string &bytes, const std::string &name) {
  const std::vector<std::string> format = format_line(bytes);
  if (format.size() != 3)
    throw bad_input(name +
                    " is not a Gmsh mesh: it does not begin with $MeshFormat. Nor is it an Abaqus, HOHQMesh, SU2, "
                    "CGNS or UCD file. Make one from a .geo file with 'gmsh -2' or 'gmsh -3'.");
  if (format[0] != "2.2" && format[0] != "4.1")
    throw bad_input(name + " has format " + in_quotes(format[0]) +
                    ". Save it in Gmsh with '-format msh41' or '-format msh22'.");
  const std::size_t last = bytes.rfind("\n$End");
  const std::string closing = last == std::string::npos ? "" : trimmed(bytes.substr(last + 5, 100));
  const bool closed =
      bytes.find("\n$" + closing + "\n") != std::string::npos || bytes.find("\n$" + closing + " ") != std::string::npos;
  if (closing.empty() || !closed || bytes.find("$EndElements") == std::string::npos)
    throw bad_input(name + " is cut off: its last section is not complete. Save it again in Gmsh.");
}

/// Takes all sections of this name out of the file, and returns what they held.
std::string take_sections(std::string &bytes, const std::string &name, const std::string &path) {
  std::string content;
  for (std::size_t start = 0; (start = bytes.find("\n$" + name, start)) != std::string::npos;) {
    const std::size_t end = bytes.find("$End" + name, start), first = start + name.size() + 2;
    if (end == std::string::npos)
      throw bad_input(fmt::format("The mesh '{}' is damaged: its ${} has no end.", path, name));
    content.append(bytes, first, end - first);
    bytes.erase(start, std::min(bytes.find('\n', end), bytes.size()) - start);
  }
  return content;
}

/// Given the links of format 2.2, newer versions of the library move the nodes as they load them.
void take_links(std::string &bytes, GmshInput &input) {
  std::istringstream text(take_sections(bytes, "Periodic", input.path));
  int count = 0;
  for (text >> count; count > 0; --count) {
    int dim = 0, entity = 0;
    GmshLink link;
    text >> dim >> entity >> link.original >> std::ws;
    if (std::string word; text.peek() == 'A' && text >> word) link.affine.resize(16);
    for (double &entry : link.affine) text >> entry;
    long n_pairs = 0;
    for (text >> n_pairs; n_pairs > 0 && text; --n_pairs)
      text >> link.copies.emplace_back() >> link.originals.emplace_back();
    if (!text) throw bad_input("The mesh '" + input.path + "' is damaged: its $Periodic is not complete.");
    input.links[{dim, entity}] = std::move(link);
  }
}

/// Reads the groups' names, and takes them out of the file. Left to the library, those with an
/// underscore would be dropped as a partition's, long ones cut, and repeated ones lost.
void take_names(std::string &bytes, GmshInput &input) {
  for (std::string line : split(take_sections(bytes, "PhysicalNames", input.path), '\n')) {
    if (!decode_text(line)) continue;
    const std::size_t open = line.find('"'), close = line.rfind('"');
    const std::vector<std::string> words = words_of(line.substr(0, open));
    if (open == close || words.size() != 2) continue;
    const auto dim = to_number(words[0]), group = to_number(words[1]);
    const std::string name = trimmed(replaced(line.substr(open + 1, close - open - 1), "\u00a0", " "));
    if (dim && group && std::abs(*dim) + std::abs(*group) < 2e9 && !name.empty())
      input.names[{static_cast<int>(*dim), static_cast<int>(std::abs(*group))}] = name;
  }
}

MeshFile read_gmsh_copy(const Path &copy, const std::string &path) {
  std::string bytes = read_file(copy, "mesh file", SIZE_MAX);
  const bool is_old = format_line(bytes).at(0) == "2.2";
  GmshInput input;
  input.path = path;
  input.copy = copy;
  if (is_old) take_links(bytes, input);
  // In format 2.2 each element names its group, and converters often put all in one entity. Gmsh
  // would then put all in every group. Periodic sides need their true entities, though.
  input.groups_as_entities = is_old && input.links.empty();
  take_names(bytes, input);
  replace_file(copy, std::exchange(bytes, {}));
  return read_with_gmsh_library(input);
}

}  // namespace

bool is_binary_gmsh(const std::string &bytes) {
  const std::vector<std::string> format = format_line(bytes);
  return format.size() >= 2 && format[1] == "1";
}

MeshFile read_gmsh(std::string bytes, const std::string &path) {
  bytes.erase(0, end_of_comments(bytes));
  check_format(bytes, "The mesh '" + path + "'");
  const Job job = [](const std::vector<std::string> &paths) { return read_gmsh_copy(paths[0], paths[1]).to_bytes(); };
  return read_in_subprocess(job, bytes, path, "Gmsh's library cannot read it. Save it again in Gmsh.");
}

}  // namespace crkfr
