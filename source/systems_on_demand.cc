// The registry of the systems that are compiled on first use. Here they only read their keys.
#include "crkfr/input/on_demand.h"

#include "crkfr/equations/gas_mixture.h"
#include "crkfr/equations/multi_ion.h"
#include "crkfr/equations/two_phases.h"
#include "crkfr/input/system_section.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace crkfr {
namespace {

/// Beyond this, compiling would take many minutes.
constexpr int max_species = 64;

template <class System>
SystemToCompile outline_of(const System &stand_in, const Parameters &parameters) {
  SystemToCompile system;
  system.is_revolved = parameters.is_axisymmetric;
  system.flux_names = names_of<typename System::Fluxes>();
  system.face_flux_names = names_of<typename System::FaceFluxes>();
  system.has_product = System::has_product;
  system.has_source = stand_in.source_is_active();
  if constexpr (System::n_diffused > 0) system.diffusion = stand_in.diffusion();
  system.diffusion.takes_eddy_viscosity = has_eddy_viscosity<System>;
  return system;
}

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

template <int dim>
std::shared_ptr<Physics> read_ions(Parameters &parameters, Section &equations) {
  const int count = count_species(equations);
  ConstantsKeeper keeper(equations, count);
  const MultiIon<dim, 2> stand_in(keeper);
  Variables variables = Variables::of<MultiIon<dim, 2>>(count);
  variables.n_densities = count;
  return compiled_from_headers({"multi_ion"}, fmt::format("MultiIon<{}, {}>", dim, count), keeper.kept, dim, variables,
                               outline_of(stand_in, parameters));
}

template <int dim>
std::shared_ptr<Physics> read_mixture(Parameters &parameters, Section &equations) {
  using StandIn = GasMixture<dim, 2>;
  const int count = count_species(equations);
  ConstantsKeeper keeper(equations, count);
  const StandIn stand_in(keeper);
  Variables variables = Variables::of<StandIn>(count);
  variables.gas_constants = keeper.kept.numbers(StandIn::gas_constants_key(), count);
  const std::string density = sum_over(count, "rho_{0}");
  add_density(density, sum_over(count, "d{{0}}_rho_{0}"), variables);
  for (int k = 1; k <= count; ++k) variables.derived[fmt::format("Y_{}", k)] = fmt::format("rho_{}/{}", k, density);
  return compiled_from_headers({"gas_mixture"}, fmt::format("GasMixture<{}, {}>", dim, count), keeper.kept, dim,
                               variables, outline_of(stand_in, parameters));
}

template <int dim>
std::shared_ptr<Physics> read_two_phases(Parameters &parameters, Section &equations) {
  ConstantsKeeper keeper(equations);
  const TwoPhases<dim> stand_in(keeper);
  Variables variables = Variables::of<TwoPhases<dim>>();
  add_density("(phi*rho_1 + (1 - phi)*rho_2)", "(phi*d{0}_rho_1 + (1 - phi)*d{0}_rho_2 + (rho_1 - rho_2)*d{0}_phi)",
              variables);
  return compiled_from_headers({"two_phases"}, fmt::format("TwoPhases<{}>", dim), keeper.kept, dim, variables,
                               outline_of(stand_in, parameters));
}

template <class System>
SystemEntry entry_on_demand(std::vector<std::string> example, SystemEntry::Reader read) {
  const auto variables = [] { return Variables::of<System>(); };
  return {System::name, System::dim, "", "", 0, std::move(example), variables, nullptr, std::move(read)};
}

template <int dim>
void add_entries(Registry &registry) {
  using Ions = MultiIon<dim, 2>;
  const auto has_ions = [](const SystemEntry &entry) { return entry.name == Ions::name && entry.dim == dim; };
  if (std::any_of(registry.begin(), registry.end(), has_ions))
    registry.push_back(entry_on_demand<Ions>(Ions::example(), read_ions<dim>));
  const std::string blob = "exp(-50*((x - 0.5)^2 + (y - 0.5)^2))";
  registry.push_back(
      entry_on_demand<GasMixture<dim, 2>>({"Equations/Gamma=1.4, 5/3", "Equations/Gas constants=1, 2",
                                           "Initial condition/rho_1=1", "Initial condition/rho_2=" + blob},
                                          read_mixture<dim>));
  registry.push_back(entry_on_demand<TwoPhases<dim>>({"Equations/Gamma=5/3, 1.4", "Initial condition/rho_1=0.2",
                                                      "Initial condition/rho_2=1", "Initial condition/phi=" + blob},
                                                     read_two_phases<dim>));
}

}  // namespace

Registry with_systems_on_demand(Registry registry) {
  for (SystemEntry &entry : registry) {
    if (entry.name == "euler") allow_tracers(entry, "Euler");
    if (entry.name == "mhd") allow_tracers(entry, "Mhd");
  }
  add_entries<2>(registry);
  add_entries<3>(registry);
  for (const SystemEntry &entry : formula_entries()) registry.push_back(entry);
  return registry;
}

}  // namespace crkfr
