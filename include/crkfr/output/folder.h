// The folder of a run's results, and the names of its files.
#pragma once

#include "crkfr/support/files.h"

#include <memory>

namespace crkfr {

namespace file_names {
constexpr const char *collection = "solution.pvd", *history = "history.csv", *probes = "probes.csv", *line = "line.csv",
                     *summary = "summary.json", *parameters = "parameters.prm", *log = "log.txt",
                     *convergence = "convergence.csv", *checkpoint = "checkpoint.crkfr",
                     *previous_checkpoint = "checkpoint.previous.crkfr", *forces = "forces.csv",
                     *surface_curves = "surface.csv", *surface_collection = "surface.pvd";
std::string frame(std::size_t number);
std::string surface(std::size_t number);
std::string piece(std::size_t frame_number, int rank);
}  // namespace file_names

/// All functions are collective.
class Folder {
 public:
  /// Makes the folder, and keeps other runs out of it for as long as this object lives.
  explicit Folder(Path directory);
  /// Only to look at. It makes nothing, but throws what making it would.
  static Folder unopened(Path directory);

  Path operator/(const std::string &name) const { return path / name; }
  bool holds(const std::string &name) const;
  bool holds_checkpoint() const { return holds(file_names::checkpoint) || holds(file_names::previous_checkpoint); }

  /// Throws if a fresh run would lose a checkpoint, or a file that no run wrote.
  void protect_contents() const;
  /// The same for the files of `Output/Forces`.
  void protect_boundary_results() const;
  /// The parameter file of the run that wrote here last, if that is known.
  Path last_case() const;
  /// Saves the resolved parameters. This comes before any removal, and shows that writing works.
  void write_parameters(const std::string &text, const Path &case_file) const;
  /// Removes the files that a run leaves, and no others.
  void remove_results() const;
  /// Removes what a run wrote after its checkpoint, but for the rows of its tables.
  void remove_results_after(std::size_t n_frames) const;

  const Path path;

 private:
  Folder(Path directory, bool opens);

  std::unique_ptr<OutputFile> lock;
};

}  // namespace crkfr
