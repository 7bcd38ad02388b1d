#include "crkfr/input/case.h"

#include "crkfr/input/adaptation_section.h"
#include "crkfr/input/boundary_sections.h"
#include "crkfr/input/memory_need.h"
#include "crkfr/input/ready_names.h"
#include "crkfr/input/run_sections.h"
#include "crkfr/input/state_sections.h"
#include "crkfr/input/tables/table_sections.h"
#include "crkfr/input/turbulence_section.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace crkfr {
namespace {

/// The first that fits. One with no `variant_key` fits any size.
const SystemEntry &find_entry(Section &equations, const Registry &registry, const std::string &name, int dim) {
  const SystemEntry *candidate = nullptr;
  std::vector<int> variants;
  int count = 0;
  for (const SystemEntry &entry : registry) {
    if (entry.name != name || entry.dim != dim) continue;
    if (entry.variant_key.empty()) return entry;
    count = static_cast<int>(equations.list({entry.variant_key, Key::required, entry.variant_advice}).size());
    if (entry.variant == count) return entry;
    candidate = &entry;
    variants.push_back(entry.variant);
  }
  if (!candidate) throw equations.error(fmt::format("this program has no {}D version of {}.", dim, in_quotes(name)));
  throw equations.error(fmt::format("it has {} {}, but this program is built for {}. {}", count,
                                    count == 1 ? "entry" : "entries", fmt::join(variants, " or "),
                                    candidate->variant_advice));
}

/// A body of revolution takes a system of three dimensions, and compiles it for the plane.
const SystemEntry &find_revolving_entry(const Parameters &parameters, const Registry &registry,
                                        const std::string &name) {
  for (const SystemEntry &entry : registry)
    if (entry.name == name && entry.dim == 3 && entry.read) return entry;
  throw bad_input(fmt::format("{}: this program has no version of {} for a body of revolution.",
                              parameters.at("Mesh", "Axisymmetric").where, in_quotes(name)));
}

}  // namespace

template <>
std::vector<ObserverKinds::Kind> &ObserverKinds::kinds() {
  static std::vector<Kind> registered;
  return registered;
}

std::vector<std::string> system_names(const Registry &registry) {
  std::vector<std::string> names;
  for (const SystemEntry &entry : registry)
    if (std::find(names.begin(), names.end(), entry.name) == names.end()) names.push_back(entry.name);
  return names;
}

Case read_case(Parameters &parameters, const Registry &registry, int halvings) {
  read_definitions(parameters);

  Case result;
  Problem &problem = result.problem;
  Section equations(parameters, "Equations");
  const std::vector<std::string> systems = system_names(registry);
  result.system_name = systems[equations.choice({"System", Key::required, "The equations to solve."}, systems)];
  MeshSection mesh(parameters, halvings);
  parameters.is_strip = mesh.is_strip();
  parameters.is_axisymmetric = mesh.is_axisymmetric();
  const SystemEntry &entry = mesh.is_axisymmetric() ? find_revolving_entry(parameters, registry, result.system_name)
                                                    : find_entry(equations, registry, result.system_name, mesh.dim());
  problem.physics = entry.read ? entry.read(parameters, equations) : entry.create(equations);
  for (const auto &law : equations.laws) problem.formulas.push_back(std::dynamic_pointer_cast<PointFunction>(law));
  std::vector<std::string> variables = input_names(problem.physics->variables);
  variables.insert(variables.end(), parameters.law_variables.begin(), parameters.law_variables.end());
  for (const auto &[name, formula] : ReadyNames(*problem.physics).formulas) variables.push_back(name);
  parameters.definitions.check_names(variables);

  read_eddy_model(parameters, result.system_name, problem);
  read_given(parameters, problem);
  const StateFormulas initial_formulas = read_initial_condition(parameters, result);
  read_disturbance(parameters, result);
  read_terms(parameters, initial_formulas, problem);
  read_equilibrium(parameters, problem);
  read_scheme(parameters, result.system_name, problem);

  const MemoryNeed memory(mesh, problem);
  memory.check(false);
  const BoundaryNames boundaries = read_boundary_names(parameters);
  result.mesh = mesh.build(boundaries);
  parameters.mesh_size = result.mesh.scale;
  read_boundaries(parameters, boundaries, result.mesh, initial_formulas, problem);

  result.adaptation = read_adaptation(parameters, problem, result.mesh, memory.capacity(true));
  memory.check(result.adaptation.levels > 0);
  read_time(parameters, result);
  result.output = read_output(parameters, result);
  for (const ObserverKinds::Kind &kind : ObserverKinds::kinds())
    result.observers.emplace_back(kind.name, kind.create(parameters, result));
  return result;
}

}  // namespace crkfr
