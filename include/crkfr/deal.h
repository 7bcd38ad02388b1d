// The solution as deal.II's own objects, at each frame:
//
//   crkfr::on_frame<2>([](const crkfr::DealFrame<2> &frame) { ... });
//   return crkfr::run(argc, argv, ...);
//
// Include this before crkfr's other headers, and link deal.II as any program of its does.
#pragma once

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/lac/la_parallel_vector.h>

#include "crkfr/adaptation/transfer.h"
#include "crkfr/output/frame_observers.h"

namespace crkfr {

/// It lives for one call, since the mesh may change before the next frame.
template <int dim>
class DealFrame {
  using Triangulation = dealii::parallel::distributed::Triangulation<dim>;
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

 public:
  explicit DealFrame(const Frame &frame)
      : triangulation(dressed_triangulation(frame.space.mesh)),
        mapping(frame.space.element.degree),
        dof_handler(triangulation),
        time(frame.time),
        number(frame.number),
        folder(frame.folder),
        component_names(frame.space.physics.variables.conserved_names),
        boundary_names(frame.space.mesh.coarse.boundary_names) {
    initialise_mapping(frame.space);
    dof_handler.distribute_dofs(
        dealii::FESystem<dim>(dealii::FE_DGQ<dim>(frame.space.element.degree), component_names.size()));
    copy_solution(frame);
  }

  /// The run's own. It does not know of periodic faces, and shows them as boundaries.
  const Triangulation &triangulation;
  /// The geometry that the scheme uses.
  dealii::MappingQCache<dim> mapping;
  /// Of FESystem(FE_DGQ), with a component per conserved variable.
  dealii::DoFHandler<dim> dof_handler;
  /// With the values of its ghosts.
  dealii::LinearAlgebra::distributed::Vector<double> solution;

  double time;
  std::size_t number;
  /// Of the run's results.
  Path folder;
  std::vector<std::string> component_names;
  /// By boundary indicator. Periodic faces have the one after the last.
  std::vector<std::string> boundary_names;

 private:
  static CellKey key_of(const Cell &cell) {
    if (cell->level() == 0) return {cell->index()};
    int child = 0;
    while (cell->parent()->child(child) != cell) ++child;
    return key_of(cell->parent()).child(child);
  }

  static dealii::Point<dim> to_point(const Coordinates &place) {
    dealii::Point<dim> point;
    for (int d = 0; d < dim; ++d) point[d] = place[d];
    return point;
  }

  /// The scheme needs only the cells' connections, so the places and names are filled in here.
  static const Triangulation &dressed_triangulation(const Mesh &mesh) {
    Triangulation &cells = *std::any_cast<Triangulation *>(mesh.deal_triangulation());
    // deal.II's mapping asks for the other ranks' cells too.
    std::vector<CellKey> trees(mesh.coarse.n_trees());
    for (int tree = 0; tree < mesh.coarse.n_trees(); ++tree) trees[tree].tree = tree;
    mesh.coarse.trees->fetch(trees);
    std::array<Coordinates, 8> corners = {};
    for (const auto &cell : cells.active_cell_iterators()) {
      const CellKey key = key_of(cell);
      mesh.coarse.place(key, {0., 1.}, corners.data());
      for (const unsigned v : cell->vertex_indices()) cell->vertex(v) = to_point(corners[v]);
      for (int face = 0; face < 2 * dim; ++face) {
        const TreeLink link = mesh.coarse.link(key, face);
        if (cell->at_boundary(face))
          cell->face(face)->set_boundary_id(link.tree < 0 ? link.boundary : mesh.coarse.boundary_names.size());
      }
    }
    cells.signals.mesh_movement();
    return cells;
  }

  void initialise_mapping(const Discretisation &space) {
    const auto order = dealii::FETools::hierarchic_to_lexicographic_numbering<dim>(space.element.degree);
    // deal.II may call this from several threads, and the geometry caches.
    std::mutex turn;
    mapping.initialize(triangulation, [&](const Cell &cell) {
      const std::lock_guard<std::mutex> lock(turn);
      const CellKey key = key_of(cell);
      std::vector<Coordinates> places(order.size());
      if (key.level >= space.mesh.coarse.base_level)
        places = space.geometry.points(key);
      else
        space.mesh.coarse.place(key, space.element.line.points, places.data());
      std::vector<dealii::Point<dim>> points(order.size());
      for (std::size_t i = 0; i < order.size(); ++i) points[i] = to_point(places[order[i]]);
      return points;
    });
  }

  void copy_solution(const Frame &frame) {
    const Discretisation &space = frame.space;
    solution.reinit(dof_handler.locally_owned_dofs(), dealii::DoFTools::extract_locally_relevant_dofs(dof_handler),
                    MPI_COMM_WORLD);
    // With local steps, the scheme's cells lie on other ranks than deal.II's.
    const Curve &curve = space.mesh.forest_curve();
    const CellValues saved =
        redistribute(unbatch(space.mesh.own_cells(), space.batches, frame.u), curve, space.state_size());
    const std::vector<CellKey> &own = saved.keys;
    dealii::Vector<double> local(dof_handler.get_fe().n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators()) {
      if (!cell->is_locally_owned()) continue;
      const Curve::Position position = curve.first(key_of(cell));
      const auto found =
          std::partition_point(own.begin(), own.end(), [&](const CellKey &key) { return curve.first(key) < position; });
      const double *values = &saved.values[(found - own.begin()) * space.state_size()];
      for (unsigned i = 0; i < local.size(); ++i) {
        const auto [variable, node] = dof_handler.get_fe().system_to_component_index(i);
        local[i] = values[node * space.n_variables + variable];
      }
      cell->set_dof_values(local, solution);
    }
    solution.update_ghost_values();
  }
};

/// Has `function` called at each frame of a run in this dimension, on all ranks together. Only then
/// are deal.II's objects built.
template <int dim>
void on_frame(std::function<void(const DealFrame<dim> &)> function) {
  frame_observers().emplace_back([function = std::move(function)](const Frame &frame) {
    if (frame.space.element.dim == dim) function(DealFrame<dim>(frame));
  });
}

}  // namespace crkfr
