#include "crkfr/program.h"

#include "crkfr/formula_systems/header.h"
#include "crkfr/input/catalogue.h"
#include "crkfr/input/command_line.h"
#include "crkfr/simulation/convergence.h"
#include "crkfr/solver/precision.h"
#include "crkfr/support/launcher.h"
#include "crkfr/support/machine.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace crkfr {
namespace {

std::string example_file(const SystemEntries &entries, const std::string &name) {
  for (const SystemEntry &system : entries)
    if (name.empty() || folded(name) == folded(system.name))
      return "# An example of " + in_quotes(system.name) + " with every key. It runs as it is.\n" +
             example_parameters(entries, system).text(true);
  const std::vector<std::string> names = system_names(entries);
  throw bad_input("The system " + in_quotes(name) + " is unknown." + suggestion(name, names) + " The systems are " +
                  listed(names) + ".");
}

std::string header_of(const ParameterFile &file, const SystemEntries &entries) {
  Parameters parameters(file);
  read_checked_case(parameters, entries, 0);
  if (!parameters.formula_system) throw bad_input("--header needs a case with Equations/System = formulas.");
  return header_to_read(*parameters.formula_system);
}

/// `example` has been read for the system.
bool is_offered(const Feature &feature, const Parameters &example, bool has_3d) {
  const std::string name = feature.name, setting = name == "no slip" ? "Equations/Viscosity" : feature.setting;
  if (name == "three dimensions" || name == "axis") return has_3d;
  if (starts_with(setting, "Equations/"))
    return std::any_of(example.resolved.begin(), example.resolved.end(),
                       [&](const Resolved &entry) { return entry.section + "/" + entry.key.name == setting; });
  return !feature.suits || feature.suits(*example.features.physics);
}

/// The manual's page on features in pairs.
std::string feature_page(const SystemEntries &entries) {
  std::map<std::string, std::vector<std::string>> lacking;
  for (const std::string &name : system_names(entries)) {
    const auto is_it = [&](const SystemEntry &entry) { return entry.name == name; };
    const Parameters example = example_parameters(entries, *std::find_if(entries.begin(), entries.end(), is_it));
    const bool has_3d = std::any_of(entries.begin(), entries.end(),
                                    [&](const SystemEntry &entry) { return is_it(entry) && entry.dim == 3; });
    for (const Feature &feature : all_features())
      if (!is_offered(feature, example, has_3d)) lacking[feature.name].push_back(name);
  }
  std::string page =
      "# Features in pairs\n\nThis page is the output of `crkfr --features`. Any two features work together, unless "
      "the second table refuses them.\n`formulas` stands for a scalar law. With an `Entropy` and a `Two-point flux` it "
      "can have the guard, and with a `Velocity` the eddies.\n\n| feature | turned on by | not for |\n|---|---|---|\n";
  for (const Feature &feature : all_features())
    page += fmt::format("| {} | {} | {} |\n", feature.name, feature.setting, fmt::join(lacking[feature.name], ", "));
  page += "\n## Refused pairs\n\n| feature | with | because |\n|---|---|---|\n";
  for (const Refusal &refusal : all_refusals())
    page += fmt::format("| {} | {} | {} |\n", refusal.first, refusal.second, refusal.reason);
  return page;
}

void solve(const CommandLine &command, const SystemEntries &entries, Console &console) {
  refuse_separate_worlds();
  ParameterFile file = ParameterFile::read(command.parameter_file);
  for (const std::string &assignment : command.assignments) file.set(assignment);
  if (command.output_directory)
    file.set("Output", "Directory", is_none(*command.output_directory) ? "./none" : *command.output_directory);
  const Start start = command.resume ? Start::resume : command.overwrite ? Start::overwrite : Start::fresh;
  if (command.header) return console.line(trimmed(header_of(file, entries)));
  if (command.convergence_runs > 0) {
    check_convergence_study(file, entries, command.convergence_runs);
    if (!command.check) return study_convergence(file, entries, command.convergence_runs, start, console);
  }

  // The check of a convergence study is that of its finest mesh.
  const int halvings = std::max(command.convergence_runs - 1, 0);
  Parameters parameters(file);
  Case input = read_checked_case(parameters, entries, halvings);
  if (command.convergence_runs > 0) input.output.directory = folder_of_run(input.output.directory, halvings);
  Simulation simulation(input, parameters, console, true);
  if (command.check) {
    simulation.check(command.convergence_runs > 0 && command.resume ? Start::overwrite : start);
    console.line("The input is valid.");
  } else {
    simulation.run(start);
  }
}

void obey(const CommandLine &command, const SystemEntries &entries, Console &console) {
  std::string answer = command.answer;
  if (command.example) answer = example_file(entries, *command.example);
  if (command.reference) answer = parameter_reference(entries);
  if (command.features) answer = feature_page(entries);
  if (answer.empty())
    solve(command, entries, console);
  else
    console.line(trimmed(answer));
}

}  // namespace

int run(int argc, char **argv, const SystemEntries &entries) {
  seconds_since_start();
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  // Twice, since starting MPI takes a while and may set handlers of its own.
  catch_stop_signals();
  const auto mpi_session = mpi::start(argc, argv);
  catch_stop_signals();

  flush_tiny_numbers_to_zero();

  Console console;
  try {
    obey(CommandLine(arguments, std::to_string(lanes) + by_precision(" SIMD lanes", " SIMD lanes, single precision")),
         entries, console);
    return static_cast<int>(ExitCode::success);
  } catch (const Failure &failure) {
    if (failure.code == ExitCode::stopped)
      console.line(failure.what());
    else if (*failure.what() != '\0')
      console.error(failure.what());
    return static_cast<int>(failure.code);
  } catch (const std::exception &surprise) {
    // This rank is alone with it, and the others would wait for ever.
    const bool memory = dynamic_cast<const std::bad_alloc *>(&surprise) != nullptr;
    std::fprintf(stderr, "Error: %s\n",
                 memory ? "the memory has run out. Use fewer cells, or more machines." : surprise.what());
    mpi::abort(static_cast<int>(ExitCode::internal));
  }
}

}  // namespace crkfr
