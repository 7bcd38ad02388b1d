// An observer of one's own: how far the gas's centre of mass has moved along x. It can end the run at a distance.
#include <crkfr/observers/observer.h>

namespace {

class Odometer final : public crkfr::Observer {
 public:
  Odometer(crkfr::Parameters &parameters, crkfr::Case & /*input*/)
      : goal(crkfr::Section(parameters, "Odometer")
                 .optional_number({"Goal", "none", "The distance at which the run ends.", crkfr::Range::above(0)})) {}

  void remember(crkfr::Memory &memory) override { memory.keep("distance", distance); }
  std::vector<std::string> files() const override { return {file}; }
  void open(crkfr::Run &run) override { table = &run.open_rows(file, {"speed", "distance"}); }

  /// It needs the solution when the goal would be reached at the present speed.
  void plan(crkfr::Run &run, crkfr::Horizon &horizon) override {
    if (goal && speed > 0) horizon.land_at(run.time() + (*goal - distance) / speed);
  }

  bool is_due(const crkfr::Run & /*run*/) const override { return true; }

  void look(crkfr::Run &run) override {
    // The totals of ρ and m_x come first. They are sums over the ranks, so all ranks decide alike.
    const std::vector<double> totals = crkfr::diagnostics(run.space(), run.solution().u);
    const double before = std::exchange(speed, totals[1] / totals[0]);
    if (run.occasion.moment == crkfr::Occasion::after_step) distance += run.last_step.dt * (before + speed) / 2;
    if (run.occasion.is_row) run.append_row(*table, {speed, distance});
    if (goal && distance > *goal * (1 - 1e-9) && !run.ending) run.ending = {"arrived"};
  }

 private:
  static constexpr const char *file = "odometer.csv";

  std::optional<double> goal;
  crkfr::Table *table = nullptr;
  double speed = 0, distance = 0;
};

const crkfr::ObserverRegistration<Odometer> registration("odometer");

}  // namespace
