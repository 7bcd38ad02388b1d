#include "crkfr/mesh/files/open_faces.h"
#include "crkfr/support/text.h"

#include <memory>
#include <set>

namespace crkfr {
namespace {

/// Gives each face without a neighbour its boundary.
class BoundaryNamer {
 public:
  BoundaryNamer(const FileCells &file_cells, const OpenFaces &open_faces, const std::vector<std::string> &conditions)
      : cells(file_cells), open(open_faces) {
    for (const std::string &name : conditions) with_condition.insert(folded(name));
  }

  void name_face(CellFace face, CoarseMesh &mesh) const {
    TreeLink &link = mesh.links[face.cell][face.number];
    std::vector<std::string> names = open.names(face, false), chosen = those_with_condition(names);
    if (link.tree >= 0 && !chosen.empty())
      throw error(face, " is periodic or lies inside the domain, so the condition of its boundary " +
                            in_quotes(chosen[0]) +
                            " would be ignored. Remove the condition, or in Gmsh take the face out of that group.");
    if (link.tree >= 0) return;

    const std::vector<std::string> weak = open.names(face, true);
    if (chosen.empty()) chosen = those_with_condition(weak);
    names.insert(names.end(), weak.begin(), weak.end());
    if (chosen.size() > 1)
      throw error(face,
                  " is in the groups " + listed(chosen) +
                      ", which each have a condition. Keep one condition, or in Gmsh put the face in one group only.");
    // A name without a condition is reported with the other errors of the parameter file.
    link.boundary = index_of(!chosen.empty()  ? chosen[0]
                             : !names.empty() ? names[0]
                                              : default_name(face),
                             mesh.boundary_names);
  }

 private:
  Failure error(CellFace face, const std::string &cause) const {
    return cells.error("the face of " + cells.describe_face(face.cell, face.number) + cause);
  }

  std::vector<std::string> those_with_condition(std::vector<std::string> names) const {
    const auto has_none = [&](const std::string &name) { return with_condition.count(folded(name)) == 0; };
    names.erase(std::remove_if(names.begin(), names.end(), has_none), names.end());
    return names;
  }

  /// deal.II lists no faces of its boundary 0. A gap between parts that were not joined is none.
  std::string default_name(CellFace face) const {
    if (with_condition.count(default_boundary) > 0 && !open.find(cells.face_centre(face.cell, face.number), face))
      return default_boundary;
    throw error(
        face, std::string(" is on a boundary that has no name. In Gmsh, put it in a 'Physical ") +
                  (cells.file.dim == 2 ? "Curve" : "Surface") +
                  "', or join touching parts with 'Coherence;'. In an Abaqus file, put it in a surface or a node set.");
  }

  int index_of(const std::string &name, std::vector<std::string> &names) const {
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (names[i] == name) return static_cast<int>(i);
      if (folded(names[i]) == folded(name))
        throw cells.error("the boundaries " + listed({names[i], name}) +
                          " differ only in letter case or spaces. Rename one in Gmsh.");
    }
    names.push_back(name);
    return static_cast<int>(names.size()) - 1;
  }

  const FileCells &cells;
  const OpenFaces &open;
  std::set<std::string> with_condition;
};

/// deal.II takes no unused vertices.
void collect_vertices(const FileCells &cells, CoarseMesh &mesh) {
  std::vector<int> vertex_of(cells.file.nodes.size(), -1);
  mesh.corners.resize(cells.size());
  for (int cell = 0; cell < cells.size(); ++cell)
    for (int c = 0; c < 1 << mesh.dim; ++c) {
      const int node = cells.corner(cell, c);
      if (vertex_of[node] < 0) {
        vertex_of[node] = static_cast<int>(mesh.vertices.size());
        mesh.vertices.push_back(cells.file.nodes[node]);
      }
      mesh.corners[cell][c] = vertex_of[node];
    }
}

void place_points(const MeshFile &file, const CellKey &key, const std::vector<double> &line, Coordinates *points) {
  const MeshFile::Cell &cell = file.cells[key.tree];
  const std::vector<double> grid = equidistant_points(cell.order + 1);
  std::array<Matrix, 3> factors;
  for (int d = 0; d < file.dim; ++d) {
    std::vector<double> in_tree = line;
    for (double &x : in_tree) x = std::ldexp(key.position[d] + x, -key.level);
    factors[d] = interpolation_matrix(grid, in_tree);
  }
  std::vector<Coordinates> nodes(power(cell.order + 1, file.dim));
  for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i] = file.nodes[file.cell_nodes[cell.first + i]];
  TensorProduct<double>().apply({factors.data(), &factors[1], &factors[2]}, file.dim, 3, nodes[0].data(),
                                points->data());
}

}  // namespace

CoarseMesh unstructured_mesh(MeshFile file, const BoundaryNames &boundaries) {
  const auto cells = std::make_shared<FileCells>(std::move(file));
  CoarseMesh mesh;
  mesh.dim = cells->file.dim;
  mesh.scale = cells->scale;
  cells->make_right_handed();
  if (mesh.dim == 2) cells->align_edges(cells->link_inner_faces());
  mesh.links = cells->link_inner_faces();
  const OpenFaces open(*cells, mesh.links);
  link_periodic_faces(*cells, open, boundaries.periodic, mesh);

  const BoundaryNamer namer(*cells, open, boundaries.with_condition);
  for (int cell = 0; cell < cells->size(); ++cell)
    for (int face = 0; face < cells->n_faces(); ++face) namer.name_face({cell, face}, mesh);

  collect_vertices(*cells, mesh);
  mesh.place = [cells](const CellKey &key, const std::vector<double> &line, Coordinates *points) {
    place_points(cells->file, key, line, points);
  };
  mesh.describe_tangle = [cells](int tree, const std::string &point) { return cells->describe_tangle(tree, point); };
  return mesh;
}

}  // namespace crkfr
