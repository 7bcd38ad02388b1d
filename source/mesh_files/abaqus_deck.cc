#include "crkfr/mesh_files/abaqus_deck.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <regex>

namespace crkfr {
namespace {

class Parser {
 public:
  Parser(const std::string &text, NumberedMesh &nodes, AbaqusDeck &result)
      : lines(text, nodes.path), mesh(nodes), deck(result), room(16 * text.size()) {}

  void parse() {
    while (lines.advance())
      if (starts_with(lines.line, "**")) {
        if (folded(lines.line).find("hohqmesh boundary information") != std::string::npos) deck.hohqmesh = lines;
      } else if (lines.line[0] == '*') {
        finish_block();
        begin_block();
      } else {
        std::vector<std::string> fields = split(lines.line, ',');
        while (fields.size() > 1 && fields.back().empty()) fields.pop_back();
        take_data(fields);
      }
    finish_block();
    keyword = {};
    close_sets();
  }

 private:
  /// A keyword's line may end in a comma, whether or not parameters follow in the next.
  std::string whole_keyword() {
    std::string text = lines.line;
    for (TextLines next = lines; text.back() == ',' && next.advance() && next.line[0] != '*'; lines = next) {
      const std::string first = abaqus_word(split(next.line, ',')[0]);
      const bool is_flag =
          first.size() > 2 && (starts_with("generate", first) || first == "internal" || first == "unsorted");
      if (!is_flag && next.line.find('=') == std::string::npos) break;
      text += next.line;
    }
    return text;
  }

  void begin_block() {
    const std::string text = whole_keyword();
    keyword = AbaqusKeyword(text, is_in_step, lines);
    is_in_step = keyword.name == "step" || (is_in_step && keyword.name != "endstep");
    n_parts += keyword.name == "part" ? 1 : 0;
    if (keyword.name == "instance") {
      if (!instance.empty() || n_parts > 1) throw not_flat();
      instance = keyword["name"] + ".";
    }
    if (keyword.name == "endpart" || keyword.name == "endinstance") close_sets();
    if (keyword.name == "element") type = AbaqusType::find(keyword["type"]);
    if (keyword.name == "nset" && keyword.has("elset"))
      for (const long element : members_of(keyword["elset"], deck.element_sets))
        if (deck.elements.count(element) > 0)
          add_members(deck.elements.at(element).nodes, deck.node_sets, keyword["nset"]);
  }

  void finish_block() const {
    if (!pending.empty()) throw lines.error(fmt::format("element {} is cut off.", pending[0]));
  }

  /// A surface takes its sets as they are at the end of its part, or of the file.
  void close_sets() {
    for (; n_closed_sides < deck.sides.size(); ++n_closed_sides)
      if (AbaqusDeck::Side &side = deck.sides[n_closed_sides]; side.elements.empty())
        side.elements = members_of(side.owner, deck.element_sets);
    for (AbaqusDeck::Sets *sets : {&deck.node_sets, &deck.element_sets})
      for (auto &[key, set] : *sets) set.is_closed = true;
  }

  Failure not_flat() const {
    return lines.error(in_quotes("*" + keyword.name) +
                       " is not supported in this form. Export one file that lists all nodes and elements where they "
                       "are, without parts and assemblies.");
  }

  void take_data(const std::vector<std::string> &fields) {
    if (keyword.name == "instance" || keyword.name == "system") throw not_flat();
    if (keyword.name == "node") take_node(fields);
    if (keyword.name == "element") take_element(fields);
    if (keyword.name == "nset") take_members(fields, deck.node_sets, keyword["nset"]);
    if (keyword.name == "elset") take_members(fields, deck.element_sets, keyword["elset"]);
    if (keyword.name == "surface") take_side(fields);
  }

  void take_node(const std::vector<std::string> &fields) {
    // Three more numbers would be a shell's normal.
    if (fields.size() < 3 || (fields.size() > 4 && fields.size() != 7))
      throw lines.error("a node needs a number and two or three coordinates, with commas between them.");
    mesh.add_node(lines.integer(fields[0]), lines.point(fields, 1));
    if (keyword.has("nset")) set_named(deck.node_sets, keyword["nset"]).members.push_back(lines.integer(fields[0]));
  }

  /// An element may go on over several lines.
  void take_element(const std::vector<std::string> &fields) {
    if (!type)
      throw lines.error("the element type " + in_quotes(keyword["type"]) +
                        " is not a line, triangle, quadrilateral, tetrahedron, prism or hexahedron that crkfr knows. "
                        "Pyramids cannot be split.");
    for (const std::string &field : fields) pending.push_back(lines.integer(field));
    const int n_nodes = static_cast<int>(pending.size()) - 1;
    const AbaqusType *actual = n_nodes > type->n_nodes ? type->with_more_nodes() : type;
    if (n_nodes < actual->n_nodes) return;
    if (n_nodes > actual->n_nodes)
      throw lines.error(
          fmt::format("element {} does not have the {} nodes of its type. If its order is above 2, use Gmsh's format.",
                      pending[0], type->n_nodes));
    if (!deck.elements.emplace(pending[0], AbaqusDeck::Element{actual, {pending.begin() + 1, pending.end()}}).second)
      throw lines.error(fmt::format("element {} is defined twice.", pending[0]));
    if (keyword.has("elset")) set_named(deck.element_sets, keyword["elset"]).members.push_back(pending[0]);
    pending.clear();
  }

  /// A part's set that loses its name to the assembly's keeps its full one, with the instance's in front.
  AbaqusDeck::Set &set_named(AbaqusDeck::Sets &sets, const std::string &name) const {
    if (name.empty()) throw lines.error("this set has no name.");
    AbaqusDeck::Set &set = sets.emplace(folded(name), AbaqusDeck::Set{name, {}}).first->second;
    if (set.is_closed && !instance.empty()) {
      set.name = instance + set.name;
      std::swap(set, sets[folded(set.name)] = {name, {}});
    }
    return set;
  }

  /// A field is a number or the name of a set, perhaps after its instance's.
  std::vector<long> members_of(const std::string &field, const AbaqusDeck::Sets &sets) {
    const std::string name = folded(abaqus_name(field)), prefix = folded(instance);
    if (to_number(field)) return {lines.integer(field)};
    const std::string local = starts_with(name, prefix) ? name.substr(prefix.size()) : name;
    for (const std::string &candidate : {keyword.has("instance") ? prefix + name : name, name, local})
      if (const auto set = sets.find(candidate); set != sets.end()) {
        spend(set->second.members.size());
        return set->second.members;
      }
    if (to_number(local) && local != name) return {lines.integer(local)};
    throw mesh.error("the set " + in_quotes(field) + " is not defined.");
  }

  void spend(std::size_t n_members) {
    if (n_members > room) throw lines.error("the sets have far more members than the file has nodes and elements.");
    room -= n_members;
  }

  void add_members(const std::vector<long> &members, AbaqusDeck::Sets &sets, const std::string &name) {
    spend(members.size());
    AbaqusDeck::Set &set = set_named(sets, name);
    set.is_block = false;
    set.members.insert(set.members.end(), members.begin(), members.end());
  }

  void take_members(const std::vector<std::string> &fields, AbaqusDeck::Sets &sets, const std::string &name) {
    if (!keyword.has("generate")) {
      for (const std::string &field : fields)
        if (!field.empty()) add_members(members_of(field, sets), sets, name);
      return;
    }
    const std::vector<long> range = lines.integers(fields, 0, fields.size());
    const long step = range.size() > 2 ? range[2] : 1;
    if (range.size() < 2 || range.size() > 3 || step == 0 || range[1] < range[0])
      throw lines.error("GENERATE needs a first number, a last one that is no smaller, and a step that is not 0.");
    spend((range[1] - range[0]) / step);
    std::vector<long> members;
    for (long member = range[0]; member <= range[1]; member += step) members.push_back(member);
    add_members(members, sets, name);
  }

  void take_side(const std::vector<std::string> &fields) {
    if (keyword["name"].empty()) throw lines.error("this surface has no name.");
    if (keyword.has("combine")) {
      for (const std::string &field : fields) add_surface(abaqus_name(field));
      return;
    }
    if (keyword["type"] == "node") return take_members({fields[0]}, deck.node_sets, keyword["name"]);
    static const std::regex label("([se][1-6]|spos|sneg|edge)?");
    const std::string face = fields.size() > 1 ? abaqus_word(fields[1].substr(0, 20)) : "";
    if (fields.size() > 2 || !std::regex_match(face, label))
      throw lines.mismatch("elements with the label of a face, which is S1 to S6, E1 to E4, EDGE, SPOS, SNEG or none");
    deck.sides.push_back({keyword["name"], fields[0], face});
  }

  void add_surface(const std::string &name) {
    const std::size_t before = deck.sides.size();
    spend(before / 16);
    for (std::size_t i = 0; i < before; ++i) {
      const std::string other = folded(deck.sides[i].surface);
      if (folded(name) != other && folded(name) != folded(instance) + other) continue;
      spend(32 + deck.sides[i].elements.size());
      deck.sides.push_back(deck.sides[i]);
      deck.sides.back().surface = keyword["name"];
    }
    if (deck.sides.size() == before) throw lines.error("no surface of elements has the name " + in_quotes(name) + ".");
  }

  TextLines lines;
  NumberedMesh &mesh;
  AbaqusDeck &deck;
  /// How many more members the sets may get.
  std::size_t room;
  std::size_t n_closed_sides = 0;
  int n_parts = 0;
  /// Its name and a dot, once it has begun.
  std::string instance;
  bool is_in_step = false;
  AbaqusKeyword keyword;
  const AbaqusType *type = nullptr;
  std::vector<long> pending;
};

}  // namespace

AbaqusDeck::AbaqusDeck(const std::string &text, NumberedMesh &mesh) { Parser(text, mesh, *this).parse(); }

}  // namespace crkfr
