// deal.II's UCD format, through its own reader.
#include "crkfr/mesh/files/formats.h"
#include "crkfr/support/text.h"

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>
#include <algorithm>
#include <sstream>

namespace crkfr {
namespace {

/// The lines that are neither empty nor comments.
std::vector<std::string> content_of(std::string_view text) {
  std::vector<std::string> lines;
  for (std::string &line : split(text, '\n'))
    if (!line.empty() && line[0] != '#') lines.push_back(std::move(line));
  return lines;
}

/// The numbers of nodes, of elements and of three kinds of data, or none.
std::vector<std::size_t> counts_in(const std::vector<std::string> &lines) {
  std::vector<std::size_t> counts;
  for (const std::string &word : words_of(lines.empty() ? "" : lines[0])) {
    if (word.size() > 10 || word.find_first_not_of("0123456789") != std::string::npos) return {};
    counts.push_back(std::stoul(word));
  }
  return counts;
}

/// deal.II reads word after word, so a damaged line would shift all that follows. Returns the dimension.
int check_lines(const std::vector<std::string> &lines, const MeshFile &file) {
  const std::vector<std::size_t> counts = counts_in(lines);
  if (lines.size() < 1 + counts[0] + counts[1]) throw file.error("nodes or elements are missing: the file is cut off.");
  const std::map<std::string, int> dims = {{"line", 1}, {"quad", 2}, {"hex", 3}};
  int dim = 0;
  for (std::size_t i = 1; i <= counts[0] + counts[1]; ++i) {
    std::vector<std::string> words = words_of(lines[i]);
    std::size_t n_numbers = 4;
    if (i > counts[0] && words.size() > 2) {
      if (dims.count(words[2]) == 0)
        throw file.error(
            "element " + in_quotes(words[0]) + " is a " + in_quotes(words[2]) +
            ", but a UCD file may hold only 'line', 'quad' and 'hex'. For Mesh/Split, use Gmsh's or Abaqus' format.");
      dim = std::max(dim, dims.at(words[2]));
      n_numbers = 2 + (1U << dims.at(words[2]));
      words.erase(words.begin() + 2);
    }
    if (words.size() != n_numbers || !std::all_of(words.begin(), words.end(), [](const std::string &word) {
          return std::abs(to_number(word).value_or(1e99)) < 1e90;
        }))
      throw file.error("the line " + in_quotes(lines[i]) + " is not a whole node or element.");
  }
  if (dim < 2) throw file.error("there are no cells.");
  return dim;
}

/// In 2D, deal.II drops z without a word.
void check_flat(const std::vector<std::string> &lines, const MeshFile &file) {
  const auto coordinate = [&](std::size_t line, int d) { return to_number(words_of(lines[line])[1 + d]).value_or(0); };
  double size = 0, height = 0;
  for (std::size_t i = 1, n_nodes = counts_in(lines)[0]; i <= n_nodes; ++i) {
    size = std::max({size, std::abs(coordinate(i, 0)), std::abs(coordinate(i, 1))});
    height = std::max(height, std::abs(coordinate(i, 2) - coordinate(1, 2)));
  }
  if (height > 1e-9 * size) throw file.error("the nodes leave the x-y plane, in which a 2D mesh must lie.");
}

template <int dim>
MeshFile read_with_grid_in(const std::vector<std::string> &lines, MeshFile file) {
  std::stringstream stream;
  for (const std::string &line : lines) stream << line << '\n';
  dealii::Triangulation<dim> triangulation;
  dealii::GridIn<dim> reader;
  reader.attach_triangulation(triangulation);
  reader.read_ucd(stream);

  for (const dealii::Point<dim> &vertex : triangulation.get_vertices())
    file.nodes.push_back({vertex[0], vertex[1], dim == 3 ? vertex[dim - 1] : 0});
  for (const auto &cell : triangulation.active_cell_iterators()) {
    // deal.II orders a cell's vertices as our grids are.
    file.cells.push_back(
        {cell->index() + 1, static_cast<long>(file.cell_nodes.size()), 1, Shape::find(dim, 1 << dim)->kind});
    for (int c = 0; c < 1 << dim; ++c) file.cell_nodes.push_back(cell->vertex_index(c));
    for (const auto &face : cell->face_iterators()) {
      std::vector<int> corners(1 << (dim - 1));
      for (std::size_t c = 0; c < corners.size(); ++c) corners[c] = face->vertex_index(c);
      if (face->at_boundary()) file.add_named_face(corners, std::to_string(face->boundary_id()));
    }
  }
  return file;
}

}  // namespace

bool is_ucd(const std::string &text) {
  return counts_in(content_of(std::string_view(text).substr(0, 1 << 16))).size() == 5;
}

MeshFile read_ucd(const std::string &text, const std::string &path) {
  MeshFile file;
  file.path = path;
  const std::vector<std::string> lines = content_of(text);
  file.dim = check_lines(lines, file);
  if (file.dim == 2) check_flat(lines, file);
  auto result = read_in_subprocess(
      [&] { return (file.dim == 2 ? read_with_grid_in<2> : read_with_grid_in<3>)(lines, file); }, text.size());
  if (!result)
    throw file.error(
        "deal.II cannot join the cells. Check that their nodes exist, that all turn the same way, and that each listed "
        "face is on the boundary.");
  return std::move(*result);
}

}  // namespace crkfr
