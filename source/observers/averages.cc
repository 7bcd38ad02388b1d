// Time averages at the nodes, by the trapezoidal rule between samples.
#include "crkfr/observers/observer.h"
#include "crkfr/support/event_times.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

constexpr const char *name = "averages";

/// The times of the first and the latest sample. A checkpoint holds them.
struct AverageWindow {
  bool is_open() const { return start >= 0; }

  double start = -1, end = -1;
};

class Averages final : public Observer {
 public:
  Averages(Parameters &parameters, Case &input) {
    const Quantities &quantities = input.output.averages;
    for (int i = 0; i < quantities.size(); ++i)
      formulas.push_back(quantities.columns[i] + " = " + replaced(quantities.formulas[i], " ", ""));
    Section section(parameters, "Output");
    start = section.number({"Average from", "0",
                            "The time at which the averages begin. With 0, those of a resumed run are the "
                            "checkpoint's, or else begin there.",
                            Range::at_least(0)});
    where = section.latest().where;
    interval = section.integer(
        {"Average interval", "10", "The steps between the samples that are averaged.", Range::at_least(1)});
    if (formulas.empty()) section.has_no_effect("without Output/Averages");
    if (!formulas.empty() && has_reached(start, input.end_time) && input.end_time > 0)
      parameters.warnings.push_back(fmt::format(
          "Output/Average from is {:g}, so nothing is averaged before the end at t = {:g}.", start, input.end_time));
  }

  void remember(Memory &memory) override {
    memory.keep("start", window.start);
    memory.keep("end", window.end);
    memory.keep("formulas", summed);
  }

  void check(Run &run) override {
    take_over(run);
    if (window.is_open()) run.averages_start = window.start;
    run.averages = [this, &run](const Snapshot &snapshot) { return time_averages(run, snapshot); };
  }

  /// The first sample is taken before a step, and the others after.
  void plan(Run &run, Horizon &horizon) override {
    if (formulas.empty() || window.is_open()) return;
    if (has_reached(run.time(), start)) return look(run);
    horizon.land_at(start);
  }

  bool is_due(const Run &run) const override {
    return Observer::is_due(run) && window.is_open() &&
           (run.progress.steps % interval == 0 || run.time() >= run.end_time);
  }

  /// `sums` holds, at each node, the integrals in time of the quantities and then their latest samples. It is made with
  /// the first sample.
  void look(Run &run) override {
    summed = formulas;
    const Snapshot snapshot = run.snapshot(false);
    const Discretisation &space = run.space();
    const Quantities &quantities = run.input.output.averages;
    const int count = quantities.size();
    BatchArray &sums = run.solver.carried[name];
    if (!window.is_open()) {
      window = {snapshot.time, snapshot.time};
      sums = BatchArray(space.batches.size(), space.element.n_nodes, 2 * count);
    }
    const Simd half_step((snapshot.time - window.end) / 2);
    QuantityValues evaluator(quantities, snapshot);
    for (int batch = 0; batch < space.batches.size(); ++batch) {
      const ConstNodes now = evaluator.values_of(batch);
      const Nodes own = sums[batch];
      for_each_entry(now, [&](int node, int i) {
        own[node][i] += half_step * (own[node][count + i] + now[node][i]);
        own[node][count + i] = now[node][i];
      });
    }
    window.end = snapshot.time;
    run.averages_start = window.start;
    for (const auto &follow : run.after_sample) follow(window.end - window.start);
  }

 private:
  /// Up to the snapshot's time. This takes no sample, so that looking does not change later averages. Before the
  /// window opens, they are the present values.
  BatchArray time_averages(const Run &run, const Snapshot &snapshot) const {
    const Quantities &quantities = run.input.output.averages;
    const Discretisation &space = snapshot.space;
    const int count = quantities.size();
    BatchArray means(space.batches.size(), space.element.n_nodes, count);
    const double length = window.is_open() ? snapshot.time - window.start : 0,
                 half_step = (snapshot.time - window.end) / 2;
    QuantityValues evaluator(quantities, snapshot);
    for (int batch = 0; batch < space.batches.size() && count > 0; ++batch) {
      const ConstNodes now = evaluator.values_of(batch);
      const ConstNodes sums = length > 0 ? run.solver.carried.at(name)[batch] : ConstNodes();
      for_each_entry(now, [&](int node, int i) {
        means[batch][node][i] =
            length > 0 ? (sums[node][i] + half_step * (sums[node][count + i] + now[node][i])) / length : now[node][i];
      });
    }
    return means;
  }

  /// Goes on with a checkpoint's averages if they are the case's. Throws if they would be lost unasked.
  void take_over(Run &run) {
    const bool begins_later = has_reached(start, run.time());
    const auto sums = run.solver.carried.find(name);
    const int n_values = sums == run.solver.carried.end() ? 0 : sums->second.batch_size();
    if (n_values != (window.is_open() ? 2 * run.space().element.n_nodes * static_cast<int>(summed.size()) : 0) ||
        window.is_open() == summed.empty())
      throw bad_input("The checkpoint's averages do not fit its cells. To start afresh, use --overwrite.");
    if (!window.is_open()) {
      if (!formulas.empty() && !begins_later) begin_late(run, run.time());
    } else if (summed == formulas && has_reached(window.start, start)) {
      if (!has_reached(start, window.start)) begin_late(run, window.start);
    } else if (begins_later) {
      window = {};
      summed.clear();
      run.solver.carried.erase(name);
    } else {
      throw bad_input(fmt::format(
          "The checkpoint holds the averages {} from t = {:.8g} on, and Output/Averages or Average from has changed. "
          "To drop them or begin anew, set Output/Average from = {} or later.",
          listed(summed), window.start, run.time()));
    }
  }

  /// Only the default asks for no particular time.
  void begin_late(Run &run, double earliest) const {
    if (start > 0)
      throw bad_input(
          fmt::format("{} is {:.8g}, but the checkpoint has averaged nothing before t = {:.8g}. Set it to {}.", where,
                      start, earliest, earliest));
    run.console.line(fmt::format("The averages count from t = {:.8g}.", earliest));
  }

  double start;
  std::string where;
  long interval;
  /// Each is "name = formula": those of the case, and those of the sums.
  std::vector<std::string> formulas, summed;
  AverageWindow window;
};

const ObserverRegistration<Averages> registration(name, observer_rank::changing);

}  // namespace
}  // namespace crkfr
