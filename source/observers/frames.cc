// Frames: the files for ParaView, and the functions that a user's program has asked to see each.
#include "crkfr/observers/observer.h"
#include "crkfr/output/collection.h"
#include "crkfr/output/frame_observers.h"
#include "crkfr/output/vtu.h"

namespace crkfr {
namespace {

constexpr const char *collection_file = "solution.pvd";

class Frames final : public Observer {
 public:
  Frames(Parameters &parameters, Case &) {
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
    description = describe_equations(run.fixed_parameters(), run.space().physics);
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
    const FrameValues values(snapshot, run.solver.applied_blending(), run.input.output.fields,
                             run.input.output.averages);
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
