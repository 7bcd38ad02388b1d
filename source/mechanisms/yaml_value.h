// The values of a YAML file, whose errors name the file and the line.
#pragma once

#include "crkfr/support/failure.h"

#include <deque>
#include <optional>
#include <string>
#include <vector>

namespace crkfr::mechanisms {

struct YamlNode {
  enum Kind { empty, scalar, list, map };

  Kind kind;
  int line;
  std::string text;
  /// Those of a map are keys and values by turns. Aliases share them.
  std::vector<const YamlNode *> children;
};

/// A view of a node, which lasts as long as its file. Asking it for what it is not throws bad input.
class YamlValue {
 public:
  YamlValue(const std::string &file_name, const YamlNode &viewed) : file(&file_name), node(&viewed) {}

  bool is_text() const { return node->kind == YamlNode::scalar; }
  bool is_list() const { return node->kind == YamlNode::list; }
  bool is_map() const { return node->kind == YamlNode::map; }
  bool is(const std::string &word) const { return is_text() && node->text == word; }
  int line() const { return node->line; }
  /// "h2o2.yaml, line 12"
  std::string place() const;
  Failure error(const std::string &message) const { return bad_input(place() + ": " + message); }

  const std::string &text() const;
  double number() const;
  /// One of the choices. The message calls it `what`.
  const std::string &choice(const std::string &what, const std::vector<std::string> &choices) const;
  std::vector<YamlValue> items() const;
  std::vector<YamlValue> items(std::size_t count) const;

  /// The keys and their values.
  std::vector<std::pair<YamlValue, YamlValue>> entries() const;
  std::optional<YamlValue> find(const std::string &key) const;
  YamlValue at(const std::string &key) const;
  /// False if the key is absent.
  bool flag(const std::string &key) const;
  /// Refuses all other keys, but for remarks and units. The message calls the map `what`.
  void allow_only(const std::string &what, std::vector<std::string> keys) const;
  /// For a map that may have keys of the user's own: refuses repeated keys, and what looks like a slip for `units`.
  void allow_any() const;

 private:
  Failure mismatch(const std::string &expected) const;

  const std::string *file;
  const YamlNode *node;
};

class YamlFile {
 public:
  YamlFile(std::string file_name, std::string bytes);
  YamlFile(const YamlFile &) = delete;
  YamlFile &operator=(const YamlFile &) = delete;

  YamlValue root() const { return {name, nodes.front()}; }

 private:
  std::string name;
  std::deque<YamlNode> nodes;
};

}  // namespace crkfr::mechanisms
