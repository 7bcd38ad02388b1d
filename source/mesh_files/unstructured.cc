#include "crkfr/mesh_files/axis_gap.h"
#include "crkfr/mesh_files/open_faces.h"
#include "crkfr/support/machine.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"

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

  void name_face(CellFace face, TreeLink &link, CoarseMesh &mesh) const {
    std::vector<std::string> names = open.names(face, Claim::firm), chosen = those_with_condition(names);
    if (link.tree >= 0 && !chosen.empty())
      throw error(face, " is periodic or lies inside the domain, so the condition of its boundary " +
                            in_quotes(chosen[0]) +
                            " would be ignored. Remove the condition, or in Gmsh take the face out of that group.");
    if (link.tree >= 0) return;

    for (const Claim claim : {Claim::weak, Claim::last_resort}) {
      const std::vector<std::string> more = open.names(face, claim);
      if (chosen.empty()) chosen = those_with_condition(more);
      if (claim == Claim::weak || with_condition.count(default_boundary) == 0)
        names.insert(names.end(), more.begin(), more.end());
    }
    if (chosen.size() > 1)
      throw error(face,
                  " is in the groups " + listed(chosen) +
                      ", which each have a condition. Keep one condition, or in Gmsh put the face in one group only.");
    // A name without a condition is reported with the other errors of the parameter file.
    if (chosen.empty()) chosen = names;
    link.boundary = index_of(chosen.empty() ? default_name(face) : chosen[0], mesh.boundary_names);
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
    if (open.find(cells.face_centre(face.cell, face.number), face))
      throw error(face,
                  " touches another, but is not joined to it and has no name. Join the parts: in Gmsh with "
                  "'Coherence;', in CGNS with a connection. For a thin wall, name both its sides.");
    if (with_condition.count(default_boundary) > 0) return default_boundary;
    // The axis needs no name. The boundary that it gets checks whether the face is exactly there.
    if (is_by_axis(cells.file, face.cell, cells.face_nodes(face.cell, face.number))) return default_boundary;
    throw error(face, std::string(" is on a boundary that has no name. In Gmsh, put it in a 'Physical ") +
                          (cells.file.dim == 2 ? "Curve" : "Surface") +
                          "', or join touching parts with 'Coherence;'. In another format, put it in a surface, a node "
                          "set, a marker or a BC.");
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

/// Also finds the mesh's boundaries and turns.
TreeLinks join(FileCells &cells, const BoundaryNames &boundaries, CoarseMesh &mesh) {
  cells.make_right_handed();
  if (cells.file.dim == 2) cells.align_edges(cells.link_inner_faces());
  TreeLinks links = cells.link_inner_faces();
  cells.cut_thin_walls(links);
  cells.weld_curved_faces(links);
  const OpenFaces open(cells, links);
  link_periodic_faces(cells, open, boundaries.periodic, links, mesh);

  const BoundaryNamer namer(cells, open, boundaries.with_condition);
  for (int cell = 0; cell < cells.size(); ++cell)
    for (int face = 0; face < cells.n_faces(); ++face) namer.name_face({cell, face}, links[cell][face], mesh);
  return links;
}

CoarseMesh join_and_spread(MeshFile file, const BoundaryNames &boundaries) {
  CoarseMesh mesh;
  mesh.dim = static_cast<int>(mpi::max(file.dim));
  std::string path = file.path;
  std::optional<FileCells> cells;
  TreeLinks links;
  mpi::on_root([&] { links = join(cells.emplace(std::move(file)), boundaries, mesh); });

  mesh.scale = mpi::max(cells ? cells->scale : 0);
  mpi::broadcast(path);
  mpi::broadcast_list(mesh.turns);
  mpi::broadcast_list(mesh.periods);
  mesh.boundary_names.resize(static_cast<std::size_t>(mpi::max(static_cast<double>(mesh.boundary_names.size()))));
  for (std::string &name : mesh.boundary_names) mpi::broadcast(name);
  mesh.trees = spread_trees(cells ? &*cells : nullptr, links, mesh.dim, path);
  return mesh;
}

}  // namespace

CoarseMesh unstructured_mesh(MeshFile file, const BoundaryNames &boundaries) {
  CoarseMesh mesh = join_and_spread(std::move(file), boundaries);
  release_free_memory();
  return mesh;
}

}  // namespace crkfr
