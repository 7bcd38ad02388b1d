#include "crkfr/output/deal_vtu.h"

#include <deal.II/base/data_out_base.h>
#include <deal.II/base/utilities.h>

#include <sstream>

namespace crkfr {
namespace {

namespace out = dealii::DataOutBase;

using Vectors = std::vector<
    std::tuple<unsigned, unsigned, std::string, dealii::DataComponentInterpretation::DataComponentInterpretation>>;

template <int dim>
std::vector<std::int32_t> order_of(int degree) {
  std::vector<out::Patch<dim, dim>> patches(1);
  patches[0].patch_index = 0;
  patches[0].n_subdivisions = degree;
  patches[0].reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
  patches[0].data.reinit(0, power(degree + 1, dim));
  out::VtkFlags flags;
  flags.write_higher_order_cells = true;
  std::stringstream text;
  out::write_vtk(patches, {}, Vectors(), flags, text);
  // The cell's points follow the word CELLS and three counts.
  text.seekg(static_cast<std::streamoff>(text.str().find("\nCELLS ") + 7));
  std::vector<std::int32_t> numbers(3 + power(degree + 1, dim));
  for (std::int32_t &number : numbers) text >> number;
  return {numbers.begin() + 3, numbers.end()};
}

template <int patch_dim, int dim>
std::string vtu_of(double time, const Element &element, const std::vector<Coordinates> &points,
                   const std::vector<std::string> &names, const std::vector<double> &values, const Vectors &vectors) {
  const unsigned n_points = power(element.n, patch_dim);
  std::vector<out::Patch<patch_dim, dim>> patches(points.size() / n_points);
  for (std::size_t index = 0; index < patches.size(); ++index) {
    out::Patch<patch_dim, dim> &patch = patches[index];
    patch.patch_index = index;
    patch.n_subdivisions = element.degree;
    patch.reference_cell = dealii::ReferenceCells::get_hypercube<patch_dim>();
    patch.points_are_available = true;
    patch.data.reinit(names.size() + dim, n_points);
    for (std::size_t k = 0, i = index * n_points; k < n_points; ++k, ++i)
      for (std::size_t row = 0; row < names.size() + dim; ++row)
        patch.data(row, k) =
            static_cast<float>(row < names.size() ? values[i * names.size() + row] : points[i][row - names.size()]);
  }
  out::VtkFlags flags;
  flags.time = time;
  flags.print_date_and_time = false;
#if DEAL_II_VERSION_GTE(9, 5, 0)
  flags.compression_level = out::CompressionLevel::best_speed;
#else
  flags.compression_level = out::VtkFlags::best_speed;
#endif
  std::ostringstream text;
  out::write_vtu(patches, names, vectors, flags, text);
  return text.str();
}

}  // namespace

std::vector<std::int32_t> lagrange_order(int dim, int degree) {
  return dim == 2 ? order_of<2>(degree) : order_of<3>(degree);
}

std::string vtu_of_faces(double time, const Element &element, const std::vector<Coordinates> &points,
                         const std::vector<std::string> &names, const std::vector<double> &values) {
  const Vectors vectors = {{2, 4, "shear", dealii::DataComponentInterpretation::component_is_part_of_vector}};
  return (element.dim == 2 ? vtu_of<1, 2> : vtu_of<2, 3>)(time, element, points, names, values, vectors);
}

std::string base64(const std::vector<unsigned char> &bytes) { return dealii::Utilities::encode_base64(bytes); }

}  // namespace crkfr
