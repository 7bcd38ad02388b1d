#include "crkfr/input/tracer_keys.h"

#include "crkfr/equations/tracers.h"
#include "crkfr/formula_systems/declarations.h"
#include "crkfr/input/ready_names.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

std::vector<std::string> names_in(const std::string &list) {
  return is_none(list) ? std::vector<std::string>() : words_of(replaced(bare_value(list), ",", " "));
}

std::vector<Field> read_fields(Section &equations, const Physics &flow) {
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
std::vector<double> read_bounds(Section &equations) {
  std::vector<double> bounds = equations.list(tracer_bounds_key(), 2);
  if (!bounds.empty() && bounds.size() != 2) throw equations.count_error(bounds.size(), "2 are");
  if (!bounds.empty() && !(bounds[0] < bounds[1])) throw equations.error("the first must be below the second.");
  return bounds;
}

}  // namespace

void read_tracers(Section &equations, Problem &problem) {
  Physics &physics = *problem.physics;
  SystemCode &code = *problem.code;
  Variables variables(read_fields(equations, physics), physics.variables.positive_names, physics.variables.n_densities);
  const std::vector<int> tracers = variables.tracers();

  const std::vector<double> bounds = code.constants.lists[tracer_bounds_key().name] = read_bounds(equations);
  if (tracers.empty()) equations.has_no_effect("without Tracers");
  ConstantsKeeper(equations, code.constants).number(schmidt_key());
  if (tracers.empty() || !physics.diffusion.is_viscous)
    equations.has_no_effect(tracers.empty() ? "without Tracers" : "without Viscosity");
  if (tracers.empty()) return;

  for (const int v : tracers) variables.ranges[v] = bounds.empty() ? Range() : Range::between(bounds[0], bounds[1]);
  physics.variables = variables;
  physics.fluid = variables.fluid_places();
  code.text += include_line("tracers");
  code.type = fmt::format("WithTracers<{}, {}, {}>", code.type, tracers.size(), !bounds.empty());
}

std::vector<std::string> tracer_names(ParameterFile &file) {
  const Setting *tracers = file.find("Equations", "Tracers");
  return names_in(tracers ? tracers->value : "");
}

}  // namespace crkfr
