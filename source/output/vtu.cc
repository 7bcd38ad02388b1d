#include "crkfr/output/vtu.h"

#include "crkfr/output/vtu_points.h"
#include "crkfr/support/failure.h"

#include <deal.II/base/data_out_base.h>
#include <deal.II/base/utilities.h>
#include <fmt/format.h>

#include <cstring>
#include <fstream>
#include <sstream>

namespace crkfr {
namespace {

namespace out = dealii::DataOutBase;

struct Contents {
  explicit Contents(const Variables &variables) : names(variables.primitive_names) {
    for (const Variables::Placed &field : variables.fields)
      if (field.kind == Field::velocity || field.kind == Field::magnetic)
        vectors.emplace_back(field.first, field.first + field.n_components - 1, field.name(),
                             dealii::DataComponentInterpretation::component_is_part_of_vector);
    names.insert(names.end(), {"alpha", "level"});
  }

  std::vector<std::string> names;
  std::vector<
      std::tuple<unsigned, unsigned, std::string, dealii::DataComponentInterpretation::DataComponentInterpretation>>
      vectors;
};

out::VtkFlags flags_at(double time) {
  out::VtkFlags flags;
  flags.time = time;
  flags.print_date_and_time = false;
  flags.write_higher_order_cells = true;
#if DEAL_II_VERSION_GTE(9, 5, 0)
  flags.compression_level = out::CompressionLevel::best_speed;
#else
  flags.compression_level = out::VtkFlags::best_speed;
#endif
  return flags;
}

/// VTK's Lagrange cells have equidistant points, at which the primitive variables are interpolated.
template <int dim>
std::vector<out::Patch<dim, dim>> patches_of(const Discretisation &space, const Solution &solution) {
  const Element &element = space.element;
  const Matrix to_equidistant = interpolation_matrix(element.line.points, equidistant_points(element.n));
  const TensorFactors factors = in_all_directions(to_equidistant);
  const int n = space.n_variables;
  TensorProduct<Simd> batch_product;

  NodeArray nodal = space.new_batch(), values = space.new_batch();
  const std::vector<Coordinates> points = frame_points(space);

  std::vector<out::Patch<dim, dim>> patches(space.mesh.n_own_cells());
  for_each_lane(space, [&](int batch, int l, const CellKey &) {
    if (l == 0) {
      space.physics.to_primitive(solution.u[batch], nodal);
      batch_product.apply(factors, dim, n, nodal[0], values[0]);
    }
    const int cell = space.batches.cell(batch, l);
    const Coordinates *own_points = &points[static_cast<std::size_t>(cell) * element.n_nodes];
    out::Patch<dim, dim> &patch = patches[cell];
    patch.patch_index = cell;
    patch.n_subdivisions = element.degree;
    patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
    patch.points_are_available = true;
    patch.data.reinit(n + 2 + dim, element.n_nodes);
    for (int node = 0; node < element.n_nodes; ++node) {
      for (int v = 0; v < n; ++v) patch.data(v, node) = static_cast<float>(lane(values[node][v], l));
      patch.data(n, node) = static_cast<float>(lane(solution.blending[batch], l));
      patch.data(n + 1, node) = static_cast<float>(space.mesh.level(cell));
      for (int d = 0; d < dim; ++d) patch.data(n + 2 + d, node) = static_cast<float>(own_points[node][d]);
    }
  });
  return patches;
}

std::string encoded(const std::vector<Coordinates> &points) {
  const auto [header, body] = compressed_array(points);
  return dealii::Utilities::encode_base64(header) + dealii::Utilities::encode_base64(body);
}

template <int dim>
void write_piece(const Path &path, double time, bool wide_points, const Contents &contents, const Discretisation &space,
                 const Solution &solution) {
  const auto patches = patches_of<dim>(space, solution);
  std::ofstream file(path);
  try {
    std::stringstream narrow;
    if (file)
      out::write_vtu(patches, contents.names, contents.vectors, flags_at(time),
                     wide_points ? static_cast<std::ostream &>(narrow) : file);
    if (wide_points) file << with_wide_points(narrow.str(), encoded(frame_points(space)));
    file.close();
  } catch (const dealii::ExceptionBase &) {
    file.setstate(std::ios::failbit);
  }
  if (!file)
    throw Failure(ExitCode::cannot_write, fmt::format("Cannot write '{}': {}.", path.string(), std::strerror(errno)));
}

/// Each face is a grid of straight pieces between its nodes.
template <int dim>
std::string surface_piece(double time, const Element &element, const std::vector<SurfaceNode> &nodes) {
  std::vector<out::Patch<dim - 1, dim>> patches(nodes.size() / element.n_face_nodes);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    out::Patch<dim - 1, dim> &patch = patches[i / element.n_face_nodes];
    const auto k = static_cast<unsigned>(i % element.n_face_nodes);
    if (k == 0) {
      patch.n_subdivisions = element.degree;
      patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim - 1>();
      patch.points_are_available = true;
      patch.data.reinit(5 + dim, element.n_face_nodes);
    }
    patch.data(0, k) = static_cast<float>(nodes[i].pressure);
    patch.data(1, k) = static_cast<float>(nodes[i].heat);
    for (int d = 0; d < 3; ++d) patch.data(2 + d, k) = static_cast<float>(nodes[i].shear_stress()[d]);
    for (int d = 0; d < dim; ++d) patch.data(5 + d, k) = static_cast<float>(nodes[i].point[d]);
  }
  out::VtkFlags flags = flags_at(time);
  flags.write_higher_order_cells = false;
  const decltype(Contents::vectors) vectors = {
      {2, 4, "shear", dealii::DataComponentInterpretation::component_is_part_of_vector}};
  std::ostringstream text;
  out::write_vtu(patches, {"p", "heat", "shear_x", "shear_y", "shear_z"}, vectors, flags, text);
  return text.str();
}

}  // namespace

void write_surface(const Path &path, double time, const Element &element, const std::vector<SurfaceNode> &nodes) {
  std::vector<Coordinates> points(nodes.size());
  std::transform(nodes.begin(), nodes.end(), points.begin(), [](const SurfaceNode &node) { return node.point; });
  replace_file(path, with_wide_points((element.dim == 2 ? surface_piece<2> : surface_piece<3>)(time, element, nodes),
                                      encoded(points)));
}

void write_frame(const Folder &folder, std::size_t number, double time, const Discretisation &space,
                 const Solution &solution) {
  const Contents contents(space.physics.variables);
  const Path piece = folder / file_names::piece(number, mpi::rank());
  const std::vector<int> n_cells = mpi::gather(space.mesh.n_own_cells());
  const bool wide_points = needs_wide_points(space.element, frame_points(space));
  try {
    mpi::collectively([&] {
      if (space.mesh.n_own_cells() > 0)
        (space.element.dim == 2 ? write_piece<2> : write_piece<3>)(piece, time, wide_points, contents, space, solution);
    });
  } catch (const Failure &) {
    std::remove(piece.c_str());
    throw;
  }
  mpi::on_root([&] {
    std::vector<std::string> pieces;
    for (int rank = 0; rank < mpi::size(); ++rank)
      if (n_cells[rank] > 0) pieces.push_back(file_names::piece(number, rank));
    std::ostringstream record;
    out::write_pvtu_record(record, pieces, contents.names, contents.vectors, flags_at(time));
    replace_file(folder / file_names::frame(number), wide_points ? with_wide_points(record.str()) : record.str());
  });
}

// deal.II's record has 12 digits, which cannot tell a frame from one a short step later.
void write_collection(const Path &path, std::string (*file_name)(std::size_t), const std::vector<double> &times) {
  mpi::on_root([&] {
    std::string entries;
    for (std::size_t number = 0; number < times.size(); ++number)
      if (file_exists(path.parent_path() / file_name(number)))
        entries += fmt::format(R"(    <DataSet timestep="{}" part="0" file="{}"/>)"
                               "\n",
                               times[number], file_name(number));
    replace_file(path, "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n" +
                           entries + "  </Collection>\n</VTKFile>\n");
  });
}

}  // namespace crkfr
