#include "crkfr/simulation/description.h"

#include "crkfr/input/limiter_section.h"
#include "crkfr/support/machine.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

std::string what_sets_the_step(Run &run) {
  const Survey &survey = run.solution().survey;
  const double diffusion = run.solver.stepper().sweep.diffusion.frequency(survey);
  const double share = diffusion > 0 ? diffusion / (diffusion + survey.frequency) : 0;
  return fmt::format("set by {} (waves {:.0f}%, diffusion {:.0f}%)", share > 0.5 ? "diffusion" : "waves",
                     100 * (1 - share), 100 * share);
}

std::vector<ErrorNorms> errors_of(Run &run) {
  if (!run.input.is_exact) return {};
  std::vector<ErrorNorms> norms =
      errors(run.space(), run.solution().u, run.solution().captured, *run.input.initial_state, run.time());
  const std::string fault = mpi::first_nonempty(run.input.initial_state->fault);
  if (fault.empty()) return norms;
  run.console.warning("No errors are given, since the exact solution is not valid. " + fault);
  return {};
}

}  // namespace

void describe_start(Run &run) {
  const Case &input = run.input;
  const SchemeSettings &scheme = input.problem.scheme;
  const int levels = input.adaptation.levels;
  Console &console = run.console;
  console.line(fmt::format("crkfr {}: {}", CRKFR_VERSION, run.parameters.file.path.string()));
  console.line(
      fmt::format("  system   {} in {}D, {}", input.system_name, input.mesh.dim,
                  run.seeks_steady_state() ? "to a steady state" : fmt::format("to t = {:g}", input.end_time)));
  console.line(fmt::format("  scheme   {} of degree {}, {}, {} flux, {} face flux{}",
                           std::array{"cRKFR", "RKFR", "FR"}.at(static_cast<int>(scheme.method)), scheme.degree,
                           run.seeks_steady_state() ? "Newton's method" : scheme.tableau->name, scheme.flux,
                           run.parameters.at("Scheme", "Face flux").value,
                           scheme.entropy_guard ? ", entropy guard" : ""));
  console.line("  limiter  " + describe_limiter(run.parameters, input.problem));
  console.line(fmt::format("  mesh     {} cells, {} nodes, {}{}", run.space().mesh.n_cells(), run.solver.n_nodes(),
                           input.mesh.is_axisymmetric   ? "axisymmetric"
                           : run.space().batches.curved ? "curved"
                                                        : "Cartesian",
                           levels > 0 ? fmt::format(", adaptive to level {}", levels) : ""));
  console.line(fmt::format("  machine  {} {} with {} SIMD lanes{}", mpi::size(), mpi::size() == 1 ? "rank" : "ranks",
                           lanes, by_precision("", " in single precision")));
  if (input.problem.physics->diffusion.is_active && !run.seeks_steady_state())
    console.line("  step     " + what_sets_the_step(run));
}

Summary summary_of(Run &run) {
  run.account_for_time();
  Summary summary;
  summary.status = run.ending->status;
  summary.message = run.ending->failure ? run.ending->failure->what() : "";
  summary.progress = run.progress;
  summary.timings = run.timings;
  summary.cells = run.space().mesh.n_cells();
  summary.nodes = run.solver.n_nodes();
  summary.peak_memory = mpi::max(peak_memory());
  summary.final_memory = mpi::max(present_memory());
  summary.variables = run.space().physics.variables.conserved_names;
  summary.errors = errors_of(run);
  SweepCosts &costs = summary.timings.sweeps;
  const std::vector<double> traffic = mpi::sum({static_cast<double>(costs.messages), static_cast<double>(costs.bytes)});
  costs.messages = std::lround(traffic[0]);
  costs.bytes = std::lround(traffic[1]);
  if (run.space().physics.diffusion.is_active && !run.seeks_steady_state())
    summary.remarks.push_back("\nThe last step was " + what_sets_the_step(run) + ".");
  return summary;
}

void describe_end(Run &run, const Summary &summary) {
  const Progress &progress = summary.progress;
  run.console.line(
      run.seeks_steady_state()
          ? fmt::format("\nThe search took {} iterations.", progress.steps)
          : fmt::format("\nReached t = {:.8g} in {} steps ({} repeated), at {:.1f} ns per node and step on each core.",
                        progress.time, progress.steps, progress.rejected_steps, summary.ns_per_node_step()));
  summary.print(run.console);
}

}  // namespace crkfr
