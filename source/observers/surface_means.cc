// surface_means.csv: the surface values of `Output/Forces`, averaged as `Output/Averages` are.
#include "crkfr/analysis/surface_means.h"
#include "crkfr/observers/statistics.h"

namespace crkfr {
namespace {

using Values = BatchMeans::Values;

/// With more stations, their batches would fill a checkpoint, and there are no errors.
constexpr std::size_t most_stations_with_errors = 20000;

class SurfaceAverages final : public Observer {
 public:
  SurfaceAverages(Parameters &parameters, Case &input)
      : settings(input.output.forces), is_wanted(!settings.boundaries.empty() && input.output.averages.size() > 0) {
    Section section(parameters, "Output");
    along = read_directions(section, input.mesh.dim);
    subject.assign(along.begin(), along.end());
    subject.insert(subject.end(), settings.boundaries.begin(), settings.boundaries.end());
    for (const auto &more : {other_coordinates(along, input.mesh.dim), with_errors(SurfaceMeans::names(settings))})
      columns.insert(columns.end(), more.begin(), more.end());
    // Where a resumed run has added the surfaces, their means begin later than the other averages.
    columns.emplace_back("averaged_from");
    checked_names(file.name(), columns, parameters, input);
  }

  void remember(Memory &memory) override {
    if (memory.is_saving && !is_wanted) return forget(memory);
    keep(memory, "subject", summed);
    memory.keep("start", means.start);
    memory.keep("end", means.end);
    keep(memory, "places", means.latest.places);
    keep(memory, "latest", means.latest.values);
    keep(memory, "integrals", means.integrals);
    keep(memory, means.batches);
  }

  void check(Run &run) override {
    have_ended = means.start >= 0 && !run.averages_start;
    if (means.start < 0 || have_ended)
      means = {};
    else
      check_sums(run);
    if (!is_wanted) return;
    if (run.resumes()) protect(Folder::unopened(run.input.output.directory));
    summed = subject;
    run.after_sample.emplace_back([this, &run](double) {
      // The root's sample has all stations, and the others' none.
      const auto nodes = mpi::joined(
          mpi::exchange<SurfaceNode>({{0, on_boundaries(run.solver.report(run.time()).surface, settings.boundaries)}}));
      means.add(run.time(), {nodes, settings.boundaries, along, run.input.mesh.scale});
      if (means.integrals.size() > most_stations_with_errors * SurfaceSample::value_size)
        means.batches = {};
      else
        means.batches.sample(run.time(), [&] { return means.integrals; });
    });
  }

  void protect(const Folder &folder) const override {
    if (is_wanted && !has_ours(folder)) folder.refuse_to_replace({file.name()});
  }
  void open(Run &run) override { file.open(run, has_ours(*run.folder), have_ended); }

  bool is_due(const Run &run) const override {
    return means.start >= 0 && (run.occasion.is_frame || run.occasion.moment == Occasion::last);
  }

  /// Up to the latest sample.
  void look(Run &run) override {
    const double length = means.end - means.start;
    Values averages = length > 0 ? means.integrals : means.latest.values;
    for (double &value : averages) value /= length > 0 ? length : 1;
    const auto results = [&](const Values &of) { return SurfaceMeans::results(settings, of); };
    const Values values = results(averages), errors = means.batches.errors(results, values.size(), length);

    const auto width = static_cast<long>(SurfaceMeans::names(settings).size());
    Values rows;
    for (long station = 0; station * width < static_cast<long>(values.size()); ++station) {
      const double *place = &means.latest.places[station * SurfaceSample::place_size];
      for (int d = -1; d < settings.dim; ++d)
        if (d < 0 || !along[d]) rows.push_back(place[d + 1]);
      for (const Values *part : {&values, &errors})
        rows.insert(rows.end(), part->begin() + station * width, part->begin() + (station + 1) * width);
      rows.push_back(means.start);
    }
    file.replace(run, columns, rows);
  }

 private:
  bool has_ours(const Folder &folder) const {
    return folder.first_line(file.name()).find(",error_heat,error_rho,error_viscosity,error_u_tau") !=
           std::string::npos;
  }

  /// Throws unless the run can go on with the checkpoint's.
  void check_sums(const Run &run) const {
    const std::vector<std::string> &names = run.input.mesh.boundary_names;
    const auto is_boundary = [&](double index) { return index >= 0 && index < static_cast<double>(names.size()); };
    if (!is_whole() || summed.size() <= along.size() ||
        !std::all_of(summed.begin() + along.size(), summed.end(), is_boundary))
      throw bad_input("The checkpoint's surface means do not fit its mesh. To start afresh, use --overwrite.");
    if (summed == subject) return;
    std::string boundaries;
    for (std::size_t i = along.size(); i < summed.size(); ++i)
      boundaries += (boundaries.empty() ? "" : ", ") + names[static_cast<std::size_t>(summed[i])];
    throw would_drop(run, "the sums of " + file.name(),
                     "Output/Forces = " + boundaries + " and Output/Average along = " +
                         to_text(Directions{summed[0] != 0, summed[1] != 0, summed[2] != 0}));
  }

  bool is_whole() const {
    const std::size_t n_values = means.latest.places.size() / SurfaceSample::place_size * SurfaceSample::value_size;
    const std::vector<BatchMeans::Mark> &marks = means.batches.marks;
    return n_values > 0 && means.latest.values.size() == n_values && means.integrals.size() == n_values &&
           (marks.empty() || marks[0].integrals.size() == n_values);
  }

  const ForceSettings settings;
  const bool is_wanted;
  const MeansFile file = {"surface_means"};
  std::vector<std::string> columns = {"boundary"};
  bool have_ended = false;
  Directions along;
  /// The directions and the boundaries: those of the case, and those of the sums.
  Values subject, summed;
  SurfaceMeans means;
};

// Before the profiles, since its refusal of a resumed run names their key too.
const ObserverRegistration<SurfaceAverages> registration("surface means", observer_rank::writing + 39);

}  // namespace
}  // namespace crkfr
