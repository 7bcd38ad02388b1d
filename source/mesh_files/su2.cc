// SU2's native format: blocks of points, elements and markers, in any order.
#include "crkfr/mesh_files/formats.h"
#include "crkfr/mesh_files/outline.h"
#include "crkfr/mesh_files/periodic_sides.h"
#include "crkfr/mesh_files/points.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <set>
#include <utility>

namespace crkfr {
namespace {

constexpr const char *su2_halo_marker = "SEND_RECEIVE";

/// The periodic meshes of SU2 up to version 6 repeat a layer of cells beyond one side.
/// Point `receivers[i]` is a copy of `senders[i]`, under the periodic motion with the number `motions[i]`.
struct Su2Halos {
  std::vector<int> senders, receivers;
  std::vector<long> motions;
};

/// A repeated cell lists copies of the corners of an earlier one, in the same order.
void drop_repeated_cells(const Su2Halos &halos, MeshFile &file) {
  Twins twins(file.nodes.size());
  for (std::size_t i = 0; i < halos.senders.size(); ++i) twins.merge(halos.senders[i], halos.receivers[i]);
  std::set<std::vector<int>> seen;
  std::vector<std::pair<MeshFile::Cell, std::vector<int>>> kept;
  for (const MeshFile::Cell &cell : std::exchange(file.cells, {})) {
    std::vector<int> corners = file.corner_nodes(cell);
    for (int &node : corners) node = twins.first(node);
    if (seen.insert(corners).second) kept.emplace_back(cell, file.corner_nodes(cell));
  }
  file.cell_nodes.clear();
  for (const auto &[cell, corners] : kept) file.add_cell(cell.tag, NodeOrder(Shape::of(cell.shape)), corners);
}

void drop_faces_of_no_cell(const Su2Halos &halos, MeshFile &file) {
  std::set<int> dropped(halos.receivers.begin(), halos.receivers.end());
  for (const int node : file.cell_nodes) dropped.erase(node);
  const auto is_dropped = [&](const MeshFile::NamedFace &face) {
    return std::any_of(face.corners.begin(), face.corners.end(), [&](int node) { return dropped.count(node) > 0; });
  };
  file.named_faces.erase(std::remove_if(file.named_faces.begin(), file.named_faces.end(), is_dropped),
                         file.named_faces.end());
}

/// Drops the repeated cells, and links the sides that this lays bare.
void link_across_halos(const Su2Halos &halos, MeshFile &file) {
  if (halos.senders.size() != halos.receivers.size())
    throw file.error(fmt::format("the markers {} send {} points, but receive {}.", su2_halo_marker,
                                 halos.senders.size(), halos.receivers.size()));
  std::map<long, std::pair<SideItems, SideItems>> sides;
  for (std::size_t i = 0; i < halos.senders.size(); ++i) {
    sides[halos.motions[i]].first.items.push_back({halos.senders[i]});
    sides[halos.motions[i]].second.items.push_back({halos.receivers[i]});
  }
  for (const auto &[number, pair] : sides) {
    const std::optional<Motion> motion = fit_motion(file, pair.first, pair.second);
    if (!motion)
      throw file.error(
          fmt::format("the points that {} receives with the periodic index {} are not shifted or turned copies of "
                      "those that it sends. Make the two sides match point for point.",
                      su2_halo_marker, number));
    // Where two periodic sides meet, a point belongs to both, but is listed once.
    file.add_periodic_side(*motion, halos.receivers);
  }
  drop_repeated_cells(halos, file);
  drop_faces_of_no_cell(halos, file);
  // Should a face find no partner, it must not pass for one without a name.
  Outline(file).name_by_nodes(halos.receivers, su2_halo_marker);
}

class Su2Reader {
 public:
  Su2Reader(const std::string &text, const std::string &path) : lines(text, path, '%') { file.path = path; }

  MeshFile read() {
    while (lines.advance())
      if (lines.line.find('=') != std::string::npos)
        take_block();
      else if (!has_unused_data)
        throw lines.mismatch("a keyword. The count before it may be too small");
    if (file.cells.empty()) throw file.error("there are no cells. The file needs NELEM.");
    if (highest_node >= static_cast<long>(file.nodes.size()))
      throw file.error(fmt::format("an element has point {}, but there are {} points, which count from 0.",
                                   highest_node, file.nodes.size()));
    if (n_copies > static_cast<long>(halos.receivers.size()))
      throw file.error(
          "NPOIN calls some points copies, but no marker SEND_RECEIVE says of which. Export the mesh without them.");
    note_precision(file);
    if (!halos.senders.empty() || !halos.receivers.empty()) link_across_halos(halos, file);
    check_named_faces(file);
    return std::move(file);
  }

 private:
  std::string key() const { return folded(lines.line.substr(0, lines.line.find('='))); }
  std::string value() const { return trimmed(lines.line.substr(lines.line.find('=') + 1)); }
  long count() const { return lines.integer(value()); }

  void take_block() {
    const std::string name = key();
    // Boxes for deforming the mesh, angles of the flow, and periodic motions, which follow from the points.
    has_unused_data = starts_with(name, "ffd_") || name == "aoa_offset" || name == "aos_offset" ||
                      name == "nperiodic" || name == "periodic_index" ||
                      (name == "bspline_order_i" || name == "bspline_order_j" || name == "bspline_order_k");
    if (has_unused_data) return;
    if (name == "nzone" || name == "izone") {
      if (count() > 1) throw lines.error("there are several zones, but a run has one. Export the fluid's zone alone.");
      return;
    }
    if (!seen.insert(name).second) throw lines.mismatch("the first block of its kind");
    if (name == "ndime") return take_dimension();
    if (file.dim == 0) throw lines.error("NDIME must come first.");
    if (name == "npoin") return take_points();
    if (name == "nelem") return take_cells();
    if (name == "nmark") return take_markers();
    throw lines.error(in_quotes(lines.line) +
                      " is not supported, and may change the mesh or a boundary. Export the mesh without it.");
  }

  void take_dimension() {
    if (count() != 2 && count() != 3) throw lines.error("NDIME must be 2 or 3.");
    file.dim = static_cast<int>(count());
  }

  /// As in SU2, a point goes by its place in the list, whatever follows its coordinates.
  void take_points() {
    const std::vector<std::string> counts = words_of(value());
    const long total = lines.integer(counts.empty() ? "" : counts[0]);
    n_copies = total - lines.integer(counts.back());
    for (long i = 0; i < total; ++i) {
      const std::vector<std::string> words = lines.next_words("a point");
      if (static_cast<int>(words.size()) < file.dim) throw lines.mismatch("a whole point");
      lines.point(words, file.dim);
      file.nodes.push_back(lines.point(words, 0, file.dim));
    }
  }

  std::vector<int> next_corners(int dim) {
    // By VTK's number, the dimension and the number of corners.
    static const std::map<long, std::pair<int, std::size_t>> types = {{3, {1, 2}},  {5, {2, 3}},  {9, {2, 4}},
                                                                      {10, {3, 4}}, {13, {3, 6}}, {12, {3, 8}}};
    const std::vector<std::string> words = lines.next_words("an element");
    const auto type = types.find(lines.integer(words[0]));
    if (type == types.end() || type->second.first != dim)
      throw lines.error(fmt::format("the element type {} is not a {}.", words[0],
                                    dim == 1 ? "line (3)"
                                    : dim == 2
                                        ? "triangle (5) or quadrilateral (9)"
                                        : "tetrahedron (10), hexahedron (12) or prism (13). Pyramids cannot be split"));
    const std::size_t n_corners = type->second.second;
    if (words.size() <= n_corners || words.size() > n_corners + 2) throw lines.mismatch("a whole element");
    const std::vector<long> corners = lines.integers(words, 1, n_corners);
    for (const long corner : corners) highest_node = std::max(highest_node, corner);
    return {corners.begin(), corners.end()};
  }

  void take_cells() {
    for (long i = 0, total = count(); i < total; ++i) {
      const std::vector<int> corners = next_corners(file.dim);
      file.add_cell(i, NodeOrder(*Shape::find(file.dim, static_cast<int>(corners.size()))), corners);
    }
  }

  void expect(const std::string &keyword) {
    lines.next_words(keyword);
    if (key() != folded(keyword) || lines.line.find('=') == std::string::npos || value().empty())
      throw lines.mismatch(keyword + " with its value");
  }

  void take_markers() {
    for (long markers = count(); markers > 0; --markers) {
      expect("MARKER_TAG");
      const std::string name = bare_value(value());
      expect("MARKER_ELEMS");
      if (name == su2_halo_marker)
        take_halo(count());
      else
        for (long faces = count(); faces > 0; --faces) file.add_named_face(next_corners(file.dim - 1), name);
    }
  }

  /// Ranks count from 1, with a minus for one that sends to this. The periodic index 0 moves nothing.
  void take_halo(long n_points) {
    const std::string parted =
        "this is one rank's part of a mesh. Export the whole mesh, as it was before SU2 partitioned it.";
    expect("SEND_TO");
    const double rank = to_number(value()).value_or(0);
    if (std::abs(rank) != 1) throw lines.error(parted);
    for (; n_points > 0; --n_points) {
      const std::vector<std::string> words = lines.next_words("a point of SEND_RECEIVE");
      if (words.size() < 3 || words[0] != "1") throw lines.mismatch("the type 1, a point and its periodic index");
      const long point = lines.integer(words[1]), motion = lines.integer(words[2]);
      if (motion == 0) throw lines.error(parted);
      highest_node = std::max(highest_node, point);
      (rank > 0 ? halos.senders : halos.receivers).push_back(static_cast<int>(point));
      if (rank < 0) halos.motions.push_back(motion);
    }
  }

  TextLines lines;
  MeshFile file;
  std::set<std::string> seen;
  Su2Halos halos;
  long highest_node = 0, n_copies = 0;
  /// Whether the lines after the latest keyword do not concern the mesh.
  bool has_unused_data = false;
};

}  // namespace

MeshFile read_su2(const std::string &text, const std::string &path) { return Su2Reader(text, path).read(); }

}  // namespace crkfr
