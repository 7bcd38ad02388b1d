#include "crkfr/input/mesh_section.h"

#include "crkfr/formulas/list.h"
#include "crkfr/mesh_files/axis_gap.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <zlib.h>

namespace crkfr {
namespace {

constexpr double max_cells_per_direction = 1e9;

/// A checkpoint knows a mapping by sums of its values, since its definitions may change too.
std::vector<double> fingerprint(const Box &box) {
  constexpr int n_samples = 1 << 14, n_sums = 8;
  std::vector<double> sums(n_sums * box.dim, 0.);
  for (int sample = 1; sample <= n_samples; ++sample) {
    Coordinates point = {};
    for (int d = 0; d < box.dim; ++d)
      point[d] =
          box.lower[d] + (box.upper[d] - box.lower[d]) * std::fmod(sample * std::sqrt(std::array{2., 3., 7.}[d]), 1.);
    point = box.mapping(point);
    for (int d = 0; d < box.dim; ++d) sums[sample % n_sums * box.dim + d] += std::cos(sample) * point[d];
  }
  return sums;
}

void read_mapping(const Definitions &definitions, Section &section, Box &box) {
  const Formula mapping = section.formula(
      {"Mapping", "", "Moves the box's points: one formula in x, y, z per coordinate, with ; between them."});
  if (mapping.text.empty() || box.dim == 0) return;
  if (box.is_strip) throw section.error("a one-dimensional strip cannot be mapped.");
  std::vector<Formula> parts;
  for (const std::string &text : split(mapping.text, ';')) parts.push_back({text, mapping.where});
  if (parts.back().text.empty()) parts.pop_back();
  if (static_cast<int>(parts.size()) != box.dim)
    throw section.error(fmt::format("it needs {} formulas, with ; between them.", box.dim));

  const auto formulas = std::make_shared<Formulas>(definitions, parts);
  if (formulas->dependence() & Formulas::on_time) throw section.error("the mesh cannot move with t.");
  box.mapping_origin = mapping.where;
  box.mapping = [formulas, where = mapping.where, dim = box.dim](const Coordinates &point) {
    Coordinates moved = {};
    formulas->evaluate(point, 0, nullptr, moved.data());
    if (!std::isfinite(moved[0] + moved[1] + moved[2]))
      throw bad_input(where + ": the mapping is not finite at the point " + to_text(point, dim) + ".");
    return moved;
  };
  section.latest().numbers = fingerprint(box);
}

void check_shapes(const MeshFile &file) {
  for (const MeshFile::Cell &cell : file.cells)
    if (const Shape &shape = Shape::of(cell.shape); !shape.is_tensor_product())
      throw file.error(fmt::format(
          "element {} is a {}, but all cells must be {}. Set Mesh/Split = true to split them, or in Gmsh {}.", cell.tag,
          shape.name, file.dim == 2 ? "quadrilaterals" : "hexahedra",
          file.dim == 2 ? "add 'Recombine Surface{:};'" : "extrude quadrilaterals with 'Layers' and 'Recombine'"));
}

/// On a box, a pair is another way to write Mesh/Periodic.
void join_sides(const PeriodicPair &pair, Box &box) {
  for (int face = 0; face < 2 * box.dim; ++face)
    if (folded(pair.name) == box_sides[face] && folded(pair.partner) == box_sides[face ^ 1]) {
      box.periodic[direction_of(face)] = true;
      return;
    }
  throw bad_input(pair.where + ": " + listed({pair.name, pair.partner}) +
                  " are not opposite sides of the box. It has " +
                  listed({box_sides.begin(), box_sides.begin() + 2 * box.dim}) + ".");
}

double checksum(const MeshFile &file) {
  const auto add = [](uLong sum, const auto &list) {
    return crc32_z(sum, reinterpret_cast<const Bytef *>(list.data()), list.size() * sizeof(list[0]));
  };
  uLong sum = 0;
  for (const int node : file.cell_nodes)
    if (node >= 0) sum = add(sum, file.nodes[node]);
  for (const Motion &motion : file.motions) {
    sum = add(sum, motion.shift);
    if (motion.rotation != no_rotation) sum = add(sum, motion.rotation);
  }
  return static_cast<double>(sum);
}

/// The checksum that the mesh would have if its cells had only their corners.
double straight_checksum(MeshFile file, bool split) {
  std::vector<int> corners;
  for (MeshFile::Cell &cell : file.cells) {
    const auto first = static_cast<long>(corners.size());
    for (int c = 0; c < 1 << file.dim; ++c) corners.push_back(file.corner(cell, c));
    cell.first = first;
    cell.order = 1;
  }
  file.cell_nodes = std::move(corners);
  return checksum(split ? split_cells(file) : file);
}

}  // namespace

MeshSection::MeshSection(Parameters &parameters, int halvings) {
  Section section(parameters, "Mesh");
  const Path path = section.input_path(
      {"File", "",
       "A Gmsh, Abaqus, HOHQMesh, SU2, CGNS or UCD mesh in place of the box, relative to the parameter file."});
  Resolved &file_key = section.latest();
  read_box(parameters, section, path.empty());
  for (const Resolved &key : parameters.resolved)
    if (!path.empty() && key.section == "Mesh" && &key != &file_key && !is_none(key.value))
      throw bad_input(key.where + ": this is for the box, and would be ignored beside Mesh/File.");
  const bool split = section.flag({"Split", "false",
                                   "Whether to split each cell of the file into quadrilaterals or hexahedra, so that "
                                   "it may hold triangles, tetrahedra and prisms."});

  if (path.empty()) section.has_no_effect("without Mesh/File");
  const double scale =
      section.number({"Scale", "1", "Multiplies the file's coordinates: 0.001 turns millimetres into metres.",
                      Range::between(1e-15, 1e25)});
  if (path.empty() && scale != 1)
    throw section.error("this is for Mesh/File. Give the box's corners as they are meant.");
  const long given =
      section.integer({"Halvings", "0", "How often all cells are halved before the run. --convergence adds to this.",
                       Range::between(0, 16)});
  halvings += static_cast<int>(given);
  section.latest().value = std::to_string(halvings);
  section.latest().numbers = {static_cast<double>(halvings)};
  if (halvings > 16) throw section.error("with --convergence, this goes past the limit of 16.");
  if (path.empty()) {
    for (int i = 0; i < halvings; ++i) box = box->halved();
  } else {
    read_file(path, file_key, split, scale);
    file_halvings = halvings;
  }
  read_axisymmetric(section);
}

void MeshSection::read_axisymmetric(Section &section) {
  if (!section.flag({"Axisymmetric", "false",
                     "Whether the 2D mesh turns about the x axis. Then y is the radius, and v_z the swirl."})) {
    if (file_dim > 0 && mpi::any(file.is_axisymmetric))
      throw section.error(
          "the mesh file says that it turns about the x axis. Set this to true, or for a plane flow export the mesh "
          "without its Axisymmetry_t.");
    return;
  }
  if (dim() != 2 || is_strip()) throw section.error("this needs a mesh of two dimensions.");
  section.turn_on("axis");
  is_axisymmetric = file.is_axisymmetric = true;
}

void MeshSection::read_file(const Path &path, Resolved &key, bool split, double scale) {
  double straight = 0;
  try {
    mpi::on_root([&] {
      file = read_mesh_file(path);
      file.scale(scale);
      const bool is_curved = std::any_of(file.cells.begin(), file.cells.end(), [](auto &c) { return c.order > 1; });
      if (is_curved) straight = straight_checksum(file, split);
      if (split) file = split_cells(file);
      check_shapes(file);
    });
  } catch (const Failure &failure) {
    throw Failure(failure.code, key.where + ": " + failure.what());
  }
  file_dim = static_cast<int>(mpi::max(file.dim));
  n_file_cells = mpi::max(static_cast<double>(file.cells.size()));
  key.numbers = {mpi::max(checksum(file)), mpi::max(straight)};
  size_origin = key.where;
}

void MeshSection::read_box(Parameters &parameters, Section &section, bool required) {
  const auto fallback = required ? Key::required : std::optional<std::string>("");
  // In "-1 -1" the space separates entries if there are two numbers of cells.
  const Setting *cells_given = parameters.file.find("Mesh", "Cells");
  const int expected = cells_given ? static_cast<int>(list_entries(cells_given->value).size()) : 0;
  const std::vector<double> lower = section.list(
      {"Lower corner", fallback,
       "The box's corner with the least coordinates. With one entry, the mesh is a strip one square cell wide."},
      expected);
  const int dim = static_cast<int>(lower.size());
  if (required && (dim < 1 || dim > 3)) throw section.count_error(dim, "1, 2 or 3 are");
  const auto read_alike = [&](const Key &key) {
    std::vector<double> values = section.list(key, dim);
    if (required && values.size() != lower.size())
      throw section.count_error(values.size(), fmt::format("{}, as in Mesh/Lower corner, are", dim));
    return values;
  };

  Box result;
  result.dim = required ? dim : 0;
  const std::vector<double> upper = read_alike({"Upper corner", fallback, "The opposite corner."});
  for (int d = 0; d < result.dim; ++d) {
    if (!(upper[d] > lower[d])) throw section.error("each entry must be above that of Mesh/Lower corner.");
    result.lower[d] = lower[d];
    result.upper[d] = upper[d];
  }
  const std::vector<double> cells = read_alike(
      {"Cells", fallback, "The number of cells in each direction.", Range::between(1, max_cells_per_direction)});
  size_origin = section.latest().where;
  for (int d = 0; d < result.dim; ++d) result.cells[d] = section.whole(cells[d]);

  std::vector<std::string> directions = {"x", "y", "z"};
  directions.resize(required ? std::max(dim, 2) : 3);
  for (const int d : section.choices({"Periodic", "none", "The box's periodic directions, as in: x, y."}, directions))
    result.periodic[d] = true;
  if (result.dim == 1) result.make_strip();
  read_mapping(parameters.definitions, section, result);
  if (required) box = result;
}

double MeshSection::n_cells() const {
  if (!box) return std::ldexp(n_trees(), file_dim * file_halvings);
  return static_cast<double>(box->cells[0]) * static_cast<double>(box->cells[1]) * static_cast<double>(box->cells[2]);
}

double MeshSection::n_trees() const {
  return box ? std::ldexp(n_cells(), -box->dim * box->base_level()) : n_file_cells;
}

CoarseMesh MeshSection::build(const BoundaryNames &boundaries) {
  CoarseMesh mesh;
  if (box) {
    Box joined = *box;
    for (const PeriodicPair &pair : boundaries.periodic) join_sides(pair, joined);
    if (is_axisymmetric) close_axis_gap(joined);
    mesh = box_mesh(joined);
  } else {
    if (is_axisymmetric) close_axis_gap(file);
    mesh = unstructured_mesh(std::move(file), boundaries);
    mesh.base_level = file_halvings;
  }
  mesh.is_axisymmetric = is_axisymmetric;
  if (is_axisymmetric) mesh.cartesian_widths.reset();
  return mesh;
}

}  // namespace crkfr
