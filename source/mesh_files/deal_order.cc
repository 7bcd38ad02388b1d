#include "crkfr/mesh_files/mesh_file.h"

#include <deal.II/grid/grid_tools.h>
#include <algorithm>
#include <set>

namespace crkfr {
namespace {

template <int dim>
void turn_cells(MeshFile &file) {
  std::vector<dealii::Point<dim>> points(file.nodes.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    for (int d = 0; d < dim; ++d) points[i][d] = file.nodes[i][d];
  // In 3D, deal.II takes a UCD cell's second direction for its third.
  constexpr std::array<int, 8> swapped = {0, 1, 4, 5, 2, 3, 6, 7};
  std::vector<dealii::CellData<dim>> cells(file.cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    auto &corners = cells[i].vertices;
    for (int c = 0; c < 1 << dim; ++c) corners[c] = file.corner(file.cells[i], dim == 3 ? swapped[c] : c);
    if (std::set(corners.begin(), corners.end()).size() < corners.size()) return;
  }
  try {
    dealii::GridTools::invert_all_negative_measure_cells(points, cells);
    dealii::GridTools::consistently_order_cells(cells);
  } catch (const dealii::ExceptionBase &) {
    return;
  }
  for (std::size_t i = 0; i < cells.size(); ++i)
    std::copy(cells[i].vertices.begin(), cells[i].vertices.end(), file.cell_nodes.begin() + file.cells[i].first);
}

}  // namespace

void turn_cells_as_deal(MeshFile &file) {
  const Shape::Kind box = Shape::find(file.dim, 1 << file.dim)->kind;
  if (std::all_of(file.cells.begin(), file.cells.end(), [&](const MeshFile::Cell &cell) { return cell.shape == box; }))
    (file.dim == 2 ? turn_cells<2> : turn_cells<3>)(file);
}

}  // namespace crkfr
