#include "crkfr/input/features.h"

#include "crkfr/gases/thermodynamics.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

bool has_temperature(const Physics &physics) { return physics.fluid.has_value(); }
bool takes_eddy_viscosity(const Physics &physics) { return physics.diffusion.takes_eddy_viscosity; }
bool has_no_field(const Physics &physics) { return physics.fluid && !physics.variables.first_of(Field::magnetic); }
bool conserves_entropy(const Physics &physics) {
  return std::count(physics.flux_names.begin(), physics.flux_names.end(), EntropyConservative::name) > 0;
}
bool has_one_velocity(const Physics &physics) {
  const Variables::Placed *velocity = physics.variables.first_of(Field::velocity);
  return velocity && velocity->suffix.empty();
}

bool is_single_gas(const Physics &physics) { return is_gas_alone(physics) && physics.variables.species.empty(); }

bool is_mixture(const Physics &physics) { return !physics.variables.species.empty(); }

bool has_explicit_temperature(const Physics &physics) { return !physics.has_implicit_temperature; }

const Feature &feature_named(const std::string &name) {
  for (const Feature &feature : all_features())
    if (feature.name == name) return feature;
  throw std::logic_error("There is no feature '" + name + "'.");
}

}  // namespace

// tests/system/test_pairs.py has a case for each.
const std::vector<Feature> &all_features() {
  static const std::vector<Feature> all = {
      {"three dimensions", "Mesh/Cells"},
      {"curved cells", "Mesh/Mapping"},
      {"axis", "Mesh/Axisymmetric"},
      {"adaptation", "Adaptation/Levels"},
      {"local steps", "Time/Local steps"},
      {"steady", "Time/Steady"},
      {"rkfr", "Scheme/Method = rkfr"},
      {"imex", "Scheme/Tableau = imex2 or imex3"},
      {"other flux", "Scheme/Volume flux other than 'entropy conservative'"},
      {"entropy guard", "Scheme/Entropy guard", "a system with an entropy conservative volume flux", conserves_entropy},
      {"first order", "Limiter/Shock capturing = first order"},
      {"single precision", "crkfr-single",
       "constant heat capacities, since the search for a temperature takes more digits. Use the program crkfr",
       has_explicit_temperature},
      {"viscosity", "Equations/Viscosity"},
      {"tracers", "Equations/Tracers"},
      {"reactions", "the reactions of Equations/Mechanism", "the system 'gas mixture'", is_mixture},
      {"spalart allmaras", "Turbulence/Model = spalart allmaras", "the system 'euler' or 'real gas'", is_single_gas},
      {"eddy viscosity", "Turbulence/Model = vreman or wale",
       "a system that takes an eddy viscosity: 'euler', 'real gas' or 'gas mixture'", takes_eddy_viscosity},
      {"bulk velocity", "Turbulence/Bulk velocity",
       "a gas with one velocity and one energy: 'euler', 'real gas', 'gas mixture' or 'mhd'", has_temperature},
      {"wall", "Type = wall"},
      {"no slip", "Type = no slip"},
      {"wall model", "Type = wall model",
       "the law of the wall of a gas: 'euler', 'real gas' or 'gas mixture'. Use 'no slip'", has_no_field},
      {"outflow", "Type = outflow"},
      {"inlets and outlets", "Type = total inlet, mass flow inlet or pressure outlet",
       "a gas: 'euler', 'real gas' or 'gas mixture'. Use 'state'", is_gas_alone},
      {"far field", "Type = far field", "a gas: 'euler', 'real gas' or 'gas mixture'. Use 'state'", is_gas_alone},
      {"synthetic eddies", "Eddy stresses", "a system with one velocity", has_one_velocity},
      {"source", "Source"},
      {"sponge", "Sponge/Strength"},
      {"formulas in t", "a formula that depends on t"},
      {"equilibrium", "Equilibrium"},
      {"averages", "Output/Averages"},
      {"profiles", "Output/Average along"}};
  return all;
}

const std::vector<Refusal> &all_refusals() {
  const char *no_eddies =
      "a model of large-eddy simulation leaves the turbulent stresses to eddies, and a steady flow has none. March in "
      "time in 3D, with Output/Averages, or take 'no slip' walls, with the Model 'spalart allmaras' or with none.";
  const char *not_all_round = "eddies are not the same all round an axis.";
  static const std::vector<Refusal> all = {
      {"single precision", "axis", "single precision cannot weigh the nodes on the axis. Use the program crkfr."},
      {"single precision", "steady", "single precision is too coarse for Newton's method. Use the program crkfr."},
      {"single precision", "entropy guard",
       "the entropy of a step is lost in the rounding of single precision. Use the program crkfr."},
      {"axis", "three dimensions", "a body of revolution needs a mesh of two dimensions."},
      {"axis", "entropy guard", "the axis keeps no account of the entropy."},
      {"axis", "eddy viscosity", not_all_round},
      {"axis", "synthetic eddies", not_all_round},
      {"axis", "profiles", "the nodes of a line do not weigh alike."},
      {"spalart allmaras", "wall model", "the model reaches down to the wall. Use 'no slip', with thin cells."},
      {"spalart allmaras", "synthetic eddies", "the model stands for all eddies already."},
      {"adaptation", "profiles", "refined cells have their nodes out of line."},
      {"rkfr", "imex", "an IMEX tableau needs Scheme/Method = crkfr."},
      {"rkfr", "local steps", "RKFR's cells trade values in every stage. Use Scheme/Method = crkfr."},
      {"rkfr", "reactions", "they are followed before and after a whole step. Use Scheme/Method = crkfr."},
      {"single precision", "reactions", "single precision is too coarse for them. Use the program crkfr."},
      {"entropy guard", "reactions", "the guard cannot tell their entropy from the scheme's."},
      {"entropy guard", "local steps", "the entropy guard shortens one step for all cells."},
      {"entropy guard", "other flux", "the guard needs the entropy conservative flux."},
      {"steady", "entropy guard", "the guard shortens steps in time, and a steady search takes none."},
      {"steady", "eddy viscosity", no_eddies},
      {"steady", "wall model", no_eddies},
      {"steady", "bulk velocity", "that force is found step by step in time. Give it in the section Source instead."},
      {"steady", "synthetic eddies", "the flow cannot be steady."},
      {"steady", "formulas in t", "the flow cannot be steady."},
      {"steady", "averages", "a steady flow has nothing to average."},
      {"steady", "profiles", "a steady flow has nothing to average."}};
  return all;
}

std::string Features::obstacle_to(const std::string &name) const {
  const Feature &feature = feature_named(name);
  if (feature.suits && physics && !feature.suits(*physics))
    return fmt::format("the system '{}' cannot have {}, which needs {}.", system, feature.setting, feature.need);
  for (const Refusal &refusal : all_refusals())
    for (const std::string &other : on)
      if ((name == refusal.first && other == refusal.second) || (name == refusal.second && other == refusal.first))
        return fmt::format("{} cannot be used with {}: {}", feature.setting, feature_named(other).setting,
                           refusal.reason);
  return {};
}

void Features::turn_on(const std::string &name, const std::string &where) {
  if (const std::string obstacle = obstacle_to(name); !obstacle.empty()) throw bad_input(where + ": " + obstacle);
  on.push_back(name);
}

}  // namespace crkfr
