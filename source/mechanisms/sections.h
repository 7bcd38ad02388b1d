// The lists of elements, species and reactions that a phase names, in its own file or in others.
#pragma once

#include "crkfr/mechanisms/mechanism_file.h"
#include "units.h"

namespace crkfr::mechanisms {

/// Holds the files, and so must outlive all values from them.
class Sections {
 public:
  explicit Sections(const MechanismRequest &given);

  YamlValue root() const { return main_file.root(); }
  /// By a name such as "species" or "other.yaml/species", which stands at `where`.
  ListWithUnits named(const std::string &name, const YamlValue &where);

 private:
  const YamlFile &other_file(const std::string &name, const YamlValue &where);

  const MechanismRequest &request;
  YamlFile main_file;
  std::map<Path, YamlFile> other_files;
};

/// The name of a section and what to take from it, from an item such as {species: all}.
std::pair<YamlValue, YamlValue> section_and_selection(const YamlValue &item);

}  // namespace crkfr::mechanisms
