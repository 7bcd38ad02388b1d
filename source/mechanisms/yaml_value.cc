#include "yaml_value.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace crkfr::mechanisms {
namespace {

bool is_among(const std::string &name, const std::vector<std::string> &names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

}  // namespace

std::string YamlValue::place() const { return fmt::format("{}, line {}", *file, node->line); }

Failure YamlValue::mismatch(const std::string &expected) const {
  const std::string found = is_text() ? in_quotes(node->text) : is_list() ? "a list" : is_map() ? "a map" : "nothing";
  return error(fmt::format("expected {}, but found {}.", expected, found));
}

const std::string &YamlValue::text() const {
  if (!is_text()) throw mismatch("a single value");
  return node->text;
}

double YamlValue::number() const {
  const std::optional<double> value = to_number(node->text);
  if (!value) throw mismatch("a finite number");
  return *value;
}

const std::string &YamlValue::choice(const std::string &what, const std::vector<std::string> &choices) const {
  if (!is_among(text(), choices))
    throw error(fmt::format("the {} {} is not supported. It can be {}.{}", what, in_quotes(text()),
                            listed(choices, "or"), suggestion(text(), choices)));
  return text();
}

std::vector<YamlValue> YamlValue::items() const {
  if (!is_list()) throw mismatch("a list");
  std::vector<YamlValue> result;
  result.reserve(node->children.size());
  for (const YamlNode *child : node->children) result.emplace_back(*file, *child);
  return result;
}

std::vector<YamlValue> YamlValue::items(std::size_t count) const {
  if (is_list() && node->children.size() != count)
    throw error(fmt::format("expected a list of {}, but found one of {}.", count, node->children.size()));
  return items();
}

std::vector<std::pair<YamlValue, YamlValue>> YamlValue::entries() const {
  if (!is_map()) throw mismatch("a map of keys and values");
  std::vector<std::pair<YamlValue, YamlValue>> result;
  std::set<std::string_view> seen;
  for (std::size_t i = 0; i + 1 < node->children.size(); i += 2) {
    const YamlValue key(*file, *node->children[i]);
    if (!seen.insert(key.text()).second) throw key.error("the key " + in_quotes(key.text()) + " is repeated.");
    if (key.is("<<")) throw key.error("merging maps with '<<' is not supported. Write the keys out.");
    result.emplace_back(key, YamlValue(*file, *node->children[i + 1]));
  }
  return result;
}

std::optional<YamlValue> YamlValue::find(const std::string &key) const {
  if (!is_map()) throw mismatch("a map of keys and values");
  for (std::size_t i = 0; i + 1 < node->children.size(); i += 2)
    if (node->children[i]->text == key) return YamlValue(*file, *node->children[i + 1]);
  return std::nullopt;
}

YamlValue YamlValue::at(const std::string &key) const {
  if (const auto value = find(key)) return *value;
  for (const auto &entry : entries())
    if (!nearest(entry.first.text(), {key}).empty())
      throw error(fmt::format("{} is missing. Is {} meant for it?", in_quotes(key), in_quotes(entry.first.text())));
  throw error(in_quotes(key) + " is missing.");
}

bool YamlValue::flag(const std::string &key) const {
  const auto value = find(key);
  if (!value) return false;
  const std::string word = folded(value->text());
  if (word != "true" && word != "false") throw value->mismatch("'true' or 'false'");
  return word == "true";
}

void YamlValue::allow_only(const std::string &what, std::vector<std::string> keys) const {
  keys.insert(keys.end(), {"units", "note", "notes", "id", "comment", "source", "reference", "description"});
  for (const auto &[key, value] : entries())
    if (!is_among(key.text(), keys))
      throw key.error(fmt::format("the key {} is not supported in {}.{}", in_quotes(key.text()), what,
                                  suggestion(key.text(), keys)));
}

void YamlValue::allow_any() const {
  for (const auto &[key, value] : entries())
    if (!key.is("units") && key.text().size() <= 6 && !nearest(key.text(), {"units"}).empty())
      throw key.error("the key " + in_quotes(key.text()) + " is not known. Did you mean 'units'?");
}

}  // namespace crkfr::mechanisms
