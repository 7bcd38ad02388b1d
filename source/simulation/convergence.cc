#include "crkfr/simulation/convergence.h"

#include "crkfr/input/catalogue.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

constexpr std::array<std::pair<const char *, double ErrorNorms::*>, 3> norms = {
    {{"l1", &ErrorNorms::l1}, {"l2", &ErrorNorms::l2}, {"linf", &ErrorNorms::linf}}};

/// Empty for the first run, and where there is no error.
std::string order_text(const std::vector<Summary> &runs, std::size_t run, std::size_t v, double ErrorNorms::*norm,
                       int digits) {
  const double order = run == 0 ? NAN : std::log2(runs[run - 1].errors[v].*norm / runs[run].errors[v].*norm);
  return std::isfinite(order) ? fmt::format("{:.{}f}", order, digits) : "";
}

std::string to_csv(const std::vector<Summary> &runs) {
  std::vector<std::string> columns = {"cells", "nodes", "steps", "stepping_seconds"};
  for (const std::string &variable : runs[0].variables)
    for (const auto &[name, norm] : norms)
      columns.insert(columns.end(), {variable + "_" + name, variable + "_" + name + "_order"});
  std::string text = csv_header(columns);
  for (std::size_t run = 0; run < runs.size(); ++run) {
    text += fmt::format("{},{},{},{}", runs[run].cells, runs[run].nodes, runs[run].progress.steps,
                        runs[run].progress.stepping_seconds);
    for (std::size_t v = 0; v < runs[0].variables.size(); ++v)
      for (const auto &[name, norm] : norms)
        text += fmt::format(",{},{}", runs[run].errors[v].*norm, order_text(runs, run, v, norm, 4));
    text += "\n";
  }
  return text;
}

void print(const std::vector<Summary> &runs, Console &console) {
  console.line(fmt::format("\n{:<9}{:>9}{:>12}{:>7}{:>12}{:>7}{:>12}{:>7}", "variable", "cells", "L1", "order", "L2",
                           "order", "Linf", "order"));
  for (std::size_t v = 0; v < runs[0].variables.size(); ++v)
    for (std::size_t run = 0; run < runs.size(); ++run) {
      std::string line = fmt::format("{:<9}{:>9}", run == 0 ? runs[0].variables[v] : "", runs[run].cells);
      for (const auto &[name, norm] : norms)
        line += fmt::format("{:>12.3e}{:>7}", runs[run].errors[v].*norm, order_text(runs, run, v, norm, 2));
      console.line(line);
    }
}

}  // namespace

Path folder_of_run(const Path &study_folder, int halvings) { return study_folder / fmt::format("halved_{}", halvings); }

void check_convergence_study(const ParameterFile &file, const SystemEntries &entries, int n_runs) {
  // The finest, so that a mesh that is too large is refused before the others have run.
  Parameters parameters(file);
  const Case finest = read_checked_case(parameters, entries, n_runs - 1);
  if (!finest.is_exact)
    throw bad_input(
        file.path.string() +
        ": --convergence needs an exact solution. Set Initial condition/Exact = true if the formulas hold at all t.");
  if (finest.max_steps)
    throw bad_input(file.path.string() +
                    ": --convergence compares errors at one time, so it cannot have Time/Maximum steps.");
}

void study_convergence(const ParameterFile &file, const SystemEntries &entries, int n_runs, Start start,
                       Console &console) {
  Parameters given(file);
  const Path directory = read_checked_case(given, entries, 0).output.directory;
  std::vector<Summary> runs;
  for (int halvings = 0; halvings < n_runs; ++halvings) {
    ParameterFile finer = file;
    const Path subfolder = folder_of_run(directory, halvings);
    finer.set("Output", "Directory", subfolder.string());
    Parameters parameters(finer);
    const Case run = read_checked_case(parameters, entries, halvings);
    const bool repeat = start == Start::resume && !Folder(subfolder).holds_checkpoint();
    runs.push_back(Simulation(run, parameters, console, halvings == 0).run(repeat ? Start::fresh : start));
    if (runs.back().errors.empty()) throw bad_input("The study cannot go on without an exact solution.");
    console.close_log();
    console.line("");
  }
  const Folder folder(directory);
  const Path table = folder / file_names::convergence;
  mpi::on_root([&] { replace_file(table, to_csv(runs)); });
  print(runs, console);
  console.line("\nThe table is in " + table.string() + ".");
}

}  // namespace crkfr
