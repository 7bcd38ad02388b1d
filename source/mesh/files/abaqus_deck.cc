#include "crkfr/mesh/files/abaqus_deck.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <cmath>
#include <regex>

namespace crkfr {
namespace {

std::string unquoted_name(const std::string &text) { return trimmed(replaced(text, "\"", "")); }

struct Keyword {
  Keyword() = default;
  explicit Keyword(const std::string &line) {
    const std::vector<std::string> parts = split(line.substr(1), ',');
    name = folded(parts[0]);
    for (auto part = parts.begin() + 1; part != parts.end(); ++part) {
      const std::size_t equals = part->find('=');
      options[folded(part->substr(0, equals))] =
          equals == std::string::npos ? "" : unquoted_name(part->substr(equals + 1));
    }
  }

  bool has(const std::string &option) const { return options.count(option) > 0; }
  std::string operator[](const std::string &option) const { return has(option) ? options.at(option) : ""; }

  std::string name;
  std::map<std::string, std::string> options;
};

struct ElementType {
  int dim, n_nodes, n_corners;
};

/// The name tells the family and the number of nodes, as in CPS4R or C3D10.
std::optional<ElementType> element_type(const std::string &name) {
  static const std::regex solid("(?:d|a|ec?|f)?c3d(\\d{1,2})[a-z]*"),
      flat("(?:cps|cpe|cpeg|cax|dcax|dc2d|ac2d|m3d|sfm3d|r3d|s|ds|stri)(\\d)[a-z0-9]*"),
      line("(?:t2d|t3d|r2d|dc1d)([23])[a-z]*"), beam("b[23]([12])[a-z]*");
  const std::string type = folded(name.substr(0, 20));
  std::smatch match;
  if (std::regex_match(type, match, line)) return ElementType{1, std::stoi(match[1]), 2};
  if (std::regex_match(type, match, beam)) return ElementType{1, std::stoi(match[1]) + 1, 2};
  const int dim = std::regex_match(type, match, solid) ? 3 : std::regex_match(type, match, flat) ? 2 : 0;
  const std::map<std::pair<int, int>, int> corners = {{{2, 3}, 3},  {{2, 6}, 3}, {{2, 4}, 4},  {{2, 8}, 4},
                                                      {{2, 9}, 4},  {{3, 4}, 4}, {{3, 10}, 4}, {{3, 6}, 6},
                                                      {{3, 15}, 6}, {{3, 8}, 8}, {{3, 20}, 8}, {{3, 27}, 8}};
  const auto found = dim == 0 ? corners.end() : corners.find({dim, std::stoi(match[1])});
  return found == corners.end() ? std::nullopt : std::optional(ElementType{dim, found->first.second, found->second});
}

class Parser {
 public:
  Parser(const MeshFile &mesh_file, AbaqusDeck &result, std::size_t text_size)
      : file(mesh_file), deck(result), room(16 * text_size) {}

  void take(const std::string &line) {
    ++line_number;
    if (starts_with(line, "**")) {
      if (in_hohqmesh) deck.hohqmesh_lines.push_back(line.substr(2));
      in_hohqmesh = in_hohqmesh || line.find("HOHQMesh boundary information") != std::string::npos;
    } else if (starts_with(line, "*") || (!open_keyword.empty() && starts_with_option(line))) {
      finish_block();
      keyword = Keyword(open_keyword = (line[0] == '*' ? "" : open_keyword) + line);
      if (line.back() != ',') open_keyword.clear();
      begin_block();
    } else if (!line.empty()) {
      open_keyword.clear();
      std::vector<std::string> fields = split(line, ',');
      while (fields.size() > 1 && fields.back().empty()) fields.pop_back();
      take_data(fields);
    }
  }

  void finish_block() const {
    if (!pending.empty()) throw error(fmt::format("element {} is cut off.", pending[0]));
  }

 private:
  static bool starts_with_option(const std::string &line) {
    return line.find('=') != std::string::npos || folded(line) == "generate";
  }

  Failure error(const std::string &cause) const { return file.error(fmt::format("line {}: {}", line_number, cause)); }

  /// What makes or moves nodes must not be passed over.
  void begin_block() {
    bool unsupported =
        keyword.has("input") || (keyword.name == "node" && keyword.has("system") && folded(keyword["system"]) != "r");
    for (const char *name : {"include", "ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy"})
      unsupported = unsupported || keyword.name == name;
    if (unsupported || (keyword.name == "instance" && ++n_instances > 1)) throw not_flat();
    type = element_type(keyword["type"]);
  }

  Failure not_flat() const {
    return error(in_quotes("*" + keyword.name) +
                 " is not supported in this form. Export one file that lists all nodes and elements where they are, "
                 "without parts and assemblies.");
  }

  void take_data(const std::vector<std::string> &fields) {
    if (keyword.name == "instance" || keyword.name == "system") throw not_flat();
    if (keyword.name == "node") take_node(fields);
    if (keyword.name == "element") take_element(fields);
    if (keyword.name == "nset") take_members(fields, deck.node_sets, keyword["nset"]);
    if (keyword.name == "elset") take_members(fields, deck.element_sets, keyword["elset"]);
    if (keyword.name == "surface") take_side(fields);
  }

  long label(const std::string &field) const {
    const auto value = to_number(field);
    if (!value || *value < 0 || *value > 1e15 || *value != std::round(*value))
      throw error(in_quotes(field) + " is not the number of a node or an element.");
    return std::lround(*value);
  }

  void take_node(const std::vector<std::string> &fields) {
    if (fields.size() < 3) throw error("a node needs a number and two or three coordinates, with commas between them.");
    Coordinates point = {};
    for (std::size_t d = 0; d < 3 && d + 1 < fields.size(); ++d) {
      const auto x = fields[d + 1].empty() ? 0. : to_number(fields[d + 1]);
      if (!x || std::abs(*x) > 1e90) throw error(in_quotes(fields[d + 1]) + " is not a finite coordinate.");
      point[d] = *x;
    }
    if (!deck.nodes.emplace(label(fields[0]), point).second)
      throw error("node " + fields[0] + " is defined twice. Merge the parts into one.");
    if (keyword.has("nset")) set_named(deck.node_sets, keyword["nset"]).members.push_back(label(fields[0]));
  }

  /// An element may go on over several lines.
  void take_element(const std::vector<std::string> &fields) {
    if (!type)
      throw error("the element type " + in_quotes(keyword["type"]) +
                  " is not a line, triangle, quadrilateral, tetrahedron, prism or hexahedron that crkfr knows. "
                  "Pyramids cannot be split.");
    for (const std::string &field : fields) pending.push_back(label(field));
    if (static_cast<int>(pending.size()) <= type->n_nodes) return;
    if (static_cast<int>(pending.size()) > type->n_nodes + 1)
      throw error(fmt::format("element {} does not have the {} nodes of its type.", pending[0], type->n_nodes));
    // The corners come first, but for a line's middle node.
    if (type->dim == 1) pending[2] = pending.back();
    const AbaqusDeck::Element element = {
        type->dim, {pending.begin() + 1, pending.begin() + 1 + type->n_corners}, type->n_nodes > type->n_corners};
    if (!deck.elements.emplace(pending[0], element).second)
      throw error(fmt::format("element {} is defined twice.", pending[0]));
    if (keyword.has("elset")) set_named(deck.element_sets, keyword["elset"]).members.push_back(pending[0]);
    pending.clear();
  }

  static AbaqusDeck::Set &set_named(AbaqusDeck::Sets &sets, const std::string &name) {
    return sets.emplace(folded(name), AbaqusDeck::Set{name, {}}).first->second;
  }

  /// A field is a number, or the name of an earlier set, perhaps after its instance's.
  std::vector<long> members_of(const std::string &field, const AbaqusDeck::Sets &sets) {
    const std::string name = folded(unquoted_name(field));
    for (const std::string &candidate : {name, name.substr(name.find('.') + 1)})
      if (const auto set = sets.find(candidate); set != sets.end() && !to_number(name)) {
        spend(set->second.members.size());
        return set->second.members;
      }
    if (!to_number(field)) throw error("the set " + in_quotes(field) + " is not defined.");
    return {label(field)};
  }

  void spend(std::size_t n_members) {
    if (n_members > room) throw error("the sets have far more members than the file has nodes and elements.");
    room -= n_members;
  }

  void take_members(const std::vector<std::string> &fields, AbaqusDeck::Sets &sets, const std::string &name) {
    if (name.empty()) throw error("this set has no name.");
    AbaqusDeck::Set &set = set_named(sets, name);
    set.is_block = false;
    if (keyword.has("generate")) {
      const long step = fields.size() > 2 ? label(fields[2]) : 1;
      if (fields.size() < 2 || step == 0)
        throw error("GENERATE needs a first and a last number, and a step that is not 0.");
      for (long member = label(fields[0]), last = label(fields[1]); member <= last; member += step) {
        spend(1);
        set.members.push_back(member);
      }
      return;
    }
    for (const std::string &field : fields)
      for (const long member : field.empty() ? std::vector<long>() : members_of(field, sets))
        set.members.push_back(member);
  }

  void take_side(const std::vector<std::string> &fields) {
    if (folded(keyword["type"]) == "node") return take_members({fields[0]}, deck.node_sets, keyword["name"]);
    if (keyword.has("type") && folded(keyword["type"]) != "element") return;
    if (keyword["name"].empty()) throw error("this surface has no name.");
    // S1 to S6 on solids, and E1 to E4 on shells.
    const std::string face = fields.size() > 1 ? folded(fields[1]) : "";
    const bool numbered = face.size() == 2 && face[1] >= '1' && face[1] <= '9';
    deck.sides.push_back({keyword["name"], members_of(fields[0], deck.element_sets), numbered ? face[1] - '0' : 0});
  }

  const MeshFile &file;
  AbaqusDeck &deck;
  /// How many more members the sets may get from ranges and other sets.
  std::size_t room;
  long line_number = 0;
  int n_instances = 0;
  bool in_hohqmesh = false;
  /// A keyword's text while it ends in a comma.
  std::string open_keyword;
  Keyword keyword;
  std::optional<ElementType> type;
  std::vector<long> pending;
};

}  // namespace

AbaqusDeck::AbaqusDeck(const std::string &text, const MeshFile &file) {
  Parser parser(file, *this, text.size());
  for (const std::string &line : split(text, '\n')) parser.take(line);
  parser.finish_block();
}

}  // namespace crkfr
