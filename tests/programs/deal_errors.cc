// Joins examples/deal_frames. At each frame it prints what deal.II makes of the density wave
// 1 + 0.5 sin π(x + y − 2t).
#include <crkfr/deal.h>
#include <deal.II/base/function.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <cstdio>

namespace {

namespace tools = dealii::VectorTools;

template <int dim>
double error(const crkfr::DealFrame<dim> &frame, const dealii::Function<dim> &exact, tools::NormType norm,
             const dealii::LinearAlgebra::distributed::Vector<double> &u) {
  const dealii::ComponentSelectFunction<dim> density(0, dim + 2);
  dealii::Vector<double> by_cell(frame.triangulation.n_active_cells());
  tools::integrate_difference(frame.mapping, frame.dof_handler, u, exact, by_cell,
                              dealii::QGauss<dim>(frame.dof_handler.get_fe().degree + 3), norm, &density);
  return tools::compute_global_error(frame.triangulation, by_cell, norm);
}

/// The sum of the entries of a copy in Trilinos' own vector, less that of the original.
double change_in_trilinos(const dealii::LinearAlgebra::distributed::Vector<double> &u) {
#ifdef DEAL_II_WITH_TRILINOS
  dealii::TrilinosWrappers::MPI::Vector copy(u.locally_owned_elements(), MPI_COMM_WORLD);
  std::copy_n(u.begin(), u.locally_owned_size(), copy.begin());
  return copy.l1_norm() / u.l1_norm() - 1;
#else
  return 0 * u.l1_norm();
#endif
}

template <int dim>
void print_errors(const crkfr::DealFrame<dim> &frame) {
  const auto wave = [&](const dealii::Point<dim> &x) {
    return 1 + 0.5 * std::sin(M_PI * (x[0] + x[1] - 2 * frame.time));
  };
  const dealii::VectorFunctionFromScalarFunctionObject<dim> exact(wave, 0, dim + 2);
  dealii::LinearAlgebra::distributed::Vector<double> zero;
  zero.reinit(frame.solution);
  zero.update_ghost_values();
  const double volume = error(frame, dealii::Functions::ConstantFunction<dim>(1, dim + 2), tools::L1_norm, zero);
  const double l1 = error(frame, exact, tools::L1_norm, frame.solution) / volume,
               l2 = error(frame, exact, tools::L2_norm, frame.solution) / std::sqrt(volume),
               linf = error(frame, exact, tools::Linfty_norm, frame.solution),
               change = change_in_trilinos(frame.solution);

  double stray_vertex = 0;
  for (const auto &cell : frame.triangulation.active_cell_iterators())
    if (cell->is_locally_owned())
      stray_vertex = std::max(stray_vertex, cell->vertex(1).distance(frame.mapping.get_vertices(cell)[1]));
  if (crkfr::mpi::is_root()) std::printf("errors %.17g %.17g %.17g %.17g %.17g\n", l1, l2, linf, change, stray_vertex);
}

const struct Registration {
  Registration() noexcept { crkfr::on_frame<2>(print_errors<2>); }
} registration;

}  // namespace
