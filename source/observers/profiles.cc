// profiles.csv: the time averages, averaged along the directions in which the flow is alike too.
#include "crkfr/observers/statistics.h"
#include "crkfr/support/text.h"

#include <fstream>

namespace crkfr {
namespace {

using Values = BatchMeans::Values;

/// If not, a file of this name is the user's own. Collective.
bool last_run_had_profiles(const Path &folder) {
  const std::string key = "set Average along =";
  std::ifstream parameters(folder / file_names::parameters);
  bool found = false;
  for (std::string line; mpi::is_root() && std::getline(parameters, line);)
    found = found || (starts_with(trimmed(line), key) && !is_none(trimmed(trimmed(line).substr(key.size()))));
  return mpi::any(found);
}

class Profiles final : public Observer {
 public:
  Profiles(Parameters &parameters, Case &input) : output(input.output) {
    Section section(parameters, "Output");
    along = read_directions(section, input.mesh.dim);
    if (std::count(along.begin(), along.end(), true) == 0) return;
    if (output.averages.size() == 0) throw section.error("there is nothing to average. Set Output/Averages.");
    section.turn_on("profiles");
    misaligned = section.error(
        "the mesh's lines do not run along these directions. It needs a box, which may be "
        "stretched, or a mesh that is extruded along them.");
    std::vector<std::string> names = output.averages.columns;
    names.insert(names.end(), output.of_averages.columns.begin(), output.of_averages.columns.end());
    columns = other_coordinates(along, input.mesh.dim);
    for (const std::string &name : with_errors(names)) columns.push_back(name);
    checked_names(file.name(), columns, parameters, input);
  }

  void remember(Memory &memory) override {
    if (memory.is_saving && !misaligned) return forget(memory);
    for (int d = 0; d < 3; ++d) memory.keep(std::string("along_") + "xyz"[d], summed_along[d]);
    keep(memory, batches);
  }

  void check(Run &run) override {
    const bool has_sums = !batches.marks.empty();
    file_is_ours = has_sums || last_run_had_profiles(output.directory);
    have_ended = has_sums && !run.averages_start;
    if (has_sums && !have_ended && summed_along != along)
      throw would_drop(run, "the sums of " + file.name(), "Output/Average along = " + to_text(summed_along));
    if (!misaligned) return;
    if (!stations_of(run).is_aligned) throw Failure(*misaligned);
    if (run.resumes()) protect(Folder::unopened(output.directory));
    if (have_ended) batches = {};
    const std::size_t n_means = stations_of(run).stations.places().size() * output.averages.size();
    if (!batches.marks.empty() && batches.marks[0].integrals.size() != n_means)
      throw bad_input("The checkpoint's profiles do not fit its cells. To start afresh, use --overwrite.");
    summed_along = along;
    run.after_sample.emplace_back([this, &run](double length) {
      if (length == 0) batches = {};
      batches.sample(run.time(), [&] {
        Values integrals = means(run);
        for (double &value : integrals) value *= length;
        return integrals;
      });
    });
  }

  void protect(const Folder &folder) const override {
    if (misaligned && !has_ours(folder)) folder.refuse_to_replace({file.name()});
  }
  void open(Run &run) override { file.open(run, has_ours(*run.folder), have_ended); }

  bool is_due(const Run &run) const override {
    return misaligned && run.averages_start && (run.occasion.is_frame || run.occasion.moment == Occasion::last);
  }

  void look(Run &run) override {
    const auto results = [&](const Values &of) { return with_fields(of, run.time()); };
    const Values values = results(means(run)),
                 errors = batches.errors(results, values.size(), run.time() - run.averages_start.value_or(0));
    const int dim = run.space().element.dim, width = output.averages.size() + output.of_averages.size();
    Values rows;
    for (long station = 0; station * width < static_cast<long>(values.size()); ++station) {
      stations_of(run).stations.append_place(static_cast<int>(station), dim, rows);
      for (const Values *part : {&values, &errors})
        rows.insert(rows.end(), part->begin() + station * width, part->begin() + (station + 1) * width);
    }
    file.replace(run, columns, rows);
  }

 private:
  bool has_ours(const Folder &folder) const { return file_is_ours || file.has_copies(folder); }

  const MeshStations &stations_of(const Run &run) {
    if (!stations || serial != run.space().serial) stations = std::make_unique<MeshStations>(run.space(), along);
    serial = run.space().serial;
    return *stations;
  }

  Values means(const Run &run) { return stations_of(run).means(run.snapshot(true).means); }

  /// After each station's means come the fields that follow from them.
  Values with_fields(const Values &of, double time) const {
    const Quantities &fields = output.of_averages;
    if (fields.size() == 0) return of;
    const int width = output.averages.size();
    NodeArray point(1, 3), inputs(1, fields.inputs.size()), results(1, fields.size());
    Values all;
    for (auto station = of.begin(); station != of.end(); station += width) {
      for (int i = 0; i < width; ++i) inputs[0][fields.inputs.average(i)] = Simd(station[i]);
      fields.evaluate(point, time, inputs, results);
      all.insert(all.end(), station, station + width);
      for (int i = 0; i < fields.size(); ++i) all.push_back(lane(results[0][i], 0));
    }
    return all;
  }

  const OutputSettings output;
  const MeansFile file = {"profiles"};
  std::vector<std::string> columns;
  Directions along, summed_along = {};
  /// What to say of a mesh that does not suit. There is none if no profiles are wanted.
  std::optional<Failure> misaligned;
  bool file_is_ours = false, have_ended = false;
  BatchMeans batches;
  std::unique_ptr<MeshStations> stations;
  long serial = 0;
};

const ObserverRegistration<Profiles> registration("profiles", observer_rank::writing + 40);

}  // namespace
}  // namespace crkfr
