// Reads deal.II's .prm syntax into a list of settings that remember where they stand.
//
// deal.II's ParameterHandler cannot serve here: it rejects files that Windows editors save, keeps
// the last of a repeated key without a word, and forgets the line of a value.
#pragma once

#include "crkfr/support/files.h"

#include <vector>

namespace crkfr {

constexpr std::size_t max_parameter_bytes = 4 << 20;  ///< of a file with all that it includes
constexpr int max_include_depth = 16, max_includes = 256, max_settings = 10000;

struct Setting {
  /// "Section/Key"
  std::string path() const { return section.empty() ? key : section + "/" + key; }
  /// The start of a message about this setting.
  std::string where() const;

  std::string section, key, value;
  std::string origin;  ///< "file, line n"
  Path folder;         ///< against which relative paths are resolved
};

struct ParameterFile {
  /// Collective.
  static ParameterFile read(const Path &path);

  /// Applies a `Section/Key=value` or a `Definitions/name=formula` from the command line.
  void set(const std::string &assignment);
  void set(const std::string &section, const std::string &key, const std::string &value);
  /// Ignores letter case and the amount of space.
  Setting *find(const std::string &section, const std::string &key);

  Path path;
  std::vector<Setting> settings;
  /// The subsection lines, as settings without a key. They count even if they hold nothing.
  std::vector<Setting> sections;
  std::vector<std::string> warnings;
};

}  // namespace crkfr
