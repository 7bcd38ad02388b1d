#include "crkfr/mesh/files/mesh_file.h"

#include "crkfr/mesh/files/formats.h"

#include "crkfr/support/text.h"

#include <algorithm>
#include <cstring>

namespace crkfr {
namespace {

/// Visits the plain lists of a file, in the order in which they are sent.
template <class File, class Visitor>
void for_each_list(File &file, const Visitor &visit) {
  visit(file.path);
  visit(file.warning);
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

void MeshFile::add_straight_cell(long tag, const Shape &shape, const std::vector<int> &corners) {
  const long first = static_cast<long>(cell_nodes.size());
  cells.push_back({tag, first, 1, shape.kind});
  cell_nodes.resize(first + (1 << shape.dim), -1);
  for (int c = 0; c < shape.n_corners(); ++c) cell_nodes[first + shape.corner_place(c, 1)] = corners[c];
}

void MeshFile::add_named_face(const std::vector<int> &corners, const std::string &name, bool is_weak) {
  const int index = static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin());
  if (index == static_cast<int>(names.size())) names.push_back(name);
  named_faces.push_back({face_key(corners), index, is_weak});
}

std::string MeshFile::to_bytes() const {
  std::string bytes;
  const auto put = [&](const auto &list) {
    const std::size_t size = list.size();
    bytes.append(reinterpret_cast<const char *>(&size), sizeof(size));
    if (size > 0) bytes.append(reinterpret_cast<const char *>(list.data()), size * sizeof(list[0]));
  };
  put(std::vector<int>{dim, static_cast<int>(names.size())});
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
  take(counts);
  MeshFile file;
  file.dim = counts.at(0);
  file.names.resize(counts.at(1));
  for_each_list(file, take);
  return file;
}

std::optional<MeshFile> read_in_subprocess(const std::function<MeshFile()> &read, std::size_t file_size) {
  const auto size = static_cast<double>(file_size);
  const auto bytes = run_in_subprocess([&] { return read().to_bytes(); }, {2 + size / 1e6, 2e8 + 100 * size});
  return bytes ? std::optional(MeshFile::from_bytes(*bytes)) : std::nullopt;
}

MeshFile read_mesh_file(const Path &path) {
  std::string bytes = read_file(path, "mesh file", max_mesh_bytes);
  if (is_binary_gmsh(bytes)) return read_gmsh(std::move(bytes), path.string());
  const bool is_text = decode_text(bytes);
  bytes = trimmed(bytes) + "\n";
  if (!is_text && bytes[0] == '$')
    throw bad_input("The mesh '" + path.string() + "' is damaged: it holds bytes that are no text.");
  if (is_text && bytes[0] == '*') return read_abaqus(bytes, path.string());
  if (is_text && is_ucd(bytes)) return read_ucd(bytes, path.string());
  return read_gmsh(std::move(bytes), path.string());
}

}  // namespace crkfr
