// The systems of the program crkfr. Here they only read their keys, and name the class that is compiled for a run.
#include "crkfr/equations/euler.h"
#include "crkfr/equations/gas_mixture.h"
#include "crkfr/equations/mhd.h"
#include "crkfr/equations/multi_ion.h"
#include "crkfr/equations/shear_shallow_water.h"
#include "crkfr/equations/two_phases.h"
#include "crkfr/input/system_section.h"
#include "crkfr/input/tracer_keys.h"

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

/// The sum of a text over the species, whose number stands for `{0}`.
std::string sum_over(int count, const char *term) {
  std::vector<std::string> terms;
  for (int k = 1; k <= count; ++k) terms.push_back(fmt::format(fmt::runtime(term), k));
  return fmt::format("({})", fmt::join(terms, " + "));
}

/// `slope` is the density's derivative along the axis `{0}`.
void add_density(const std::string &density, const std::string &slope, Variables &variables) {
  const auto along = [&](char axis) { return fmt::format(fmt::runtime(slope), axis); };
  variables.derived["rho"] = density;
  variables.derived["schlieren"] = fmt::format("sqrt({}^2 + {}^2 + {}^2)", along('x'), along('y'), along('z'));
}

void name_class(const char *header, const std::string &type, Problem &problem) {
  problem.code->text = include_line(header);
  problem.code->type = type;
}

template <int dim>
void read_euler(Parameters &, Section &equations, Problem &problem) {
  read_system<Euler<dim>>(equations, problem);
  name_class("euler", fmt::format("Euler<{}>", dim), problem);
  read_tracers(equations, problem);
}

template <int dim>
void read_mhd(Parameters &, Section &equations, Problem &problem) {
  read_system<Mhd<dim>>(equations, problem);
  name_class("mhd", fmt::format("Mhd<{}>", dim), problem);
  read_tracers(equations, problem);
}

template <int dim>
void read_ions(Parameters &, Section &equations, Problem &problem) {
  const int count = count_species(equations);
  read_system<MultiIon<dim, 2>>(equations, problem, count);
  name_class("multi_ion", fmt::format("MultiIon<{}, {}>", dim, count), problem);
  problem.physics->variables.n_densities = count;
}

void read_shear(Parameters &, Section &equations, Problem &problem) {
  read_system<ShearShallowWater>(equations, problem);
  name_class("shear_shallow_water", "ShearShallowWater", problem);
}

template <int dim>
void read_mixture(Parameters &, Section &equations, Problem &problem) {
  using StandIn = GasMixture<dim, 2>;
  const int count = count_species(equations);
  read_system<StandIn>(equations, problem, count);
  name_class("gas_mixture", fmt::format("GasMixture<{}, {}>", dim, count), problem);
  Variables &variables = problem.physics->variables;
  variables.gas_constants = problem.code->constants.numbers(StandIn::gas_constants_key(), count);
  const std::string density = sum_over(count, "rho_{0}");
  add_density(density, sum_over(count, "d{{0}}_rho_{0}"), variables);
  for (int k = 1; k <= count; ++k) variables.derived[fmt::format("Y_{}", k)] = fmt::format("rho_{}/{}", k, density);
}

template <int dim>
void read_two_phases(Parameters &, Section &equations, Problem &problem) {
  read_system<TwoPhases<dim>>(equations, problem);
  name_class("two_phases", fmt::format("TwoPhases<{}>", dim), problem);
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
  if (dim == 2) entries.push_back(entry_of<ShearShallowWater>(read_shear));
  entries.push_back(entry_of<GasMixture<dim, 2>>(
      read_mixture<dim>, {"Equations/Gamma=1.4, 5/3", "Equations/Gas constants=1, 2", "Initial condition/rho_1=1",
                          "Initial condition/rho_2=" + blob}));
  entries.push_back(
      entry_of<TwoPhases<dim>>(read_two_phases<dim>, {"Equations/Gamma=5/3, 1.4", "Initial condition/rho_1=0.2",
                                                      "Initial condition/rho_2=1", "Initial condition/phi=" + blob}));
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
