#include "crkfr/output/vtu_points.h"

#include "crkfr/support/text.h"

#include <zlib.h>
#include <cfloat>
#include <stdexcept>

namespace crkfr {
namespace {

template <class T>
std::vector<unsigned char> bytes_of(const std::vector<T> &values) {
  const auto *first = reinterpret_cast<const unsigned char *>(values.data());
  return {first, first + values.size() * sizeof(T)};
}

}  // namespace

std::vector<Coordinates> frame_points(const Discretisation &space) {
  const Element &element = space.element;
  const Matrix to_equidistant = interpolation_matrix(element.line.points, equidistant_points(element.n));
  TensorProduct<double> product;
  std::vector<Coordinates> points(static_cast<std::size_t>(space.mesh.n_own_cells()) * element.n_nodes), offsets;
  for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell) {
    // From the cell's corner, so that points in a row keep exactly the same coordinate.
    offsets = space.geometry.points(space.mesh.cell(cell));
    const Vec<double, 3> corner = offsets[0];
    for (Coordinates &offset : offsets) offset = (Vec<double, 3>(offset) - corner).entries;
    Coordinates *own = &points[static_cast<std::size_t>(cell) * element.n_nodes];
    product.apply(in_all_directions(to_equidistant), element.dim, 3, offsets[0].data(), own->data());
    for (int node = 0; node < element.n_nodes; ++node) own[node] = (corner + own[node]).entries;
  }
  return points;
}

bool needs_wide_points(const Element &element, const std::vector<Coordinates> &points) {
  bool needed = false;
  for (std::size_t first = 0; first < points.size(); first += element.n_nodes)
    for (int d = 0; d < element.dim; ++d) {
      const Vec<double, 3> corner = points[first], step = Vec<double, 3>(points[first + power(element.n, d)]) - corner;
      const double size = std::sqrt(dot(corner, corner)), spacing = std::sqrt(dot(step, step));
      needed = needed || FLT_EPSILON * size + FLT_MIN > 0.02 * spacing || size + 10 * spacing > FLT_MAX;
    }
  return mpi::any(needed);
}

std::string with_content(std::string text, const std::string &tag, const std::string &content) {
  const std::size_t close = text.find("</" + tag + ">"), open = text.rfind("<" + tag, close);
  if (open == std::string::npos || close == std::string::npos) throw std::logic_error("deal.II wrote no " + tag + ".");
  return std::move(text.replace(open, close - open, "<" + tag + ">\n" + content + "\n"));
}

std::string xml_escaped(const std::string &text) {
  return replaced(replaced(replaced(replaced(text, "&", "&amp;"), "<", "&lt;"), ">", "&gt;"), "\"", "&quot;");
}

std::array<std::vector<unsigned char>, 2> compressed_array(const void *data, std::size_t n_bytes) {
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
  return {bytes_of(header), body};
}

}  // namespace crkfr
