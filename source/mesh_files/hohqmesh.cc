// HOHQMesh's curves and names: in its own formats, ISM and ISM-V2, and in the comments of its Abaqus files.
#include "crkfr/mesh_files/formats.h"
#include "crkfr/mesh_files/points.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <cmath>

namespace crkfr {
namespace {

/// A cell keeps its shape at equidistant nodes, and more of those would magnify rounding errors.
constexpr int max_order = 10;
constexpr int max_file_degree = 100;

/// From a side's points, which lie at the Chebyshev–Gauss–Lobatto nodes, to equidistant ones.
Matrix to_equidistant(int degree, int order) {
  std::vector<double> given(degree + 1);
  for (int i = 0; i <= degree; ++i) given[i] = (1 - std::cos(M_PI * i / degree)) / 2;
  const std::vector<double> kept = gauss_lobatto(order + 1).points;
  return interpolation_matrix(kept, equidistant_points(order + 1)) * interpolation_matrix(given, kept);
}

/// In an Abaqus file, they are in comments.
std::vector<std::string> next_words(TextLines &lines, const std::string &what) {
  lines.next_words(what);
  return words_of(std::string_view(lines.line).substr(starts_with(lines.line, "**") ? 2 : 0));
}

/// Some Fortran compilers wrap a list at 80 columns. It still ends with a line.
std::vector<std::string> next_list(TextLines &lines, std::size_t count, const std::string &what) {
  std::vector<std::string> list;
  while (list.size() < count) {
    const std::vector<std::string> words = next_words(lines, what);
    list.insert(list.end(), words.begin(), words.end());
  }
  if (list.size() > count)
    throw lines.mismatch(fmt::format("{}, or the end of that. It needs {} entries", what, count));
  return list;
}

/// From the first cell. Four corners are followed by four flags, and eight corners all differ.
int dimension_of_cells(TextLines lines) {
  std::vector<std::string> words;
  while (words.size() < 6)
    for (const std::string &word : lines.next_words("a cell")) words.push_back(word);
  const auto is_flag = [](const std::string &word) { return word == "0" || word == "1"; };
  return is_flag(words[4]) && is_flag(words[5]) ? 2 : 3;
}

class HohqReader {
 public:
  HohqReader(TextLines &text, NumberedMesh &result, long file_degree) : lines(text), mesh(result) {
    if (file_degree < 1 || file_degree > max_file_degree)
      throw lines.error(fmt::format("the degree of the curves must be from 1 to {}.", max_file_degree));
    degree = static_cast<int>(file_degree);
    order = std::min(degree, max_order);
    resampling = to_equidistant(degree, order);
  }

  /// Our numbers of the faces, in HOHQMesh's order.
  std::vector<int> faces() const { return mesh.dim == 2 ? std::vector{2, 1, 3, 0} : std::vector{2, 3, 4, 1, 5, 0}; }

  /// Reads the flags that tell which of a straight cell's sides are curved, and then the points of those.
  void bend(MeshFile::Cell &cell) {
    const std::vector<std::string> flags = next_list(lines, 2 * mesh.dim, "a cell's flags for curved sides");
    for (std::size_t i = 0; i < flags.size(); ++i) {
      if (flags[i] != "0" && flags[i] != "1") throw lines.mismatch("a cell's flags for curved sides");
      if (flags[i] == "0") continue;
      mesh.raise_order(cell, order);
      read_side(cell, faces()[i]);
    }
  }

  void read_names(const MeshFile::Cell &cell, const std::vector<int> &in_order) {
    const std::vector<std::string> names = next_list(lines, 2 * mesh.dim, "a cell's names of sides");
    for (std::size_t i = 0; i < names.size(); ++i) {
      std::vector<int> corners(1 << (mesh.dim - 1));
      for (int c = 0; c < 1 << (mesh.dim - 1); ++c) corners[c] = mesh.corner(cell, corner_on_face(in_order[i], c));
      if (names[i] != "---") mesh.add_named_face(corners, names[i]);
    }
  }

  void finish() { share_curves(mesh, order); }

 private:
  Coordinates read_point() {
    const std::string what = "a point of a curved side";
    std::vector<std::string> words = next_words(lines, what);
    // Fortran's format F18.13 leaves no space before a large number.
    if (constexpr std::size_t width = 18; words.size() < 3 && lines.line.size() >= 3 * width) {
      words.clear();
      for (std::size_t d = 3; d > 0; --d)
        words.push_back(trimmed(lines.line.substr(lines.line.size() - d * width, width)));
    }
    if (words.size() > 3) throw lines.mismatch(what);
    for (const std::string &word : next_list(lines, 3 - words.size(), what)) words.push_back(word);
    return lines.point(words, 0);
  }

  /// The points run along the cell's own coordinates.
  void read_side(const MeshFile::Cell &cell, int face) {
    std::vector<Coordinates> given(power(degree + 1, mesh.dim - 1)), points(power(order + 1, mesh.dim - 1));
    for (Coordinates &point : given) point = read_point();
    TensorProduct<double>().apply(in_all_directions(resampling), mesh.dim - 1, 3, given[0].data(), points[0].data());
    const Vector span = Vector{points.back()} - Vector{points[0]};
    const int n = order + 1;
    for (int k = 0; k < static_cast<int>(points.size()); ++k) {
      int &node = mesh.cell_nodes[cell.first + face % 2 * order * power(n, direction_of(face)) +
                                  k % n * power(n, tangent_of(face, 0)) + k / n * power(n, tangent_of(face, 1))];
      if (node < 0) {
        node = static_cast<int>(mesh.nodes.size());
        mesh.nodes.push_back(points[k]);
      }
      if (const Vector gap = Vector{points[k]} - Vector{mesh.nodes[node]}; dot(gap, gap) > 1e-6 * dot(span, span))
        throw lines.error(fmt::format("a curved side of element {} misses its corner or edge at {}.", cell.tag,
                                      to_text(mesh.nodes[node], mesh.dim)));
    }
  }

  TextLines &lines;
  NumberedMesh &mesh;
  int degree = 1, order = 1;
  Matrix resampling;
};

}  // namespace

void read_hohqmesh_comments(TextLines lines, NumberedMesh &mesh) {
  lines.next_words("HOHQMesh's degree");
  const std::size_t equals = lines.line.find('=');
  if (equals == std::string::npos) throw lines.mismatch("HOHQMesh's 'mesh polynomial degree = N'");
  HohqReader reader(lines, mesh, lines.integer(trimmed(lines.line.substr(equals + 1))));
  for (MeshFile::Cell &cell : mesh.cells) {
    const std::vector<std::string> words = next_words(lines, "a cell of HOHQMesh's boundary information");
    if (cell.order > 1 || !Shape::of(cell.shape).is_tensor_product() ||
        mesh.find_nodes(lines.integers(words, 0, words.size()), cell.tag) != mesh.corner_nodes(cell))
      throw lines.mismatch(fmt::format("the nodes of element {}, which HOHQMesh's comments must repeat", cell.tag));
    reader.bend(cell);
  }
  // Here alone the names have the order −x, +x, −y, +y, −z, +z.
  for (const MeshFile::Cell &cell : mesh.cells) reader.read_names(cell, {0, 1, 2, 3, 4, 5});
  reader.finish();
}

MeshFile read_ism(const std::string &text, const std::string &path) {
  TextLines lines(text, path);
  NumberedMesh mesh(path);
  std::vector<std::string> words = lines.next_words("the heading");
  const bool lists_edges = folded(words[0]) == "ism-v2";
  if (words.size() == 1 && !lists_edges) throw lines.mismatch("supported. Have HOHQMesh write ISM, ISM-V2 or ABAQUS");
  if (lists_edges) words = lines.next_words("the line of counts");
  if (words.size() != (lists_edges ? 4 : 3)) throw lines.mismatch("the line of counts");
  // Of nodes, perhaps of edges, and of cells; then the degree.
  const std::vector<long> counts = lines.integers(words, 0, words.size());
  HohqReader reader(lines, mesh, counts.back());
  for (long node = 1; node <= counts[0]; ++node)
    mesh.add_node(node, lines.point(next_list(lines, 3, "a node of an ISM file"), 0));
  for (long edge = 0; lists_edges && edge < counts[1]; ++edge) next_list(lines, 6, "an edge");
  for (long tag = 1; tag <= counts[counts.size() - 2]; ++tag) {
    if (tag == 1) mesh.dim = dimension_of_cells(lines);
    words = next_list(lines, 1 << mesh.dim, "the corners of a cell");
    mesh.add_cell(tag, NodeOrder(*Shape::find(mesh.dim, 1 << mesh.dim)),
                  mesh.find_nodes(lines.integers(words, 0, words.size()), tag));
    reader.bend(mesh.cells.back());
    reader.read_names(mesh.cells.back(), reader.faces());
  }
  if (mesh.cells.empty()) throw mesh.error("there are no cells.");
  if (lines.advance()) throw lines.error("there are more cells than the line of counts says.");
  reader.finish();
  return std::move(static_cast<MeshFile &>(mesh));
}

}  // namespace crkfr
