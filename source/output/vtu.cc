#include "crkfr/output/vtu.h"

#include "crkfr/output/deal_vtu.h"
#include "crkfr/output/vtu_points.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

std::string attributes(const std::string &name, int n_components, bool wide) {
  return fmt::format(R"(type="Float{}"{}{})", wide ? 64 : 32, name.empty() ? "" : " Name=\"" + xml_escaped(name) + "\"",
                     n_components > 1 ? R"( NumberOfComponents="3")" : "");
}

template <class T>
std::string data_array(const std::string &name, int n_components, bool wide, const std::vector<T> &values) {
  const auto [header, body] = compressed_array(values.data(), values.size() * sizeof(T));
  return "<DataArray " + attributes(name, n_components, wide) + R"( format="binary">)" + base64(header) + base64(body) +
         "</DataArray>\n";
}

std::string piece_name(std::size_t number, int rank) { return fmt::format("solution_{:05}.{:04}.vtu", number, rank); }

/// Ranks that follow each other share a piece, which the first of them writes.
int writer_of(int rank, long max_pieces) {
  const long per_piece = (mpi::size() + max_pieces - 1) / max_pieces;
  return static_cast<int>(rank / per_piece * per_piece);
}

template <class T>
std::vector<T> collected(std::vector<T> own, long max_pieces) {
  if (mpi::size() <= max_pieces) return own;
  mpi::Parcels<T> parcels;
  parcels[writer_of(mpi::rank(), max_pieces)] = std::move(own);
  return mpi::joined(mpi::exchange(std::move(parcels)));
}

/// It is empty on a rank that writes none.
std::string piece_text(const Snapshot &snapshot, const FrameValues &values, const VtuSettings &settings,
                       const std::vector<Coordinates> &points, bool wide_points) {
  std::string arrays;
  for (const Quantities::Entry &entry : values.entries) {
    const std::vector<double> array = collected(values.array(entry), settings.max_pieces);
    if (array.empty()) continue;
    arrays += settings.double_precision
                  ? data_array(entry.name, entry.n_components, true, array)
                  : data_array(entry.name, entry.n_components, false, std::vector<float>(array.begin(), array.end()));
  }
  if (points.empty()) return {};
  const Element &element = snapshot.space.element;
  std::string text = vtu_of_cells(snapshot.time, element, points);
  if (wide_points) text = with_content(std::move(text), "Points", data_array("", 3, true, points));
  return with_content(std::move(text), "PointData", arrays);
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
  replace_file(path, with_content(text, "Points", data_array("", 3, true, points)));
}

void write_frame(const Folder &folder, std::size_t number, const Snapshot &snapshot, const FrameValues &values,
                 const VtuSettings &settings, const std::string &equations) {
  const Path piece = folder / piece_name(number, mpi::rank());
  const std::vector<Coordinates> points = collected(frame_points(snapshot.space), settings.max_pieces);
  const bool wide_points = needs_wide_points(snapshot.space.element, points) || settings.double_precision;
  const std::string text = piece_text(snapshot, values, settings, points, wide_points);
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
