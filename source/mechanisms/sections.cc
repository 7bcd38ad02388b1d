#include "sections.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr::mechanisms {
namespace {

std::string bytes_of_yaml(const MechanismRequest &request, const Path &path) {
  static const std::map<std::string, std::string> converters = {
      {".inp", "ck2yaml"}, {".dat", "ck2yaml"}, {".ck", "ck2yaml"}, {".cti", "cti2yaml"}, {".xml", "ctml2yaml"}};
  if (const auto found = converters.find(folded(path.extension().string())); found != converters.end())
    throw bad_input(fmt::format("{} is not in Cantera's YAML format. Convert it with Cantera's {}.",
                                path.filename().string(), found->second));
  return request.read(path);
}

}  // namespace

Sections::Sections(const MechanismRequest &given)
    : request(given), main_file(given.path.filename().string(), bytes_of_yaml(given, given.path)) {}

const YamlFile &Sections::other_file(const std::string &name, const YamlValue &where) {
  const Path path = request.path.parent_path() / name;
  if (const auto found = other_files.find(path); found != other_files.end()) return found->second;
  std::string bytes;
  try {
    bytes = bytes_of_yaml(request, path);
  } catch (const Failure &failure) {
    throw where.error(
        fmt::format("the file {} is needed. Put it beside the mechanism. {}", in_quotes(name), failure.what()));
  }
  return other_files.try_emplace(path, name, std::move(bytes)).first->second;
}

ListWithUnits Sections::named(const std::string &name, const YamlValue &where) {
  const std::size_t slash = name.rfind('/');
  const bool is_here = slash == std::string::npos;
  const YamlValue top = is_here ? root() : other_file(name.substr(0, slash), where).root();
  const std::string key = is_here ? name : name.substr(slash + 1);
  if (const auto section = top.find(key)) return {*section, Units().within(top)};
  std::vector<std::string> keys;
  for (const auto &entry : top.entries()) keys.push_back(entry.first.text());
  throw where.error("there is no section " + in_quotes(name) + "." + suggestion(key, keys));
}

std::pair<YamlValue, YamlValue> section_and_selection(const YamlValue &item) {
  const auto entries = item.entries();
  if (entries.size() != 1) throw item.error("each item of this list must name one section, and what to take from it.");
  return entries[0];
}

}  // namespace crkfr::mechanisms
