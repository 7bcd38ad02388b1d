// Frames: the files for ParaView, and the functions that a user's program has asked to see each.
#include "crkfr/observers/observer.h"
#include "crkfr/output/collection.h"
#include "crkfr/output/frame_observers.h"
#include "crkfr/output/vtu.h"

namespace crkfr {
namespace {

constexpr const char *collection_file = "solution.pvd";

/// Python puts the coordinates and the components of vectors beside the arrays.
std::vector<std::string> names_in_frames(const Case &input) {
  const Variables &variables = input.problem.physics->variables;
  const OutputSettings &output = input.output;
  std::vector<std::string> names = {"t", "x", "y", "z"};
  for (const Quantities::Entry &entry : frame_entries(input.problem, output)) names.push_back(entry.name);
  const auto add_components = [&](const std::vector<std::string> &columns, int first, int count) {
    if (count > 1) names.insert(names.end(), columns.begin() + first, columns.begin() + first + count);
  };
  for (const Variables::Placed &field : variables.fields)
    if (field.is_vector()) add_components(variables.primitive_names, field.first, field.n_components);
  for (const Quantities *quantities : {&output.fields, &output.averages})
    for (const Quantities::Entry &entry : quantities->entries)
      add_components(quantities->columns, entry.first, entry.n_components);
  return names;
}

class Frames final : public Observer {
 public:
  Frames(Parameters &parameters, Case &input) {
    checked_names("the frames", names_in_frames(input), parameters, input);
    Section section(parameters, "Output");
    settings.double_precision =
        section.choice({"Precision", "single", "Of the values in the VTU files."}, {"single", "double"}) == 1;
    settings.max_pieces =
        section.integer({"Files per frame", "16", "The most VTU files of one frame. More ranks than this share them.",
                         Range::at_least(1)});
  }

  std::vector<std::string> files() const override { return {collection_file}; }

  void open(Run &run) override {
    run.folder->remove_numbered("solution", R"(pvtu|\d{4,9}\.vtu)", run.progress.frame_times.size());
    collection.emplace(*run.folder / collection_file, frame_name, run.progress.frame_times);
    description = describe_equations(run.fixed_parameters(), run.space().physics, run.space().element.degree);
  }

  bool is_due(const Run &run) const override { return run.occasion.is_frame; }

  void look(Run &run) override {
    run.write([&] {
      if (run.input.output.vtu) write_vtu(run);
      for (const auto &function : frame_observers())
        function({run.space(), run.solution().u, run.time(), run.frame_number(), run.folder->path});
    });
  }

  void conclude(Run &run, Summary &summary) override {
    summary.remarks.push_back(run.input.output.vtu
                                  ? "\nOpen " + (*run.folder / collection_file).string() + " in ParaView."
                                  : "\nThe results are in " + run.folder->path.string() + ".");
  }

 private:
  void write_vtu(Run &run) {
    const Snapshot snapshot = run.snapshot(true);
    const FrameValues values(snapshot, run.solver.applied_blending(), run.input.output);
    write_frame(*run.folder, run.frame_number(), snapshot, values, settings, description);
    collection->add_last(run.progress.frame_times);
  }

  VtuSettings settings;
  std::optional<Collection> collection;
  std::string description;
};

const ObserverRegistration<Frames> registration("frames", observer_rank::writing + 10);

}  // namespace
}  // namespace crkfr
