#include "crkfr/input/turbulence_section.h"

#include "crkfr/terms/eddy_viscosity.h"

namespace crkfr {

void read_eddy_model(Parameters &parameters, Problem &problem) {
  std::vector<std::string> names = {"none"};
  for (const auto &[name, model] : eddy_models()) names.push_back(name);
  Section section(parameters, "Turbulence");
  const int choice = section.choice({"Model", "none", "The eddy viscosity of a large-eddy simulation."}, names);
  if (choice == 0) return;
  section.turn_on("eddy viscosity");
  problem.eddy_model = eddy_models().at(names[choice]);
  problem.physics->diffusion.is_active = true;
}

}  // namespace crkfr
