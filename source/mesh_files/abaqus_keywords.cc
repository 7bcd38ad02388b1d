#include "crkfr/mesh_files/abaqus_keywords.h"

#include "crkfr/support/text.h"

#include <regex>

namespace crkfr {
namespace {

/// The keywords that are read, with their parameters.
const std::map<std::string, std::string> &mesh_keywords() {
  static const std::map<std::string, std::string> all = {{"node", "nset system"},
                                                         {"element", "type elset"},
                                                         {"nset", "nset elset generate instance internal unsorted"},
                                                         {"elset", "elset generate instance internal unsorted"},
                                                         {"surface", "name type combine internal"},
                                                         {"part", "name"},
                                                         {"instance", "name part"},
                                                         {"system", ""}};
  return all;
}

/// Whether a keyword is about materials, loads or results.
bool leaves_the_mesh(const std::string &name, bool is_in_step) {
  if (is_in_step) return !is_among(name, "include modelchange adaptivemesh ngen nfill ncopy nmap elgen elcopy");
  return is_among(name,
                  "heading preprint assembly endassembly endpart endinstance step endstep restart physicalconstants "
                  "solidsection shellsection shellgeneralsection membranesection beamsection beamgeneralsection "
                  "surfacesection fluidsection cohesivesection euleriansection sectioncontrols hourglassstiffness "
                  "transverseshearstiffness orientation transform distribution distributiontable material elastic "
                  "plastic hyperelastic viscoelastic density conductivity specificheat expansion damping viscosity "
                  "eos acousticmedium latentheat creep depvar usermaterial useroutputvariables userdefinedfield "
                  "damageinitiation damageevolution fluidconstants specificgasconstant amplitude timepoints boundary "
                  "initialconditions surfaceinteraction surfacebehavior friction filmproperty");
}

Failure unsupported(const std::string &what, const TextLines &lines) {
  return lines.error(what +
                     " is not supported, and may change the mesh or a boundary. If it does not, delete it. Otherwise "
                     "export one file that lists all nodes and elements where they are.");
}

/// Abaqus takes any start of a parameter that fits only one.
std::string written_out(const std::string &given, const std::string &keyword, const TextLines &lines) {
  std::vector<std::string> fits;
  for (const std::string &known : words_of(mesh_keywords().at(keyword)))
    if (starts_with(known, given)) fits.push_back(known);
  // INPUT reads another file.
  if (fits.size() != 1 || starts_with("input", given))
    throw unsupported("the parameter " + in_quotes(given) + " of " + in_quotes("*" + keyword), lines);
  return fits[0];
}

AbaqusType cell_type(Shape::Kind kind, const std::string &parts) {
  const NodeOrder order(Shape::of(kind), parts.empty() ? 1 : 2, parts);
  return {order.shape->dim, static_cast<int>(order.places.size()), order};
}

std::vector<AbaqusType> all_types() {
  const std::string prism = "01 12 20 34 45 53 03 14 25", hexahedron = "01 12 23 30 45 56 67 74 04 15 26 37";
  return {{1, 2, {}},
          {1, 3, {}},
          cell_type(Shape::triangle, ""),
          cell_type(Shape::triangle, "01 12 20"),
          cell_type(Shape::quadrilateral, ""),
          cell_type(Shape::quadrilateral, "01 12 23 30"),
          cell_type(Shape::quadrilateral, "01 12 23 30 0123"),
          cell_type(Shape::tetrahedron, ""),
          cell_type(Shape::tetrahedron, "01 12 20 03 13 23"),
          cell_type(Shape::prism, ""),
          cell_type(Shape::prism, prism),
          cell_type(Shape::hexahedron, ""),
          cell_type(Shape::hexahedron, hexahedron),
          cell_type(Shape::hexahedron, hexahedron + " v 0123 4567 0154 1265 2376 3047")};
}

}  // namespace

std::string abaqus_word(const std::string &text) { return replaced(folded(text), " ", ""); }
std::string abaqus_name(const std::string &text) { return trimmed(replaced(text, "\"", "")); }

AbaqusKeyword::AbaqusKeyword(const std::string &text, bool is_in_step, const TextLines &lines) {
  std::vector<std::string> parts(1);
  bool is_quoted = false;
  for (const char c : text.substr(1)) {
    is_quoted = is_quoted != (c == '"');
    if (c == ',' && !is_quoted)
      parts.emplace_back();
    else
      parts.back() += c;
  }
  name = abaqus_word(parts[0]);
  if (mesh_keywords().count(name) == 0) {
    if (leaves_the_mesh(name, is_in_step)) return;
    throw unsupported(in_quotes("*" + folded(parts[0])), lines);
  }
  for (auto part = parts.begin() + 1; part != parts.end(); ++part) {
    if (trimmed(*part).empty()) continue;
    const std::size_t equals = part->find('=');
    const std::string parameter = written_out(abaqus_word(part->substr(0, equals)), name, lines);
    if (!parameters.emplace(parameter, equals == std::string::npos ? "" : abaqus_name(part->substr(equals + 1))).second)
      throw lines.error("the parameter " + in_quotes(parameter) + " is given twice.");
  }
  const auto allow = [&](const std::string &parameter, const std::string &values) {
    if (has(parameter) && !is_among(parameters[parameter] = abaqus_word(parameters[parameter]), values))
      throw unsupported(in_quotes(parameter + "=" + parameters[parameter]), lines);
  };
  allow("system", "r");
  allow("combine", "union");
  if (name == "surface") allow("type", "element node");
}

/// The name tells the family and the number of nodes, as in CPS4R or C3D10.
const AbaqusType *AbaqusType::find(const std::string &name) {
  static const std::vector<AbaqusType> types = all_types();
  static const std::regex solid("(?:d|a|ec?|f)?c3d(\\d{1,2})[a-z]*"),
      flat("(?:cps|cpe|cpeg|cax|dcax|dc2d|ac2d|m3d|sfm3d|r3d|s|ds|stri)(\\d)[a-z0-9]*"),
      line("(?:t2d|t3d|r2d|dc1d)([23])[a-z]*"), beam("b[23]([12])[a-z]*");
  const std::string word = abaqus_word(name.substr(0, 20));
  std::smatch match;
  const bool is_beam = std::regex_match(word, match, beam);
  const int dim = is_beam || std::regex_match(word, match, line) ? 1
                  : std::regex_match(word, match, flat)          ? 2
                  : std::regex_match(word, match, solid)         ? 3
                                                                 : 0;
  for (const AbaqusType &type : types)
    if (type.dim == dim && type.n_nodes == std::stoi(match[1]) + (is_beam ? 1 : 0)) return &type;
  return nullptr;
}

const AbaqusType *AbaqusType::with_more_nodes() const {
  static const AbaqusType gmsh_prism = cell_type(Shape::prism, "01 02 03 12 14 25 34 35 45 0143 0253 1254");
  return dim == 3 && n_nodes == 6 ? &gmsh_prism : this;
}

}  // namespace crkfr
