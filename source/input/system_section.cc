#include "crkfr/input/system_section.h"

#include "crkfr/formula_systems/header.h"

namespace crkfr {
namespace {

SystemText read_text(Parameters &parameters) {
  Section section(parameters, "System");
  const auto required = [&](const char *name, const char *description) {
    Formula formula = section.formula({name, Key::required, description});
    if (formula.text.empty()) throw section.error("it is required. " + std::string(description));
    return formula;
  };
  const auto optional = [&](const char *name, const char *description) {
    return section.formula({name, "", description});
  };
  return {
      required("Conserved", "The conserved variables, as in 'h, vector m'."),
      optional("Primitive",
               "The variables of initial conditions, boundaries and frames. None means the conserved ones."),
      optional("Given", "Fields that are read but not evolved: name = formula in x, y, z, t; and so on."),
      optional("To primitive", "Each primitive variable from the conserved ones: name = formula; and so on."),
      optional("To conserved", "Each conserved variable from the primitive ones."),
      required("Flux", "The flux of each conserved variable along the normal n. One that is left out has none."),
      optional("Two-point flux",
               "The volume flux between two nodes, with mean(q), logmean(q) and other(q). A variable "
               "that is left out takes the mean of its Flux."),
      optional("Product", "The non-conservative product B(u) grad g, as B times mean(g) along n."),
      optional("Velocity", "The vector with which the medium moves."),
      required("Wave speed", "The speed of the fastest wave along the unit normal n, relative to the Velocity."),
      optional("Positive", "The quantities that must stay positive, densities first."),
      optional("Indicator",
               "The quantity whose roughness sets off blending. None means the product of the positive "
               "quantities, or without any, a measure of all variables."),
      optional("Damped", "What dissipation acts on in the place of a conserved variable: name = formula; and so on."),
      optional("Entropy",
               "A convex entropy, for the history and the entropy guard. The two-point flux is checked against it."),
      optional("Entropy flux", "Its flux along n, which the entropy guard needs at open boundaries."),
      optional("Diffusive flux",
               "Its divergence is added on the right-hand side. It is linear in n, and in grad(q) and div(v), as in u "
               "= nu*dot(grad(u), n).")};
}

/// The flux along the azimuth gives the hoop force, so it must not be forgotten.
void check_azimuthal_flux(const FormulaSystem &system) {
  const auto is_vector = [](const Field &field) { return field.is_vector(); };
  const TermList across = system.algebra.along_axis(system.flux, 2),
                 product = system.algebra.along_axis(system.product, 2);
  const auto is_constant = [&](int term) { return system.algebra.is_constant(term); };
  if (std::any_of(system.fields.begin(), system.fields.end(), is_vector) &&
      std::all_of(across.begin(), across.end(), is_constant) &&
      std::all_of(product.begin(), product.end(), is_constant))
    throw bad_input(system.text.flux.where +
                    ": with Mesh/Axisymmetric, write it for three dimensions, with n or also with n_z, which is along "
                    "the azimuth.");
}

/// Leaves the system in `parameters` too.
void read_formula_system(Parameters &parameters, int dim, Problem &problem) {
  const auto system = std::make_shared<const FormulaSystem>(read_text(parameters), parameters.definitions, dim);
  parameters.formula_system = system;
  const Variables variables = system->variables();
  for (const std::string &name : variables.conserved_names) parameters.law_variables.push_back(name);
  for (const Field &field : system->fields)
    parameters.law_variables.insert(parameters.law_variables.end(), {field.primitive, field.conserved});

  if (parameters.is_axisymmetric) check_azimuthal_flux(*system);

  problem.physics = std::make_shared<Physics>(dim, variables);
  problem.physics->flux_names = {system->flux_name()};
  if (!system->two_point_flux.empty()) problem.physics->flux_names.emplace_back(Central::name);
  problem.physics->has_product = !system->product.empty();
  problem.physics->diffusion.is_active = !system->diffused.empty();
  problem.physics->n_diffused = static_cast<int>(system->diffused.size());
  SystemHeader header = header_to_compile(*system);
  problem.code = std::make_shared<SystemCode>();
  problem.code->text = std::move(header.text);
  problem.code->type = "CompiledSystem";
  problem.code->constants.lists[Key().name] = std::move(header.constants);
}

}  // namespace

SystemEntry formula_entry(int dim) {
  const std::vector<std::string> burgers = {"System/Conserved=u", "System/Flux=u = u^2/2*n_x",
                                            "System/Wave speed=abs(u*n_x)", "Initial condition/u=1 + 0.5*sin(2*pi*x)"};
  return {
      formulas_system, dim, burgers, [] { return Variables({}, {}, 0); },
      [dim](Parameters &parameters, Section &, Problem &problem) { read_formula_system(parameters, dim, problem); }};
}

}  // namespace crkfr
