#include "crkfr/output/deal_vtu.h"

#include <deal.II/base/data_out_base.h>
#include <deal.II/base/utilities.h>

#include <sstream>

namespace crkfr {
namespace {

namespace out = dealii::DataOutBase;

using Vectors = std::vector<
    std::tuple<unsigned, unsigned, std::string, dealii::DataComponentInterpretation::DataComponentInterpretation>>;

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

/// deal.II knows the order in which VTK wants the points of its Lagrange cells.
template <int dim>
std::string cells_of(double time, const Element &element, const std::vector<Coordinates> &points) {
  std::vector<out::Patch<dim, dim>> patches(points.size() / element.n_nodes);
  for (std::size_t cell = 0; cell < patches.size(); ++cell) {
    out::Patch<dim, dim> &patch = patches[cell];
    patch.patch_index = cell;
    patch.n_subdivisions = element.degree;
    patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
    patch.points_are_available = true;
    patch.data.reinit(dim, element.n_nodes);
    for (int node = 0; node < element.n_nodes; ++node)
      for (int d = 0; d < dim; ++d) patch.data(d, node) = static_cast<float>(points[cell * element.n_nodes + node][d]);
  }
  std::ostringstream text;
  out::write_vtu(patches, {}, Vectors(), flags_at(time), text);
  return text.str();
}

template <int dim>
std::string faces_of(double time, const Element &element, const std::vector<Coordinates> &points,
                     const std::vector<std::string> &names, const std::vector<double> &values) {
  std::vector<out::Patch<dim - 1, dim>> patches(points.size() / element.n_face_nodes);
  for (std::size_t i = 0; i < points.size(); ++i) {
    out::Patch<dim - 1, dim> &patch = patches[i / element.n_face_nodes];
    const auto k = static_cast<unsigned>(i % element.n_face_nodes);
    if (k == 0) {
      patch.n_subdivisions = element.degree;
      patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim - 1>();
      patch.points_are_available = true;
      patch.data.reinit(names.size() + dim, element.n_face_nodes);
    }
    for (unsigned row = 0; row < names.size() + dim; ++row)
      patch.data(row, k) =
          static_cast<float>(row < names.size() ? values[i * names.size() + row] : points[i][row - names.size()]);
  }
  out::VtkFlags flags = flags_at(time);
  flags.write_higher_order_cells = false;
  const Vectors vectors = {{2, 4, "shear", dealii::DataComponentInterpretation::component_is_part_of_vector}};
  std::ostringstream text;
  out::write_vtu(patches, names, vectors, flags, text);
  return text.str();
}

}  // namespace

std::string vtu_of_cells(double time, const Element &element, const std::vector<Coordinates> &points) {
  return (element.dim == 2 ? cells_of<2> : cells_of<3>)(time, element, points);
}

std::string vtu_of_faces(double time, const Element &element, const std::vector<Coordinates> &points,
                         const std::vector<std::string> &names, const std::vector<double> &values) {
  return (element.dim == 2 ? faces_of<2> : faces_of<3>)(time, element, points, names, values);
}

std::string base64(const std::vector<unsigned char> &bytes) { return dealii::Utilities::encode_base64(bytes); }

}  // namespace crkfr
