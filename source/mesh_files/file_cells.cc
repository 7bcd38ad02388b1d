#include "crkfr/mesh_files/file_cells.h"

#include <fmt/format.h>

#include <algorithm>
#include <bitset>

namespace crkfr {

/// They then see it with opposite hands.
bool are_opposite(int face, int other_face, int orientation) {
  const bool mirrored = std::bitset<3>(orientation).count() % 2 == 1;
  return (is_right_handed(face) == is_right_handed(other_face)) == mirrored;
}

FileCells::FileCells(MeshFile mesh_file) : file(std::move(mesh_file)) {
  for (const int node : file.cell_nodes)
    for (int d = 0; d < file.dim; ++d) scale = std::max(scale, std::abs(file.nodes[node][d]));
  if (file.dim == 2) flatten();
}

void FileCells::flatten() {
  const double z = file.nodes[file.cell_nodes[0]][2];
  for (const MeshFile::Cell &cell : file.cells)
    for (int i = 0; i < power(cell.order + 1, 2); ++i)
      if (std::abs(file.nodes[file.cell_nodes[cell.first + i]][2] - z) > 1e-9 * scale + file.noise)
        throw error(
            fmt::format("element {} leaves the x-y plane, in which a 2D mesh must lie. For a 3D mesh, put the "
                        "volume in a 'Physical Volume' in Gmsh, and mesh with -3.",
                        cell.tag));
  for (Coordinates &node : file.nodes) node[2] = 0;
}

std::vector<int> FileCells::face_nodes(int cell, int face) const {
  const int order = file.cells[cell].order, n = order + 1, step = power(n, direction_of(face));
  std::vector<int> nodes;
  for (int i = 0; i < power(n, file.dim); ++i)
    if (i / step % n == face % 2 * order) nodes.push_back(file.cell_nodes[file.cells[cell].first + i]);
  return nodes;
}

std::vector<Coordinates> FileCells::face_points(int cell, int face, int n) const {
  std::vector<Coordinates> own;
  for (const int node : face_nodes(cell, face)) own.push_back(file.nodes[node]);
  if (n == file.cells[cell].order + 1) return own;
  std::vector<Coordinates> points(power(n, file.dim - 1));
  const Matrix matrix = interpolation_matrix(equidistant_points(file.cells[cell].order + 1), equidistant_points(n));
  TensorProduct<double>().apply(in_all_directions(matrix), file.dim - 1, 3, own[0].data(), points[0].data());
  return points;
}

double FileCells::gap(int cell, int face, const TreeLink &link, const Motion &motion) const {
  const int n = std::max(file.cells[cell].order, file.cells[link.tree].order) + 1;
  const std::vector<Coordinates> theirs = face_points(link.tree, link.face, n);
  std::vector<Coordinates> images = theirs;
  for (int k = 0; k < static_cast<int>(images.size()); ++k)
    images[k] = theirs[reoriented_index(k, link.orientation, n)];
  return motion.gap(face_points(cell, face, n), images);
}

FileCells::Corners FileCells::face_corners(int cell, int face) const {
  Corners corners = {-1, -1, -1, -1};
  for (int c = 0; c < 1 << (file.dim - 1); ++c) corners[c] = corner(cell, corner_on_face(face, c));
  return corners;
}

Vector FileCells::face_centre(int cell, int face) const { return centre_of(file, face_corners(cell, face)); }

std::array<Vector, 3> FileCells::tangents(int cell, int number) const {
  const MeshFile::Cell &own = file.cells[cell];
  const int n = own.order + 1;
  const long place = own.first + place_of_corner(number, own.order);
  std::array<Vector, 3> found = {Vector{}, Vector{}, Vector{{0, 0, 1}}};
  for (int d = 0; d < file.dim; ++d) {
    const int next = file.cell_nodes[place + (number >> d & 1 ? -1 : 1) * power(n, d)];
    found[d] = 1. * own.order * (Vector{file.nodes[next]} - Vector{file.nodes[file.cell_nodes[place]]});
  }
  return found;
}

void FileCells::reorient(int cell, const std::array<int, 3> &from, const std::array<bool, 3> &reversed) {
  const int n = file.cells[cell].order + 1, count = power(n, file.dim);
  int *nodes = &file.cell_nodes[file.cells[cell].first];
  const std::vector<int> old(nodes, nodes + count);
  for (int i = 0; i < count; ++i) {
    int source = 0;
    for (int d = 0; d < file.dim; ++d) {
      const int index = i / power(n, d) % n;
      source += (reversed[d] ? n - 1 - index : index) * power(n, from[d]);
    }
    nodes[i] = old[source];
  }
}

/// Of the straight cell with the same corners.
double FileCells::corner_jacobian(int cell, int number) const {
  std::array<Vector, 3> edges = {Vector{}, Vector{}, Vector{{0, 0, 1}}};
  for (int d = 0; d < file.dim; ++d)
    edges[d] = Vector{file.nodes[corner(cell, number | 1 << d)]} - Vector{file.nodes[corner(cell, number & ~(1 << d))]};
  return dot(cross(edges[0], edges[1]), edges[2]);
}

void FileCells::make_right_handed() {
  for (int cell = 0; cell < size(); ++cell) {
    double sum = 0;
    for (int c = 0; c < 1 << file.dim; ++c) sum += corner_jacobian(cell, c);
    if (sum < 0) reorient(cell, {0, 1, 2}, {true, false, false});
    // A curved cell may be sound where its corners alone are not. Its own Jacobian is checked later.
    for (int c = 0; c < 1 << file.dim; ++c) {
      bool repeated = false;
      for (int other = 0; other < c; ++other) repeated = repeated || corner(cell, other) == corner(cell, c);
      if (sum == 0 || repeated || (file.cells[cell].order == 1 && corner_jacobian(cell, c) <= 0))
        throw tangle_error(file.path, file.cells[cell].tag, to_text(file.nodes[corner(cell, c)], file.dim));
    }
  }
}

int FileCells::find_orientation(const std::function<bool(int, int)> &corners_match) const {
  for (int orientation = 0; orientation < (file.dim == 2 ? 2 : 8); ++orientation) {
    bool all_match = true;
    for (int c = 0; c < 1 << (file.dim - 1); ++c)
      all_match = all_match && corners_match(c, reoriented_index(c, orientation, 2));
    if (all_match) return orientation;
  }
  return -1;
}

TreeLinks FileCells::link_inner_faces() const {
  std::vector<std::tuple<Corners, int, int>> faces;
  for (int cell = 0; cell < size(); ++cell)
    for (int face = 0; face < n_faces(); ++face) {
      Corners &corners = std::get<0>(faces.emplace_back(face_corners(cell, face), cell, face));
      std::sort(corners.begin(), corners.end());
    }
  std::sort(faces.begin(), faces.end());

  TreeLinks links(size());
  const auto link = [&](std::size_t from, std::size_t to) {
    const auto [key, cell, face] = faces[from];
    const auto [same_key, other, other_face] = faces[to];
    const Corners own = face_corners(cell, face), theirs = face_corners(other, other_face);
    const int orientation = find_orientation([&](int a, int b) { return own[a] == theirs[b]; });
    if (orientation < 0 || links[cell][face].tree >= 0 || !are_opposite(face, other_face, orientation))
      throw error(
          fmt::format("{} overlaps element {}: the mesh is tangled. In Gmsh, check that no surface or volume is "
                      "meshed twice, and mesh again.",
                      describe_face(cell, face), file.cells[other].tag));
    links[cell][face] = {other, other_face, orientation};
  };
  for (std::size_t i = 1; i < faces.size(); ++i)
    if (std::get<0>(faces[i - 1]) == std::get<0>(faces[i])) {
      link(i - 1, i);
      link(i, i - 1);
    }
  return links;
}

void FileCells::cut_thin_walls(TreeLinks &links) const {
  for (const MeshFile::NamedFace &wall : file.named_faces)
    for (int face = 0; wall.cell >= 0 && face < n_faces(); ++face) {
      const Corners corners = face_corners(wall.cell, face);
      const TreeLink link = links[wall.cell][face];
      if (link.tree >= 0 && std::is_permutation(corners.begin(), corners.end(), wall.corners.begin()))
        links[wall.cell][face] = links[link.tree][link.face] = {};
    }
}

void FileCells::weld_curved_faces(const TreeLinks &links) {
  Twins twins(file.nodes.size());
  for (int cell = 0; cell < size(); ++cell)
    for (int face = 0, order = file.cells[cell].order; face < n_faces() && order > 1; ++face) {
      const TreeLink &link = links[cell][face];
      if (link.tree < 0) continue;
      const bool can_weld = file.cells[link.tree].order == order;
      const double reach = distance(face_centre(cell, face), file.nodes[face_corners(cell, face)[0]]);
      if (gap(cell, face, link) > 1e-6 * reach + 1e-12 * scale + (can_weld ? file.noise : 0))
        throw error(
            fmt::format("{} and element {} share the corners of a face, but bend it differently. Export all "
                        "cells with the same order, and with their nodes in the order of the format.",
                        describe_face(cell, face), file.cells[link.tree].tag));
      if (!can_weld) continue;
      const std::vector<int> own = face_nodes(cell, face), theirs = face_nodes(link.tree, link.face);
      for (int k = 0; k < static_cast<int>(own.size()); ++k)
        twins.merge(own[k], theirs[reoriented_index(k, link.orientation, order + 1)]);
    }
  for (int &node : file.cell_nodes) node = twins.first(node);
}

void FileCells::align_edges(const TreeLinks &links) {
  // Whether each cell's two directions must be reversed. The choice spreads along each row of cells.
  std::vector<std::array<std::optional<bool>, 2>> reversed(size());
  std::vector<std::tuple<int, int, bool>> pending;
  for (int start = 0; start < 2 * size(); ++start) {
    for (pending.emplace_back(start / 2, start % 2, false); !pending.empty();) {
      const auto [cell, d, choice] = pending.back();
      pending.pop_back();
      if (reversed[cell][d]) continue;
      reversed[cell][d] = choice;
      for (const int face : {2 * (1 - d), 2 * (1 - d) + 1})
        if (const TreeLink &next = links[cell][face]; next.tree >= 0)
          pending.emplace_back(next.tree, tangent_of(next.face, 0), choice != (next.orientation == 1));
    }
  }
  for (int cell = 0; cell < size(); ++cell) {
    const bool x = *reversed[cell][0], y = *reversed[cell][1];
    // Reversing one direction alone would mirror the cell, so then the two also trade places.
    if (x == y)
      reorient(cell, {0, 1, 2}, {x, y, false});
    else
      reorient(cell, {1, 0, 2}, {y, x, false});
  }
}

std::string FileCells::describe_face(int cell, int face) const {
  return fmt::format("element {} at {}", file.cells[cell].tag, to_text(face_centre(cell, face).entries, file.dim));
}

Failure tangle_error(const std::string &path, long tag, const std::string &point) {
  return MeshFile::error_in(
      path, fmt::format("element {} is tangled or flat: its Jacobian is not positive at {}. In Gmsh, use smaller "
                        "cells there, 'Mesh.Smoothing' or 'Mesh.HighOrderOptimize = 1;'.",
                        tag, point));
}

}  // namespace crkfr
