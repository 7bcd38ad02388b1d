#include "crkfr/input/command_line.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

namespace crkfr {
namespace {

void check_leftovers(const CLI::App &app) {
  std::vector<std::string> names;
  for (const CLI::Option *option : app.get_options())
    if (option->nonpositional()) names.push_back(option->get_name());
  for (const std::string &argument : app.remaining()) {
    if (argument == "--") continue;
    throw bad_input(
        starts_with(argument, "-")
            ? "The option " + in_quotes(argument) + " is unknown." + suggestion(argument, names) + " See crkfr --help."
            : "The argument " + in_quotes(argument) + " is one too many. Put a --set with spaces in quotes.");
  }
}

}  // namespace

CommandLine::CommandLine(const std::vector<std::string> &arguments, const std::string &build) {
  CLI::App app("Solves hyperbolic systems by compact Runge-Kutta flux reconstruction.", "crkfr");
  app.footer(
      "Exit codes:\n"
      "  0  finished\n"
      "  1  out of memory, a processor too old for this build, or a fault of crkfr\n"
      "  2  bad input\n"
      "  3  the solution is not admissible\n"
      "  4  cannot write, or another run uses the folder\n"
      "  5  stopped after a checkpoint; go on with --resume");
  app.allow_extras();
  app.set_version_flag("--version", fmt::format("crkfr {} ({})", CRKFR_VERSION, build), "Print the version");
  std::string output, system;
  app.add_option("case", parameter_file, "The parameter file")->type_name("CASE.prm");
  app.add_option("--set", assignments, "Override a parameter, or with Definitions/name one definition; may be repeated")
      ->type_name("'Section/Key=value'")
      ->allow_extra_args(false);
  auto *output_option = app.add_option("--output", output, "The folder of the results")->type_name("DIR");
  auto *resume_option = app.add_flag("--resume", resume, "Continue from the folder's checkpoint");
  app.add_flag("--overwrite", overwrite, "Start afresh, even if the folder holds a checkpoint")
      ->excludes(resume_option);
  app.add_flag("--check", check, "Validate the input, the mesh, the folder and any checkpoint; write nothing");
  app.add_flag("--header", header, "Print the case's system of formulas as a C++ header");
  app.add_option("--convergence", convergence_runs, "K runs, halving the cells' size; prints errors and orders")
      ->type_name("K")
      ->check(CLI::Range(1, 16));
  auto *example_option = app.add_option("--parameters", system, "Print an annotated parameter file that runs as it is")
                             ->type_name("[SYSTEM]")
                             ->expected(0, 1);
  app.add_flag("--reference", reference, "Print all parameters as a Markdown page");
  app.add_flag("--features", features, "Print the features, and the pairs of them that are refused");

  try {
    app.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::CallForHelp &) {
    answer = app.help();
  } catch (const CLI::CallForVersion &version) {
    answer = version.what() + std::string("\n");
  } catch (const CLI::ParseError &error) {
    throw bad_input(shortened(error.what(), 200) + ". See crkfr --help.");
  }
  if (!answer.empty()) return;
  check_leftovers(app);
  if (*example_option) example = system;
  if (*output_option && trimmed(output).empty()) throw bad_input("--output needs the name of a folder.");
  if (*output_option) output_directory = output;
  if (parameter_file.empty() && !example && !reference && !features)
    throw bad_input("No parameter file is given. See crkfr --help, or crkfr --parameters for an example.");
}

}  // namespace crkfr
