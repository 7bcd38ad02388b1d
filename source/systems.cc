// The systems of the program crkfr. Here they only read their keys, and name the class that is compiled for a run.
#include "crkfr/equations/euler.h"
#include "crkfr/equations/gas_mixture.h"
#include "crkfr/equations/mhd.h"
#include "crkfr/equations/multi_ion.h"
#include "crkfr/equations/real_gas.h"
#include "crkfr/equations/shallow_water.h"
#include "crkfr/equations/shear_shallow_water.h"
#include "crkfr/equations/tracers.h"
#include "crkfr/equations/two_phases.h"
#include "crkfr/formula_systems/declarations.h"
#include "crkfr/input/gas_sections.h"
#include "crkfr/input/ready_names.h"
#include "crkfr/input/system_section.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace crkfr {
namespace {

/// Beyond this, compiling would take many minutes.
constexpr int max_species = 64;

int count_species(Section &equations) {
  Key key = gamma_key();
  key.fallback = Key::required;
  const auto count = static_cast<int>(equations.list(key).size());
  if (count < 1 || count > max_species)
    throw equations.error(fmt::format("it has {} entries, but needs from 1 to {}.", count, max_species));
  return count;
}

/// `slope` is the density's derivative along the axis `{0}`.
void add_density(const std::string &density, const std::string &slope, Variables &variables) {
  const auto along = [&](char axis) { return fmt::format(fmt::runtime(slope), axis); };
  variables.derived["rho"] = density;
  variables.derived["schlieren"] = fmt::format("sqrt({}^2 + {}^2 + {}^2)", along('x'), along('y'), along('z'));
}

std::vector<Field> fields_with_tracers(Section &equations, const Physics &flow) {
  const Key key = {
      "Tracers", "none",
      "The names of what the flow carries along, as in: dye, fuel. The tracer dye is a primitive variable, "
      "and rho_dye a conserved one."};
  std::vector<std::string> taken = input_names(flow.variables);
  taken.insert(taken.end(), flow.variables.conserved_names.begin(), flow.variables.conserved_names.end());
  for (const auto &[name, formula] : ReadyNames(flow).formulas) taken.push_back(name);
  // As keys, they stand beside those of inlets and walls.
  taken.insert(taken.end(), {"Direction", "Temperature", "Blowing"});
  std::vector<Field> fields(flow.variables.fields.begin(), flow.variables.fields.end());
  for (const std::string &name : names_in(equations.read(key).value)) {
    if (!is_name(name))
      throw equations.error(in_quotes(name) +
                            " is not a name. One starts with a letter, and has letters, digits and _.");
    for (const std::string &own : {name, "rho_" + name}) {
      if (std::any_of(taken.begin(), taken.end(),
                      [&](const std::string &other) { return folded(other) == folded(own); }))
        throw equations.error(in_quotes(own) + " has a meaning already. Choose another name.");
      taken.push_back(own);
    }
    fields.push_back({Field::fraction, name, "rho_" + name});
  }
  check_variable_names(fields, equations.latest().where);
  return fields;
}

/// None is an empty list.
std::vector<double> read_tracer_bounds(Section &equations) {
  std::vector<double> bounds = equations.list(tracer_bounds_key(), 2);
  if (!bounds.empty() && bounds.size() != 2) throw equations.count_error(bounds.size(), "2 are");
  if (!bounds.empty() && !(bounds[0] < bounds[1])) throw equations.error("the first must be below the second.");
  return bounds;
}

/// The problem's system must be one gas.
void read_tracers(Section &equations, Problem &problem) {
  Physics &physics = *problem.physics;
  SystemCode &code = *problem.code;
  Variables variables(fields_with_tracers(equations, physics), physics.variables.positive_names,
                      physics.variables.n_densities);
  const std::vector<int> tracers = variables.tracers();

  const std::vector<double> bounds = code.constants.lists[tracer_bounds_key().name] = read_tracer_bounds(equations);
  if (tracers.empty()) equations.has_no_effect("without Tracers");
  ConstantsKeeper(equations, code.constants).number(schmidt_key());
  if (tracers.empty() || !physics.diffusion.is_viscous)
    equations.has_no_effect(tracers.empty() ? "without Tracers" : "without Viscosity");
  if (tracers.empty()) return;

  for (const int v : tracers) variables.ranges[v] = bounds.empty() ? Range() : Range::between(bounds[0], bounds[1]);
  physics.variables = variables;
  physics.fluid = variables.fluid_places();
  code.text += include_line("tracers");
  code.type = fmt::format("WithTracers<{}, {}, {}>", code.type, tracers.size(), bounds.empty() ? 0 : tracers.size());
}

/// `type` is the class that is compiled for the run, from the `header` in equations/.
template <class StandIn, class... Count>
void read_class(const char *header, const std::string &type, Section &equations, Problem &problem, Count... count) {
  read_system<StandIn>(equations, problem, count...);
  problem.code->text = include_line(header);
  problem.code->type = type;
}

template <int dim>
void read_euler(Parameters &, Section &equations, Problem &problem) {
  read_class<Euler<dim>>("euler", fmt::format("Euler<{}>", dim), equations, problem);
  read_tracers(equations, problem);
}

template <int dim>
void read_mhd(Parameters &, Section &equations, Problem &problem) {
  read_class<Mhd<dim>>("mhd", fmt::format("Mhd<{}>", dim), equations, problem);
  read_tracers(equations, problem);
}

template <int dim>
void read_ions(Parameters &, Section &equations, Problem &problem) {
  const int count = count_species(equations);
  read_class<MultiIon<dim, 2>>("multi_ion", fmt::format("MultiIon<{}, {}>", dim, count), equations, problem, count);
  problem.physics->variables.n_densities = count;
}

void read_shallow_water(Parameters &, Section &equations, Problem &problem) {
  read_class<ShallowWaterWithShores>("shallow_water", "ShallowWaterWithShores", equations, problem);
  problem.physics->variables.derived["surface"] = "(h + b)";
}

void read_shear(Parameters &, Section &equations, Problem &problem) {
  read_class<ShearShallowWater>("shear_shallow_water", "ShearShallowWater", equations, problem);
}

/// It reads nothing, and is never asked about a state.
struct NoFormulas {
  explicit NoFormulas(Constants &) {}
  static constexpr bool has_tables = false, energy_is_linear = true;
};

template <int dim>
void read_real_gas(Parameters &parameters, Section &equations, Problem &problem) {
  read_class<RealGas<dim, NoFormulas>>("real_gas", fmt::format("RealGas<{}, CompiledGas>", dim), equations, problem);
  read_equation_of_state(parameters, equations, problem);
  read_tracers(equations, problem);
}

void add_fractions(Variables &variables) {
  const std::vector<std::string> densities(
      variables.primitive_names.begin(),
      variables.primitive_names.begin() + static_cast<long>(variables.species.size()));
  const std::string density = fmt::format("({})", fmt::join(densities, " + "));
  add_density(density, fmt::format("(d{{0}}_{})", fmt::join(densities, " + d{0}_")), variables);
  for (const std::string &name : densities)
    variables.derived["Y" + name.substr(name.find('_'))] = fmt::format("{}/{}", name, density);
}

template <int dim, bool is_averaged>
void read_thermal_mixture(const MechanismKeys &keys, Section &equations, Problem &problem) {
  const auto count = static_cast<int>(keys.mechanism.species.size());
  read_class<ThermalMixture<dim, 2, is_averaged>>(
      "thermal_mixture", fmt::format("ThermalMixture<{}, {}, {}>", dim, count, is_averaged), equations, problem, count);
  problem.code->constants.data = keys.data;
  keys.equip(*problem.physics);
}

template <int dim>
void read_perfect_mixture(Section &equations, Problem &problem) {
  using StandIn = GasMixture<dim, 2>;
  const int count = count_species(equations);
  read_class<StandIn>("gas_mixture", fmt::format("GasMixture<{}, {}>", dim, count), equations, problem, count);
  Variables &variables = problem.physics->variables;
  variables.gas_constants = problem.code->constants.numbers(StandIn::gas_constants_key(), count);
  for (int k = 1; k <= count; ++k) variables.species.push_back(std::to_string(k));
}

template <int dim>
void read_mixture(Parameters &parameters, Section &equations, Problem &problem) {
  if (const std::optional<MechanismKeys> keys = MechanismKeys::read(parameters, equations))
    (keys->is_averaged ? read_thermal_mixture<dim, true> : read_thermal_mixture<dim, false>)(*keys, equations, problem);
  else
    read_perfect_mixture<dim>(equations, problem);
  add_fractions(problem.physics->variables);
}

template <int dim>
void read_two_phases(Parameters &, Section &equations, Problem &problem) {
  read_class<TwoPhases<dim>>("two_phases", fmt::format("TwoPhases<{}>", dim), equations, problem);
  add_density("(phi*rho_1 + (1 - phi)*rho_2)", "(phi*d{0}_rho_1 + (1 - phi)*d{0}_rho_2 + (rho_1 - rho_2)*d{0}_phi)",
              problem.physics->variables);
}

template <class System>
SystemEntry entry_of(decltype(SystemEntry::read) read, std::vector<std::string> example = System::example()) {
  return {System::name, System::dim, std::move(example), [] { return Variables::of<System>(); }, std::move(read)};
}

template <int dim>
void add_entries(SystemEntries &entries) {
  const std::string blob = "exp(-50*((x - 0.5)^2 + (y - 0.5)^2))";
  entries.push_back(entry_of<Euler<dim>>(read_euler<dim>));
  entries.push_back(entry_of<Mhd<dim>>(read_mhd<dim>));
  entries.push_back(entry_of<MultiIon<dim, 2>>(read_ions<dim>));
  if (dim == 2) entries.push_back(entry_of<ShallowWaterWithShores>(read_shallow_water));
  if (dim == 2) entries.push_back(entry_of<ShearShallowWater>(read_shear));
  entries.push_back(entry_of<GasMixture<dim, 2>>(
      read_mixture<dim>, {"Equations/Gamma=1.4, 5/3", "Equations/Gas constants=1, 2", "Initial condition/rho_1=1",
                          "Initial condition/rho_2=" + blob}));
  entries.push_back(
      entry_of<TwoPhases<dim>>(read_two_phases<dim>, {"Equations/Gamma=5/3, 1.4", "Initial condition/rho_1=0.2",
                                                      "Initial condition/rho_2=1", "Initial condition/phi=" + blob}));
  entries.push_back(entry_of<RealGas<dim, NoFormulas>>(
      read_real_gas<dim>,
      {"Equations/Pressure=rho*T/(1 - 0.1*rho) - 0.2*rho^2", "Equations/Internal energy=2.5*T - 0.2*rho"}));
  entries.push_back(formula_entry(dim));
}

}  // namespace

SystemEntries own_systems() {
  SystemEntries entries;
  add_entries<2>(entries);
  add_entries<3>(entries);
  return entries;
}

}  // namespace crkfr
