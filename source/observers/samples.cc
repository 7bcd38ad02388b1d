// probes.csv and line.csv: the solution at points.
#include "crkfr/analysis/sampling.h"
#include "crkfr/observers/observer.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// Points, and the table of the solution at them.
struct Series {
  /// A table that is no longer asked for is still cut back to the checkpoint.
  void open(Run &run, const std::vector<std::string> &columns, double last_time) {
    if (!points.empty() || run.folder->holds(file)) table = &run.open_table(file, columns, 0, last_time);
  }

  const std::vector<Sample> &places_in(const Discretisation &space) {
    if (std::exchange(serial, space.serial) != space.serial) places = locate(space, points);
    return places;
  }

  void write(Run &run) {
    if (points.empty()) return;
    run.write([&] {
      table->append(sample_rows(run.snapshot(true), run.input.output.fields, points, places_in(run.space())));
    });
  }

  const char *file;
  std::vector<Coordinates> points = {};
  /// The start of a message about them.
  std::string where = {};
  Table *table = nullptr;
  /// Where the points lie in the discretisation of this serial number.
  std::vector<Sample> places = {};
  long serial = 0;
};

Series read_points(Section &section, const Key &key, const char *file_name, int dim, bool is_strip) {
  Series result = {file_name};
  for (const std::vector<double> &row : section.rows(key, is_strip ? 1 : dim)) {
    // On a strip, 0,5 is likelier a decimal comma than a point.
    const bool suspect = is_strip && row.size() == 2 && row[0] == std::round(row[0]) && row[1] >= 1;
    if (suspect || (static_cast<int>(row.size()) != dim && !(is_strip && row.size() == 1)))
      throw section.count_error(row.size(),
                                fmt::format("{} per point, with ; between the points, are", is_strip ? 1 : dim));
    Coordinates point = {};
    // Nothing varies across a strip, so any y will do there.
    std::copy_n(row.begin(), is_strip ? 1 : dim, point.begin());
    result.points.push_back(point);
  }
  result.where = section.latest().where;
  return result;
}

Series read_line(Section &section, int dim, bool is_strip) {
  Series line = read_points(section, {"Line", "none", "The two ends of a line, with ; between them, for line.csv."},
                            "line.csv", dim, is_strip);
  if (!line.points.empty() && line.points.size() != 2) throw section.error("it needs two points, with ; between them.");
  const long count = section.integer(
      {"Line points", "1000", "The number of points on that line, ends included.", Range::between(2, 1e6)});
  if (line.points.empty()) {
    section.has_no_effect("without Output/Line");
    return line;
  }
  const Vec<double, 3> from = {line.points[0]}, to = {line.points[1]};
  line.points.clear();
  for (const double s : equidistant_points(static_cast<int>(count)))
    line.points.push_back((from + s * (to - from)).entries);
  return line;
}

std::vector<std::string> sample_columns(const Case &input) {
  std::vector<std::string> columns = {"t", "x", "y", "z"};
  columns.resize(1 + input.mesh.dim);
  const Variables &variables = input.problem.physics->variables;
  for (const auto *names : {&variables.primitive_names, &input.output.fields.columns, &input.output.averages.columns})
    columns.insert(columns.end(), names->begin(), names->end());
  return columns;
}

class Samples final : public Observer {
 public:
  Samples(Parameters &parameters, Case &input) {
    Section section(parameters, "Output");
    probes = read_points(section, {"Probes", "none", "Points, with ; between them, for probes.csv."}, "probes.csv",
                         input.mesh.dim, parameters.is_strip);
    const Key rows = {"Probe rows", "frames",
                      "Whether probes.csv has rows at each frame, or at each row of the history."};
    with_history = section.choice(rows, {"frames", "history"}) == 1;
    if (probes.points.empty()) section.has_no_effect("without Output/Probes");
    line = read_line(section, input.mesh.dim, parameters.is_strip);
    columns = checked_names("probes.csv and line.csv", sample_columns(input), parameters, input);
  }

  void remember(Memory &memory) override { memory.keep("last_row_time", last_row_time); }
  std::vector<std::string> files() const override { return {probes.file, line.file}; }

  void check(Run &run) override {
    const auto is_outside = [](const Sample &sample) { return !sample.is_in_mesh; };
    const std::vector<Sample> &of_probes = probes.places_in(run.space()), &of_line = line.places_in(run.space());
    if (const auto lost = std::find_if(of_probes.begin(), of_probes.end(), is_outside); lost != of_probes.end())
      throw bad_input(probes.where + ": the probe " +
                      to_text(probes.points[lost - of_probes.begin()], run.space().element.dim) +
                      " is outside the mesh.");
    if (!of_line.empty() && std::all_of(of_line.begin(), of_line.end(), is_outside))
      throw bad_input(line.where + ": the whole line is outside the mesh.");
  }

  void open(Run &run) override {
    const double last_frame = run.progress.frame_times.empty() ? -1 : run.progress.frame_times.back();
    // Earlier probes may have come with the history, whatever is asked for now.
    probes.open(run, columns, std::max(last_frame, last_row_time));
    line.open(run, columns, last_frame);
  }

  bool is_due(const Run &run) const override { return run.occasion.is_frame || run.occasion.is_row; }

  void look(Run &run) override {
    if (with_history && run.occasion.is_row) last_row_time = run.time();
    if (with_history ? run.occasion.is_row : run.occasion.is_frame) probes.write(run);
    if (run.occasion.is_frame) line.write(run);
  }

 private:
  Series probes, line;
  bool with_history;
  std::vector<std::string> columns;
  double last_row_time = -1;
};

const ObserverRegistration<Samples> registration("samples", observer_rank::writing + 20);

}  // namespace
}  // namespace crkfr
