// The folder of a run's results, and the names of its files.
#pragma once

#include "crkfr/support/files.h"

#include <memory>
#include <vector>

namespace crkfr {

/// Those of the files that belong to no one observer.
namespace file_names {

constexpr const char *summary = "summary.json", *parameters = "parameters.prm", *log = "log.txt",
                     *convergence = "convergence.csv", *checkpoint = "checkpoint.crkfr",
                     *previous_checkpoint = "checkpoint.previous.crkfr";

}  // namespace file_names

/// All functions are collective.
class Folder {
 public:
  /// Makes the folder, and keeps other runs out of it for as long as this object lives.
  explicit Folder(Path directory) : Folder(std::move(directory), true) {}
  /// Only to look at. It makes nothing, but throws what making it would.
  static Folder unopened(Path directory) { return {std::move(directory), false}; }

  Path operator/(const std::string &name) const { return path / name; }
  bool holds(const std::string &name) const;
  bool holds_checkpoint() const { return holds(file_names::checkpoint) || holds(file_names::previous_checkpoint); }

  /// Empty if there is no such file.
  std::string first_line(const std::string &name) const;

  /// Throws if a fresh run would lose a checkpoint, or if the folder is no run's and holds one of the `results`.
  void protect_contents(std::vector<std::string> results) const;
  /// Throws if one of these files is there.
  void refuse_to_replace(const std::vector<std::string> &names) const;
  /// The parameter file of the run that wrote here last, if that is known.
  Path last_case() const;
  /// Saves the resolved parameters. This comes before any removal, and shows that writing works.
  void write_parameters(const std::string &text, const Path &case_file) const;
  /// Removes these files, and what a killed run has left of their replacements.
  void remove(const std::vector<std::string> &names) const;
  void remove_partial(const std::string &name) const;
  /// Removes the files `stem`_N.`ending` from the number `first` on. `ending` is a regular expression.
  void remove_numbered(const std::string &stem, const std::string &ending, std::size_t first) const;
  bool holds_numbered(const std::string &stem, const std::string &ending) const;

  const Path path;

 private:
  Folder(Path directory, bool opens);

  std::unique_ptr<OutputFile> lock;
};

}  // namespace crkfr
