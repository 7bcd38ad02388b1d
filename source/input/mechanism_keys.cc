#include "crkfr/chemistry/reactions.h"
#include "crkfr/chemistry/species_data.h"
#include "crkfr/input/gas_sections.h"
#include "crkfr/mechanisms/mechanism_file.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

namespace crkfr {
namespace {

constexpr std::size_t max_mechanism_bytes = 10 << 20;

std::string read_on_root(const Path &path) {
  std::string bytes;
  mpi::on_root([&] { bytes = read_file(path, "mechanism", max_mechanism_bytes); });
  mpi::broadcast(bytes);
  return bytes;
}

/// All that gives a state its meaning. The rates may change when a run resumes, as a source may.
double checksum_of_species(const Mechanism &mechanism) {
  std::string text;
  for (const Species &species : mechanism.species) {
    text += fmt::format("{} {:.9g}", species.name, species.molar_mass);
    for (const NasaPolynomial &polynomial : species.polynomials)
      text += fmt::format("{:.9g}", fmt::join(polynomial, " "));
  }
  return checksum_of_text(text);
}

/// As parts of names in formulas: `CH2(S)` becomes `CH2_S`. Keys ignore the case of letters, so they differ in more.
std::vector<std::string> fit_for_formulas(const std::vector<std::string> &names) {
  std::vector<std::string> result;
  std::set<std::string> taken;
  for (std::string name : names) {
    name = replaced(name, "+", "p");
    std::replace_if(
        name.begin(), name.end(), [](char c) { return !is_name(std::string("a") + c); }, '_');
    name = name.substr(0, std::min<std::size_t>(name.find_last_not_of('_') + 1, 20));
    std::string unique = name;
    for (int number = 2; unique.empty() || !taken.insert(folded(unique)).second; ++number)
      unique = fmt::format("{}_{}", name, number);
    result.push_back(unique);
  }
  return result;
}

void refuse_own_transport(Parameters &parameters) {
  for (const auto &[key, usual] : {std::pair("Viscosity", "0"), {"Conductivity", "none"}})
    if (const Setting *setting = parameters.file.find("Equations", key);
        setting && !is_none(setting->value) && setting->value != usual)
      throw bad_input(setting->where() + ": with Transport = mixture averaged, the mechanism gives it. Remove one.");
}

}  // namespace

std::optional<MechanismKeys> MechanismKeys::read(Parameters &parameters, Section &equations) {
  MechanismRequest request;
  request.path = equations.input_path({"Mechanism", "",
                                       "A file in Cantera's YAML format, with the species, their thermodynamics and "
                                       "their reactions. The case is then in SI units."});
  Resolved &file = equations.latest();
  request.phase = equations.formula({"Phase", "", "The phase of that file. None means its first."}).text;
  if (request.path.empty()) equations.has_no_effect("without Mechanism");
  request.with_reactions = equations.flag({"Reactions", "true", "Whether the mechanism's reactions take place."});
  if (request.path.empty()) equations.has_no_effect("without Mechanism");
  request.with_transport =
      equations.choice(
          {"Transport", "none",
           "Whether the viscosity, the conductivity and the diffusion of each species come from the mechanism's data."},
          {"none", "mixture averaged"}) == 1;
  if (request.path.empty() && request.with_transport) throw equations.error("it needs a Mechanism.");
  if (request.path.empty()) return std::nullopt;
  if (request.with_transport) refuse_own_transport(parameters);

  request.read = read_on_root;
  MechanismKeys result = {{}, std::make_shared<SpeciesData>(), request.with_transport};
  try {
    result.mechanism = read_mechanism(request);
    result.data->energies = species_energies(result.mechanism);
  } catch (const Failure &failure) {
    throw bad_input(file.where + ": " + failure.what());
  }
  if (request.with_transport) result.data->transport = mixture_averaged(result.mechanism, result.data->energies);
  file.numbers = {checksum_of_species(result.mechanism)};
  return result;
}

void MechanismKeys::equip(Physics &physics) const {
  Variables &variables = physics.variables;
  const int n = static_cast<int>(mechanism.species.size());
  std::vector<std::string> names;
  for (const Species &species : mechanism.species) names.push_back(species.name);
  const std::vector<std::string> suffixes = fit_for_formulas(names);
  for (int k = 0; k < n; ++k) {
    variables.fields[k].suffix = "_" + suffixes[k];
    variables.primitive_names[k] = variables.conserved_names[k] = variables.fields[k].name();
    variables.measured.push_back("production_" + suffixes[k]);
    variables.hottest.push_back(mechanism.species[k].temperatures.back());
  }
  variables.measured.emplace_back("heat_release");
  variables.species = names;
  variables.gas_constants = data->energies.gas_constants;
  for (std::size_t e = 0; e < mechanism.elements.size(); ++e) {
    const auto &[symbol, weight] = mechanism.elements[e];
    Total &total = variables.totals.emplace_back(Total{"element_" + symbol, {}});
    for (int k = 0; k < n; ++k)
      if (const Species &species = mechanism.species[k]; species.atoms[e] != 0)
        total.terms.emplace_back(k, species.atoms[e] * weight / species.molar_mass);
  }

  const auto reactions = std::make_shared<Reactions>(mechanism, data->energies, physics.n_directions);
  if (!mechanism.reactions.empty()) physics.reactions = reactions;
  physics.measure = [reactions, &physics, n](const Simd *w, Simd *values) {
    values[n] = reactions->production(w, physics.thermal(w).temperature, values);
  };
}

}  // namespace crkfr
