#include "crkfr/output/vtu.h"

#include "crkfr/output/deal_vtu.h"
#include "crkfr/subcells/geometry.h"
#include "crkfr/subcells/point_values.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <zlib.h>

#include <cfloat>

namespace crkfr {
namespace {

/// Those of the polynomials, or of the captured cells, one cell after the other.
struct FramePoints {
  FramePoints(const Snapshot &snapshot, bool of_captured) {
    const Discretisation &space = snapshot.space;
    const Element &element = space.element;
    const Matrix to_points =
        interpolation_matrix(element.line.points, of_captured ? shown_places(subcells_per_direction(element.degree))
                                                              : equidistant_points(element.n));
    n = to_points.rows;
    for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell) {
      if (snapshot.captured.has(space.batches.place(cell)) != of_captured) continue;
      const std::vector<double> own = points_in_cell(space, space.batches.place(cell), in_all_directions(to_points));
      for (std::size_t i = 0; i < own.size(); i += 3) points.push_back({own[i], own[i + 1], own[i + 2]});
    }
  }

  /// Per direction of a cell.
  int n;
  std::vector<Coordinates> points;
};

/// Whether 32 bits would move a point of any rank by more than a hundredth of the way to the next. Collective.
bool needs_wide_points(int dim, const FramePoints &cells) {
  const std::vector<Coordinates> &points = cells.points;
  bool needed = false;
  for (std::size_t first = 0; first < points.size(); first += power(cells.n, dim))
    for (int d = 0; d < dim; ++d) {
      const Vec<double, 3> corner = points[first], step = Vec<double, 3>(points[first + power(cells.n, d)]) - corner;
      const double size = std::sqrt(dot(corner, corner)), spacing = std::sqrt(dot(step, step));
      needed = needed || FLT_EPSILON * size + FLT_MIN > 0.02 * spacing || size + 10 * spacing > FLT_MAX;
    }
  return mpi::any(needed);
}

/// Replaces what an element of XML holds. deal.II 9.4 writes 32 bits and takes names as they come, so its blocks go.
std::string with_content(std::string text, const std::string &tag, const std::string &content) {
  const std::size_t close = text.find("</" + tag + ">"), open = text.rfind("<" + tag, close);
  if (open == std::string::npos || close == std::string::npos) throw std::logic_error("deal.II wrote no " + tag + ".");
  return std::move(text.replace(open, close - open, "<" + tag + ">\n" + content + "\n"));
}

/// The header and the body of a compressed VTK array, each in base 64.
std::string compressed_array(const void *data, std::size_t n_bytes) {
  constexpr std::size_t block = 1 << 20;
  // The number of blocks, their size, the last one's if it is shorter, then each one's compressed size.
  std::vector<std::uint32_t> header = {0, block, static_cast<std::uint32_t>(n_bytes % block)};
  std::vector<unsigned char> body, packed(compressBound(block));
  for (std::size_t first = 0; first < n_bytes; first += block, ++header[0]) {
    uLongf length = packed.size();
    compress2(packed.data(), &length, static_cast<const Bytef *>(data) + first, std::min(block, n_bytes - first),
              Z_BEST_SPEED);
    header.push_back(length);
    body.insert(body.end(), packed.begin(), packed.begin() + static_cast<long>(length));
  }
  const auto *header_bytes = reinterpret_cast<const unsigned char *>(header.data());
  return base64({header_bytes, header_bytes + header.size() * sizeof(header[0])}) + base64(body);
}

std::string attributes(const std::string &name, int n_components, bool wide) {
  const std::string escaped =
      replaced(replaced(replaced(replaced(name, "&", "&amp;"), "<", "&lt;"), ">", "&gt;"), "\"", "&quot;");
  return fmt::format(R"(type="Float{}"{}{})", wide ? 64 : 32, name.empty() ? "" : " Name=\"" + escaped + "\"",
                     n_components > 1 ? R"( NumberOfComponents="3")" : "");
}

template <class T>
std::string data_array(const std::string &name, int n_components, const std::vector<T> &values) {
  return "<DataArray " + attributes(name, n_components, !std::is_same_v<T, float>) + R"( format="binary">)" +
         compressed_array(values.data(), values.size() * sizeof(T)) + "</DataArray>\n";
}

std::string piece_name(std::size_t number, int rank) { return fmt::format("solution_{:05}.{:04}.vtu", number, rank); }

/// Ranks that follow each other share a piece, which the first of them writes.
template <class T>
std::vector<T> collected(std::vector<T> own, long max_pieces) {
  if (mpi::size() <= max_pieces) return own;
  const long per_piece = (mpi::size() + max_pieces - 1) / max_pieces;
  mpi::Parcels<T> parcels;
  parcels[static_cast<int>(mpi::rank() / per_piece * per_piece)] = std::move(own);
  return mpi::joined(mpi::exchange(std::move(parcels)));
}

/// A polynomial is one Lagrange cell, and a captured cell a grid of linear ones.
std::string cells_text(int dim, const FramePoints &polynomials, const FramePoints &captured, std::size_t &count) {
  std::vector<std::int32_t> corners, ends;
  std::vector<std::uint8_t> types;
  const auto add = [&](const std::vector<std::int32_t> &order, std::size_t first, int type) {
    for (const std::int32_t point : order) corners.push_back(static_cast<std::int32_t>(first) + point);
    ends.push_back(static_cast<std::int32_t>(corners.size()));
    types.push_back(type);
  };
  const std::vector<std::int32_t> lagrange = lagrange_order(dim, polynomials.n - 1);
  for (std::size_t first = 0; first < polynomials.points.size(); first += lagrange.size())
    add(lagrange, first, dim == 2 ? 70 : 72);
  const int n = captured.n;
  std::vector<std::int32_t> linear = lagrange_order(dim, 1);
  for (std::int32_t &point : linear) point = (point & 1) + n * (point >> 1 & 1) + n * n * (point >> 2);
  for (std::size_t i = 0; i < captured.points.size(); ++i) {
    const int own = static_cast<int>(i % power(n, dim));
    if (std::max({own % n, own / n % n, own / n / n}) < n - 1)
      add(linear, polynomials.points.size() + i, dim == 2 ? 9 : 12);
  }
  count = types.size();
  const auto array = [](const char *type, const char *name, const auto &values) {
    return fmt::format("<DataArray type=\"{}\" Name=\"{}\" format=\"binary\">{}</DataArray>\n", type, name,
                       compressed_array(values.data(), values.size() * sizeof(values[0])));
  };
  return array("Int32", "connectivity", corners) + array("Int32", "offsets", ends) + array("UInt8", "types", types);
}

std::string numbers_text(const std::string &name, int n_components, const std::vector<double> &values, bool wide) {
  return wide ? data_array(name, n_components, values)
              : data_array(name, n_components, std::vector<float>(values.begin(), values.end()));
}

/// It is empty on a rank that writes none.
std::string piece_text(const Snapshot &snapshot, const FrameValues &values, const VtuSettings &settings,
                       const FramePoints &polynomials, const FramePoints &captured, bool wide_points) {
  std::string arrays;
  for (const Quantities::Entry &entry : values.entries) {
    std::vector<double> array = collected(values.array(entry, false), settings.max_pieces);
    for (const double value : collected(values.array(entry, true), settings.max_pieces)) array.push_back(value);
    if (!array.empty()) arrays += numbers_text(entry.name, entry.n_components, array, settings.double_precision);
  }
  std::vector<double> places;
  for (const FramePoints *cells : {&polynomials, &captured})
    for (const Coordinates &point : cells->points) places.insert(places.end(), point.begin(), point.end());
  if (places.empty()) return {};
  std::size_t n_cells = 0;
  const std::string cells = cells_text(snapshot.space.element.dim, polynomials, captured, n_cells);
  return fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="0.1" compressor="vtkZLibDataCompressor" byte_order="LittleEndian">
<UnstructuredGrid>
<FieldData>
<DataArray type="Float64" Name="TIME" NumberOfTuples="1" format="ascii">{}</DataArray>
</FieldData>
<Piece NumberOfPoints="{}" NumberOfCells="{}">
<Points>
{}</Points>
<Cells>
{}</Cells>
<PointData>
{}</PointData>
</Piece>
</UnstructuredGrid>
</VTKFile>
)",
                     snapshot.time, places.size() / 3, n_cells, numbers_text("", 3, places, wide_points), cells,
                     arrays);
}

std::string record_text(const FrameValues &values, bool wide_values, bool wide_points,
                        const std::vector<std::string> &pieces) {
  std::string text =
      "<VTKFile type=\"PUnstructuredGrid\" version=\"0.1\" byte_order=\"LittleEndian\">\n  <PUnstructuredGrid "
      "GhostLevel=\"0\">\n    <PPointData>\n";
  for (const Quantities::Entry &entry : values.entries)
    text += "      <PDataArray " + attributes(entry.name, entry.n_components, wide_values) + "/>\n";
  text +=
      "    </PPointData>\n    <PPoints>\n      <PDataArray " + attributes("", 3, wide_points) + "/>\n    </PPoints>\n";
  for (const std::string &piece : pieces) text += "    <Piece Source=\"" + piece + "\"/>\n";
  return text + "  </PUnstructuredGrid>\n</VTKFile>\n";
}

}  // namespace

std::string frame_name(std::size_t number) { return fmt::format("solution_{:05}.pvtu", number); }

void write_surface(const Path &path, double time, const Element &element, const ForceSettings &settings,
                   const std::vector<SurfaceNode> &nodes) {
  std::vector<std::string> names = {"p", "heat", "shear_x", "shear_y", "shear_z"};
  for (const std::string &name : coefficient_names(settings)) names.push_back(name);
  std::vector<Coordinates> points;
  std::vector<double> values;
  for (const SurfaceNode &node : nodes) {
    const Coordinates shear = node.shear_stress();
    values.insert(values.end(), {node.pressure, node.heat, shear[0], shear[1], shear[2]});
    for (const double value : coefficients(settings, node)) values.push_back(value);
    points.push_back(node.point);
  }
  const std::string text = vtu_of_faces(time, element, points, names, values);
  replace_file(path, with_content(text, "Points", data_array("", 3, points)));
}

void write_frame(const Folder &folder, std::size_t number, const Snapshot &snapshot, const FrameValues &values,
                 const VtuSettings &settings, const std::string &equations) {
  const Path piece = folder / piece_name(number, mpi::rank());
  FramePoints polynomials(snapshot, false), captured(snapshot, true);
  bool wide_points = settings.double_precision;
  for (FramePoints *cells : {&polynomials, &captured}) {
    cells->points = collected(std::move(cells->points), settings.max_pieces);
    wide_points = needs_wide_points(snapshot.space.element.dim, *cells) || wide_points;
  }
  const std::string text = piece_text(snapshot, values, settings, polynomials, captured, wide_points);
  const std::vector<std::size_t> sizes = mpi::gather(text.size());
  try {
    mpi::collectively([&] {
      if (text.empty()) return;
      OutputFile file(piece, OutputFile::replace);
      file.write_at(0, text);
      file.close();
    });
  } catch (const Failure &) {
    std::remove(piece.c_str());
    throw;
  }
  mpi::on_root([&] {
    std::vector<std::string> pieces;
    for (int rank = 0; rank < mpi::size(); ++rank)
      if (sizes[rank] > 0) pieces.push_back(piece_name(number, rank));
    replace_file(folder / frame_name(number), "<?xml version=\"1.0\"?>\n<!-- crkfr " +
                                                  replaced(equations, "--", "-\\u002d") + " -->\n" +
                                                  record_text(values, settings.double_precision, wide_points, pieces));
  });
}

}  // namespace crkfr
