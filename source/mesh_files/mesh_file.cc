#include "crkfr/mesh_files/mesh_file.h"

#include <algorithm>
#include <cstring>
#include <numeric>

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
  visit(file.motions);
  visit(file.periodic_nodes);
  for (auto &name : file.names) visit(name);
}

}  // namespace

MeshFile::FaceKey MeshFile::face_key(const std::vector<int> &corners) {
  FaceKey key = {-1, -1, -1, -1};
  for (std::size_t c = 0; c < corners.size(); ++c) key.at(c) = corners[c];
  std::sort(key.begin(), key.end());
  return key;
}

std::vector<int> MeshFile::corner_nodes(const Cell &cell, const std::vector<int> &corners) const {
  std::vector<int> found = corners;
  for (int &corner : found) corner = cell_nodes[cell.first + Shape::of(cell.shape).corner_place(corner, cell.order)];
  return found;
}

std::vector<int> MeshFile::corner_nodes(const Cell &cell) const {
  std::vector<int> all(Shape::of(cell.shape).n_corners());
  std::iota(all.begin(), all.end(), 0);
  return corner_nodes(cell, all);
}

void MeshFile::add_cell(long tag, const NodeOrder &order, const std::vector<int> &listed) {
  const long first = static_cast<long>(cell_nodes.size());
  cells.push_back({tag, first, order.order, order.shape->kind});
  cell_nodes.resize(first + power(order.order + 1, order.shape->dim), -1);
  for (std::size_t i = 0; i < listed.size(); ++i) cell_nodes.at(first + order.places.at(i)) = listed[i];
}

void MeshFile::raise_order(Cell &cell, int order) {
  if (cell.order == order) return;
  const Shape &shape = Shape::of(cell.shape);
  const std::vector<int> corners = corner_nodes(cell);
  cell = {cell.tag, static_cast<long>(cell_nodes.size()), order, cell.shape};
  cell_nodes.resize(cell.first + power(order + 1, dim), -1);
  for (int c = 0; c < shape.n_corners(); ++c) cell_nodes[cell.first + shape.corner_place(c, order)] = corners[c];
}

void MeshFile::add_named_face(const std::vector<int> &corners, const std::string &name, Claim claim) {
  // From the back, since a name's faces come together.
  auto index = names.rend() - std::find(names.rbegin(), names.rend(), name) - 1;
  if (index < 0) {
    index = static_cast<long>(names.size());
    names.push_back(name);
  }
  named_faces.push_back({face_key(corners), static_cast<int>(index), claim});
}

void MeshFile::add_periodic_side(const Motion &motion, const std::vector<int> &copies) {
  for (const int node : copies) periodic_nodes.push_back({static_cast<int>(motions.size()), node});
  motions.push_back(motion);
}

void MeshFile::scale(double factor) {
  noise *= factor;
  for (Coordinates &node : nodes)
    for (double &x : node) x *= factor;
  for (Motion &motion : motions)
    for (double &x : motion.shift) x *= factor;
}

std::string MeshFile::to_bytes() const {
  std::string bytes;
  const auto put = [&](const auto &list) {
    const std::size_t size = list.size();
    bytes.append(reinterpret_cast<const char *>(&size), sizeof(size));
    if (size > 0) bytes.append(reinterpret_cast<const char *>(list.data()), size * sizeof(list[0]));
  };
  put(std::vector<int>{dim, static_cast<int>(names.size()), is_axisymmetric ? 1 : 0});
  put(std::vector{noise});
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
  std::vector<double> reals;
  take(counts);
  take(reals);
  MeshFile file;
  file.dim = counts.at(0);
  file.names.resize(counts.at(1));
  file.is_axisymmetric = counts.at(2) == 1;
  file.noise = reals.at(0);
  for_each_list(file, take);
  return file;
}

}  // namespace crkfr
