// Builds the tree of a file from yaml-cpp's events. The library's own tree may have cycles, and loses the name `null`.
#include "crkfr/support/text.h"
#include "yaml_value.h"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <sstream>

namespace crkfr::mechanisms {
namespace {

class YamlTreeBuilder : public YAML::EventHandler {
 public:
  YamlTreeBuilder(std::string_view file_text, std::deque<YamlNode> &tree) : text(file_text), nodes(tree) {}

  void OnDocumentStart(const YAML::Mark &) override {}
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark &mark, YAML::anchor_t anchor) override {
    // An absent value has the mark of whatever follows it, so it is better placed at its key.
    const bool is_value = !open.empty() && open.back()->kind == YamlNode::map && open.back()->children.size() % 2 == 1;
    const int line = is_value ? open.back()->children.back()->line : mark.line + 1;
    const std::string word(text.substr(std::min<std::size_t>(mark.pos, text.size()), 4));
    const bool is_name = folded(word) == "null" && line == mark.line + 1;
    YamlNode &node = add(is_name ? YamlNode::scalar : YamlNode::empty, mark, anchor);
    node.line = line;
    if (is_name) node.text = word;
  }

  void OnAlias(const YAML::Mark &mark, YAML::anchor_t anchor) override {
    const auto found = anchors.find(anchor);
    if (found == anchors.end() || open.empty() || std::find(open.begin(), open.end(), found->second) != open.end())
      throw YAML::ParserException(mark, "an alias refers to itself");
    open.back()->children.push_back(found->second);
  }

  void OnScalar(const YAML::Mark &mark, const std::string &, YAML::anchor_t anchor, const std::string &value) override {
    add(YamlNode::scalar, mark, anchor).text = value;
  }

  void OnSequenceStart(const YAML::Mark &mark, const std::string &, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value) override {
    open.push_back(&add(YamlNode::list, mark, anchor));
  }
  void OnSequenceEnd() override { open.pop_back(); }

  void OnMapStart(const YAML::Mark &mark, const std::string &, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value) override {
    open.push_back(&add(YamlNode::map, mark, anchor));
  }
  void OnMapEnd() override { open.pop_back(); }

 private:
  YamlNode &add(YamlNode::Kind kind, const YAML::Mark &mark, YAML::anchor_t anchor) {
    constexpr std::size_t deepest = 100;
    if (open.size() > deepest) throw YAML::ParserException(mark, "it is nested too deeply");
    // More nodes than the bytes can spell would mean that the parser no longer advances.
    if (nodes.size() > 3 * text.size() + 3) throw YAML::ParserException(mark, "a value has no end");
    YamlNode &node = nodes.emplace_back(YamlNode{kind, mark.line + 1, {}, {}});
    if (!open.empty()) open.back()->children.push_back(&node);
    if (anchor != YAML::NullAnchor) anchors[anchor] = &node;
    return node;
  }

  std::string_view text;
  std::deque<YamlNode> &nodes;
  std::vector<YamlNode *> open;
  std::map<YAML::anchor_t, const YamlNode *> anchors;
};

}  // namespace

YamlFile::YamlFile(std::string file_name, std::string bytes) : name(std::move(file_name)) {
  if (!decode_text(bytes)) throw bad_input(name + " is not a text file. A mechanism must be in Cantera's YAML format.");
  const std::string advice = "A mechanism must be in Cantera's YAML format; its ck2yaml converts Chemkin's files.";
  try {
    std::istringstream stream(bytes);
    YamlTreeBuilder builder(bytes, nodes);
    YAML::Parser(stream).HandleNextDocument(builder);
  } catch (const YAML::Exception &error) {
    throw bad_input(fmt::format("{}, line {}: this is not valid YAML ({}). {}", name, std::max(error.mark.line + 1, 1),
                                shortened(error.msg), advice));
  }
  if (nodes.empty()) throw bad_input(name + " is empty.");
  if (!root().is_map()) throw root().error("the file has no sections such as 'phases' or 'species'. " + advice);
  root().allow_any();
}

}  // namespace crkfr::mechanisms
