#include "crkfr/input/turbulence_section.h"

#include "crkfr/support/text.h"
#include "crkfr/terms/eddy_viscosity.h"

namespace crkfr {

void read_eddy_model(Parameters &parameters, const std::string &system_name, Problem &problem) {
  std::vector<std::string> names = {"none"};
  for (const auto &[name, model] : eddy_models()) names.push_back(name);
  Section section(parameters, "Turbulence");
  const int choice = section.choice({"Model", "none", "The eddy viscosity of a large-eddy simulation."}, names);
  if (choice == 0) return;
  if (parameters.is_axisymmetric)
    throw section.error("eddies are not the same all round an axis, so it cannot be used with Mesh/Axisymmetric.");
  if (!problem.physics->diffusion.takes_eddy_viscosity)
    throw section.error("the system " + in_quotes(system_name) +
                        " takes no eddy viscosity. Those that do are 'euler', with or without tracers, and "
                        "'gas mixture'.");
  problem.eddy_model = eddy_models().at(names[choice]);
  problem.physics->start_diffusion();
}

}  // namespace crkfr
