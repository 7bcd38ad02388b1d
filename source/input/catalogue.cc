#include "crkfr/input/catalogue.h"

#include "crkfr/boundaries/condition.h"
#include "crkfr/input/sections.h"
#include "crkfr/input/system_section.h"
#include "crkfr/input/tables/table_sections.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace crkfr {
namespace {

const std::string any_boundary = "Boundary <name>", any_table = "Table <name>";

std::string section_kind(const std::string &section) {
  return boundary_name(section) ? any_boundary : table_name(section) ? any_table : section;
}

/// The form in which keys are looked up. `rho_7` counts as known, since a case may have seven ions.
std::string pattern(const std::string &section, const std::string &key) {
  std::string name = folded(key);
  const std::size_t last = name.find_last_not_of("0123456789");
  if (last != std::string::npos && last + 1 < name.size() && name[last] == '_') name.resize(last + 1);
  return folded(section_kind(section)) + "/" + name;
}

ParameterFile example_file(const SystemEntry &system) {
  const bool flat = system.dim == 2;
  ParameterFile file;
  for (const std::string &line :
       {"Equations/System=" + system.name, std::string("Mesh/Lower corner=0, 0") + (flat ? "" : ", 0"),
        std::string("Mesh/Upper corner=1, 1") + (flat ? "" : ", 1"),
        std::string("Mesh/Cells=16, 16") + (flat ? "" : ", 16"), std::string("Mesh/Periodic=x") + (flat ? "" : ", z")})
    file.set(line);
  file.set("Boundary bottom", "Type", example_boundary_kinds[0]);
  file.set("Boundary top", "Type", example_boundary_kinds[1]);
  file.set("Time/End=0.1");
  for (const std::string &line : system.example) file.set(line);

  const Variables variables = system.variables();
  const char *value = "1 + 0.2*exp(-50*((x - 0.5)^2 + (y - 0.5)^2))";
  for (int v = 0; v < variables.n_named(); ++v)
    if (variables.required[v]) file.set("Initial condition/" + variables.primitive_names[v] + "=" + value);

  return file;
}

struct KnownKey {
  std::string system, section;
  Key key;
};

/// The keys of `preferred` come first, so that they win where suggestions are equally near.
std::vector<KnownKey> known_keys(const SystemEntries &entries, const std::string &preferred = {}) {
  std::vector<KnownKey> keys;
  for (const SystemEntry &system : entries) {
    Parameters example(example_file(system));
    example.features.is_for_this_program = false;
    const Case run = read_case(example, entries);
    for (const Resolved &entry : example.resolved)
      if (!boundary_name(entry.section) || entry.key.name == "Type")
        keys.push_back({system.name, section_kind(entry.section), entry.key});
    for (const Key &key : boundary_keys(*run.problem.physics)) keys.push_back({system.name, any_boundary, key});
    for (const Key &key : table_keys())
      keys.push_back(
          {system.name, any_table, key.name == "Outside" ? with_choices(key, {"refuse", "nearest", "periodic"}) : key});
  }
  std::stable_partition(keys.begin(), keys.end(), [&](const KnownKey &known) { return known.system == preferred; });
  return keys;
}

/// The name that is near, or else all of them.
std::string advice(const std::string &name, const std::vector<std::string> &known, const std::string &opening) {
  std::vector<std::string> distinct;
  for (const std::string &candidate : known)
    if (std::find(distinct.begin(), distinct.end(), candidate) == distinct.end()) distinct.push_back(candidate);
  const std::string near = suggestion(name, distinct);
  return near.empty() ? " " + opening + " " + listed(distinct) + "." : near;
}

void check_section_spelling(const Setting &line, const std::vector<KnownKey> &keys) {
  std::vector<std::string> sections;
  for (const KnownKey &known : keys) {
    if (folded(known.section) == folded(section_kind(line.section))) return;
    // Keep the name, in case only the word before it is misspelt.
    const std::size_t space = line.section.find(' ');
    const bool named = (known.section == any_boundary || known.section == any_table) && space != std::string::npos;
    if (!known.section.empty())
      sections.push_back(named ? known.section.substr(0, known.section.find(' ')) + line.section.substr(space)
                               : known.section);
  }
  throw bad_input(line.origin + ": the subsection " + in_quotes(line.section) + " is unknown." +
                  advice(line.section, sections, "The subsections are"));
}

/// The example of a system of formulas calls its variable `u`, which is no key that others could have meant.
bool is_variable_of_formulas(const KnownKey &known) { return known.system == formulas_system && known.key.name == "u"; }

void check_key_spelling(const Setting &setting, const std::vector<KnownKey> &keys, const std::string &system) {
  const std::string wanted = pattern(setting.section, setting.key);
  std::vector<std::string> siblings;
  std::string elsewhere;
  for (const KnownKey &known : keys) {
    if (is_variable_of_formulas(known)) continue;
    if (pattern(known.section, known.key.name) == wanted) return;
    if (!system.empty() && known.system != system) continue;
    if (folded(known.section) == folded(section_kind(setting.section)))
      siblings.push_back(known.key.name);
    else if (elsewhere.empty() && folded(known.key.name) == folded(setting.key))
      elsewhere = known.section.empty() ? "at the top, outside all subsections"
                                        : "in the subsection " + in_quotes(known.section);
  }
  throw bad_input(setting.where() + ": this key is unknown." + advice(setting.key, siblings, "The keys here are") +
                  (elsewhere.empty() ? "" : " There is a key of this name " + elsewhere + "."));
}

/// The catalogue does not know the variables of a user's formulas.
bool has_keys_of_variables(const std::string &section, const std::vector<KnownKey> &keys) {
  return std::any_of(keys.begin(), keys.end(), [&](const KnownKey &known) {
    return is_variable_of_formulas(known) && folded(known.section) == folded(section_kind(section));
  });
}

/// A tracer is a key wherever the pressure is one, and so is its conserved variable beside the energy. A model of
/// turbulence may bring one.
void add_tracers(ParameterFile &file, const std::string &system, std::vector<KnownKey> &keys) {
  const Setting *tracers = file.find("Equations", "Tracers"), *model = file.find("Turbulence", "Model");
  std::vector<std::string> names = names_in(tracers ? tracers->value : "");
  if (model && folded(model->value) != "none") names.emplace_back("nu_tilde");
  std::vector<KnownKey> added;
  for (const KnownKey &known : keys)
    for (const std::string &name : names)
      if (known.system == system && (known.key.name == "p" || known.key.name == "E"))
        added.push_back({system, known.section, {(known.key.name == "E" ? "rho_" : "") + name, "", ""}});
  keys.insert(keys.end(), added.begin(), added.end());
}

/// The catalogue does not know a mechanism's species.
bool may_be_of_species(ParameterFile &file, const Setting &setting) {
  const Setting *mechanism = file.find("Equations", "Mechanism");
  return mechanism && !is_none(mechanism->value) &&
         (starts_with(folded(setting.key), "rho_") || starts_with(folded(setting.key), "y_"));
}

void check_spelling(ParameterFile &file, const SystemEntries &entries) {
  const Setting *chosen = file.find("Equations", "System");
  std::string system;
  for (const SystemEntry &entry : entries)
    if (chosen && folded(entry.name) == folded(chosen->value)) system = entry.name;
  std::vector<KnownKey> keys = known_keys(entries, system);
  add_tracers(file, system, keys);
  for (const Setting &section : file.sections) check_section_spelling(section, keys);
  for (const Setting &setting : file.settings)
    if ((system != formulas_system || !has_keys_of_variables(setting.section, keys)) &&
        !may_be_of_species(file, setting))
      check_key_spelling(setting, keys, system);
}

Failure ignored_key(const Setting &setting, const Parameters &parameters, const Case &run) {
  std::vector<std::string> used;
  for (const Resolved &entry : parameters.resolved)
    if (folded(entry.section) == folded(setting.section)) used.push_back(entry.key.name);
  if (const bool is_table = table_name(setting.section).has_value(); is_table || boundary_name(setting.section))
    return bad_input(fmt::format("{}: this key would be ignored with this {}. Its keys here are {}.", setting.where(),
                                 is_table ? "kind of file" : "Type and system", listed(used)));
  return bad_input(fmt::format("{}: the system {} in {}D would ignore this key. Its keys here are {}.", setting.where(),
                               in_quotes(run.system_name), run.mesh.dim, listed(used)));
}

std::string table_cell(const std::string &text) { return replaced(replaced(text, "|", "\\|"), "<", "&lt;"); }

/// A boundary's key is described after the kinds that take it, of which a system may have only some.
std::string meaning(const KnownKey &known) {
  const std::string &text = known.key.description;
  return known.section == any_boundary ? text.substr(text.find(':') + 1) : text;
}

std::string reference_row(const KnownKey &known, const std::vector<KnownKey> &keys, std::size_t n_systems) {
  // Systems and kinds of boundary share names of keys, such as p, and a system may have one kind and not the other.
  const bool goes_by_name = known.section != any_boundary && known.section != "Equations";
  std::vector<std::string> systems;
  for (const KnownKey &other : keys)
    if (other.section == known.section && other.key.name == known.key.name &&
        (goes_by_name || meaning(other) == meaning(known)) &&
        std::find(systems.begin(), systems.end(), other.system) == systems.end())
      systems.push_back(other.system);
  const auto &fallback = known.key.fallback;
  return fmt::format("| `{}` | {} | {}{} |\n", known.key.name,
                     !fallback           ? "required"
                     : fallback->empty() ? "none"
                                         : "`" + *fallback + "`",
                     table_cell(known.key.description),
                     systems.size() == n_systems ? "" : " For " + listed(systems) + ".");
}

}  // namespace

Parameters example_parameters(const SystemEntries &entries, const SystemEntry &system) {
  Parameters parameters(example_file(system));
  read_case(parameters, entries);
  return parameters;
}

Case read_checked_case(Parameters &parameters, const SystemEntries &entries, int halvings) {
  // A misspelt key shows first as something else, such as a missing one. The catalogue is consulted
  // only then, to keep it out of the start-up of good input.
  try {
    Case run = read_case(parameters, entries, halvings);
    for (const Setting &setting : parameters.unread()) throw ignored_key(setting, parameters, run);
    for (const Setting &line : parameters.file.sections)
      if (std::none_of(parameters.resolved.begin(), parameters.resolved.end(),
                       [&](const Resolved &entry) { return folded(entry.section) == folded(line.section); }))
        throw bad_input(line.origin + ": the subsection " + in_quotes(line.section) + " is unknown.");
    return run;
  } catch (const Failure &) {
    check_spelling(parameters.file, entries);
    throw;
  }
}

std::string parameter_reference(const SystemEntries &entries) {
  const std::vector<KnownKey> keys = known_keys(entries);
  std::string page =
      "# Parameters\n\nThis page is the output of `crkfr --reference`. [Input](input.md) describes the syntax, the "
      "formulas and\nthe variables of each system.\n";
  std::vector<std::string> done;
  const auto is_new = [&](const std::string &name) {
    return std::find(done.begin(), done.end(), name) == done.end() && (done.push_back(name), true);
  };
  for (const KnownKey &first : keys) {
    if (!is_new(first.section)) continue;
    page += "\n## " + (first.section.empty() ? "Top level" : table_cell(first.section)) +
            "\n\n| key | default | meaning |\n|---|---|---|\n";
    for (KnownKey known : keys) {
      if (known.section != first.section || !is_new(known.section + "/" + known.key.description)) continue;
      // The keys that share a description are a system's variables.
      const auto shares = [&](const KnownKey &other) {
        return other.key.description == known.key.description && other.key.name != known.key.name;
      };
      if (std::any_of(keys.begin(), keys.end(), shares))
        page += fmt::format("| each variable | {} | {} |\n", known.key.fallback == "" ? "none" : "`0`",
                            known.key.description);
      else if (is_new(known.section + "/" + known.key.name) || known.section == "Equations")
        page += reference_row(known, keys, system_names(entries).size());
    }
  }
  return page;
}

}  // namespace crkfr
