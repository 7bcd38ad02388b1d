#include "crkfr/input/turbulence_model.h"

#include "crkfr/input/gas_law.h"
#include "crkfr/input/point_formulas.h"
#include "crkfr/support/text.h"
#include "crkfr/terms/eddy_viscosity.h"

namespace crkfr {
namespace {

constexpr const char *averaged_model = "spalart allmaras";

Variables with_modelled_viscosity(const Variables &flow, const Section &section) {
  const Field added = {Field::fraction, "nu_tilde", "rho_nu_tilde"};
  for (const std::string &name : flow.primitive_names)
    if (folded(name) == added.primitive)
      throw section.error("a tracer has the name of its variable, " + in_quotes(name) + ".");
  std::vector<Field> fields(flow.fields.begin(), flow.fields.end());
  fields.push_back(added);
  Variables variables(fields, flow.positive_names, flow.n_densities);
  variables.ranges = flow.ranges;
  variables.ranges.emplace_back();
  variables.modelled_viscosity = flow.size();
  return variables;
}

void add_spalart_allmaras(Parameters &parameters, const Section &section, Problem &problem) {
  section.turn_on(averaged_model);
  Physics &physics = *problem.physics;
  const std::optional<GasLaw> law = GasLaw::of(physics);
  if (!problem.code->built_in.empty() || !law) throw section.error("it needs the system 'euler' or 'real gas'.");
  if (!physics.diffusion.is_viscous) throw section.error("it needs Equations/Viscosity.");
  physics.variables = with_modelled_viscosity(physics.variables, section);
  physics.fluid = physics.variables.fluid_places();
  const Resolved &viscosity = parameters.at("Equations", "Viscosity");
  physics.viscosity = problem.formulas.emplace_back(point_formulas(law->with_ready_names(parameters.definitions),
                                                                   {{viscosity.value, viscosity.where}}, physics.dim,
                                                                   physics.variables.primitive_names, {true}));
  physics.viscosity->is_hot = physics.viscosity->uses_state;
  problem.code->text += include_line("spalart_allmaras");
  problem.code->type = "SpalartAllmaras<" + problem.code->type + ">";
}

}  // namespace

void read_turbulence_model(Parameters &parameters, Problem &problem) {
  std::vector<std::string> names = {"none", averaged_model};
  for (const auto &[name, model] : eddy_models()) names.push_back(name);
  Section section(parameters, "Turbulence");
  const std::string &name = names[section.choice(
      {"Model", "none",
       "With 'spalart allmaras' the flow is Reynolds-averaged, and has the further variable nu_tilde. The others are "
       "eddy viscosities for a large-eddy simulation."},
      names)];
  if (name == averaged_model) add_spalart_allmaras(parameters, section, problem);
  if (eddy_models().count(name) == 0) return;
  section.turn_on("eddy viscosity");
  problem.eddy_model = eddy_models().at(name);
  problem.physics->diffusion.is_active = true;
}

}  // namespace crkfr
