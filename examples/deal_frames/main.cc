// Solves the Euler equations in 2D, and analyses each frame with deal.II: it prints the enstrophy
// and writes the vorticity.
#include <crkfr/deal.h>
// The rest of crkfr follows deal.II, so that both use the same configuration of Sacado.
#include <crkfr/crkfr.h>
#include <crkfr/equations/euler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/data_postprocessor.h>

#include <cstdio>

namespace {

using Frame = crkfr::DealFrame<2>;
using Gradients = std::vector<dealii::Tensor<1, 2>>;

/// From the conserved variables (ρ, m_x, m_y, E) and their gradients.
double vorticity(const dealii::Vector<double> &u, const Gradients &gradients) {
  const auto velocity_gradient = [&](int m) { return (gradients[m] - u[m] / u[0] * gradients[0]) / u[0]; };
  return velocity_gradient(2)[0] - velocity_gradient(1)[1];
}

class Vorticity : public dealii::DataPostprocessorScalar<2> {
 public:
  Vorticity() : DataPostprocessorScalar("vorticity", dealii::update_values | dealii::update_gradients) {}

  void evaluate_vector_field(const dealii::DataPostprocessorInputs::Vector<2> &inputs,
                             std::vector<dealii::Vector<double>> &results) const override {
    for (std::size_t q = 0; q < results.size(); ++q)
      results[q][0] = vorticity(inputs.solution_values[q], inputs.solution_gradients[q]);
  }
};

void print_enstrophy(const Frame &frame) {
  const dealii::FiniteElement<2> &element = frame.dof_handler.get_fe();
  const dealii::QGauss<2> rule(element.degree + 2);
  dealii::FEValues<2> values(frame.mapping, element, rule,
                             dealii::update_values | dealii::update_gradients | dealii::update_JxW_values);
  std::vector<dealii::Vector<double>> u(rule.size(), dealii::Vector<double>(element.n_components()));
  std::vector<Gradients> gradients(rule.size(), Gradients(element.n_components()));

  double enstrophy = 0;
  for (const auto &cell : frame.dof_handler.active_cell_iterators()) {
    if (!cell->is_locally_owned()) continue;
    values.reinit(cell);
    values.get_function_values(frame.solution, u);
    values.get_function_gradients(frame.solution, gradients);
    for (const unsigned q : values.quadrature_point_indices())
      enstrophy += 0.5 * std::pow(vorticity(u[q], gradients[q]), 2) * values.JxW(q);
  }
  enstrophy = dealii::Utilities::MPI::sum(enstrophy, MPI_COMM_WORLD);
  if (crkfr::mpi::is_root()) std::printf("enstrophy at t = %g: %.10g\n", frame.time, enstrophy);
}

void write_vorticity(const Frame &frame) {
  const Vorticity postprocessor;
  dealii::DataOut<2> out;
  out.add_data_vector(frame.dof_handler, frame.solution, postprocessor);
  out.build_patches(frame.mapping, frame.dof_handler.get_fe().degree, dealii::DataOut<2>::curved_inner_cells);
  out.write_vtu_with_pvtu_record(frame.folder.string() + "/", "vorticity", frame.number, MPI_COMM_WORLD, 5);
}

}  // namespace

int main(int argc, char **argv) {
  crkfr::on_frame<2>([](const Frame &frame) {
    print_enstrophy(frame);
    write_vorticity(frame);
  });
  return crkfr::run(argc, argv, {crkfr::entry_for<crkfr::Euler<2>>()});
}
