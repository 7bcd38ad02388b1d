// Ends a resumed run at once if it had ended as steady, and nothing has changed that could stir it.
#include "crkfr/observers/observer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace crkfr {
namespace {

/// The settings on which it depends whether a solution is steady. The mesh cannot change when a run resumes.
std::vector<std::string> deciding_settings(const Run &run) {
  const auto &formulas = run.input.problem.formulas;
  const bool uses_time =
      std::any_of(formulas.begin(), formulas.end(), [](const auto &formula) { return formula && formula->uses_time; });
  std::vector<std::string> lines;
  for (const Resolved &entry : run.parameters.resolved) {
    const bool is_bound =
        entry.section == "Time" && (entry.key.name == "Maximum steps" || (entry.key.name == "End" && !uses_time));
    if (is_bound || entry.section == "Output" || entry.section == "Checkpoint" || entry.section == "Mesh") continue;
    // The numbers of a table are a checksum of its file.
    lines.push_back(
        fmt::format("{}/{} = {} {}", entry.section, entry.key.name, entry.value, fmt::join(entry.numbers, " ")));
  }
  return lines;
}

class StillSteady final : public Observer {
 public:
  StillSteady(Parameters &, Case &) {}

  void remember(Memory &memory) override { memory.keep("steady_with", steady_with); }
  bool is_due(const Run &run) const override { return run.occasion.moment != Occasion::after_step; }

  void look(Run &run) override {
    if (run.occasion.moment == Occasion::last) {
      if (run.ending->status == "steady") steady_with = deciding_settings(run);
    } else if (std::exchange(steady_with, {}) == deciding_settings(run)) {
      run.console.line("The flow is steady already.");
      run.ending = {"steady"};
    }
  }

 private:
  /// Empty unless the run has ended as steady.
  std::vector<std::string> steady_with;
};

const ObserverRegistration<StillSteady> registration("still steady", observer_rank::ending - 10);

}  // namespace
}  // namespace crkfr
