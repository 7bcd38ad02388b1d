// The UCD format. deal.II's reader cannot serve: it refuses mirrored cells, and numbers on inner faces.
#include "crkfr/mesh_files/formats.h"
#include "crkfr/mesh_files/outline.h"
#include "crkfr/support/text.h"

#include <algorithm>
#include <set>

namespace crkfr {
namespace {

struct UcdElement {
  long number;
  std::string material;
  int dim;
  std::vector<int> corners;
};

UcdElement read_element(TextLines &lines, const NumberedMesh &mesh) {
  // The dimension, and the number of corners.
  static const std::map<std::string, std::pair<int, std::size_t>> types = {
      {"pt", {0, 1}},  {"line", {1, 2}},  {"tri", {2, 3}}, {"quad", {2, 4}},
      {"tet", {3, 4}}, {"prism", {3, 6}}, {"hex", {3, 8}}};
  const std::vector<std::string> words = lines.next_words("an element");
  const auto type = types.find(words.size() > 2 ? folded(words[2]) : "pt");
  if (type == types.end())
    throw lines.error("the element type " + in_quotes(words[2]) +
                      " is not 'line', 'tri', 'quad', 'tet', 'prism' or 'hex'. Pyramids cannot be split.");
  const auto [dim, n_corners] = type->second;
  if (words.size() != 3 + n_corners) throw lines.mismatch("a whole element");
  const long number = lines.integer(words[0]);
  // deal.II writes −1 on inner faces.
  const std::string material = words[1] == "-1" ? words[1] : std::to_string(lines.integer(words[1]));
  return {number, material, dim, mesh.find_nodes(lines.integers(words, 3, n_corners), number)};
}

void name_other_faces(MeshFile &file) {
  std::set<MeshFile::FaceKey> named;
  for (const MeshFile::NamedFace &face : file.named_faces) named.insert(face.corners);
  for (const Outline::Face &face : Outline(file).faces)
    if (named.count(face.corners) == 0)
      file.add_named_face({face.corners.begin(), face.corners.end()}, default_boundary, Claim::weak);
}

}  // namespace

MeshFile read_ucd(const std::string &text, const std::string &path) {
  TextLines lines(text, path, '#');
  NumberedMesh mesh(path);
  // Of nodes, of elements, and of three kinds of data, which follow the elements.
  const std::vector<std::string> heading = lines.next_words("the heading");
  if (heading.size() != 5) throw lines.mismatch("the five counts of a UCD file");
  const std::vector<long> counts = lines.integers(heading, 0, 5);
  for (long i = 0; i < counts[0]; ++i) {
    const std::vector<std::string> words = lines.next_words("a node");
    if (words.size() != 4) throw lines.mismatch("a whole node");
    mesh.add_node(lines.integer(words[0]), lines.point(words, 1));
  }
  std::vector<UcdElement> elements;
  for (long i = 0; i < counts[1]; ++i)
    mesh.dim = std::max(mesh.dim, elements.emplace_back(read_element(lines, mesh)).dim);
  if (mesh.dim < 2) throw mesh.error("there are no cells.");
  if (lines.advance() && words_of(lines.line).size() > 2 && !to_number(words_of(lines.line)[2]))
    throw lines.error("there are more elements than the first line says.");

  for (const auto &[number, material, dim, corners] : elements) {
    if (dim == mesh.dim) mesh.add_cell(number, NodeOrder(*Shape::find(dim, static_cast<int>(corners.size()))), corners);
    if (dim == mesh.dim - 1 && material != default_boundary) mesh.add_named_face(corners, material);
  }
  check_named_faces(mesh);
  name_other_faces(mesh);
  turn_cells_as_deal(mesh);
  return std::move(static_cast<MeshFile &>(mesh));
}

}  // namespace crkfr
