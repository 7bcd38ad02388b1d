#include "crkfr/mesh_files/cgns_zone.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

namespace crkfr {
namespace {

struct CgnsType {
  int dim, n_nodes;
  /// None for a point or a line.
  std::optional<NodeOrder> order;
};

/// By the standard's numbers. A type with fewer nodes than its order has leaves out the last ones.
std::map<long, CgnsType> all_cgns_types() {
  std::map<long, CgnsType> types = {
      {2, {0, 1, {}}}, {3, {1, 2, {}}}, {4, {1, 3, {}}}, {24, {1, 4, {}}}, {40, {1, 5, {}}}};
  const auto add = [&](Shape::Kind kind, const std::string &parts, const std::vector<std::array<int, 3>> &members) {
    for (const auto &[number, order, n_nodes] : members)
      types[number] = {Shape::of(kind).dim, n_nodes, NodeOrder(Shape::of(kind), order, parts)};
  };
  add(Shape::triangle, "01 12 20 012", {{5, 1, 3}, {6, 2, 6}, {25, 3, 9}, {26, 3, 10}, {41, 4, 12}, {42, 4, 15}});
  add(Shape::quadrilateral, "01 12 23 30 0123",
      {{7, 1, 4}, {8, 2, 8}, {9, 2, 9}, {27, 3, 12}, {28, 3, 16}, {43, 4, 16}, {44, 4, 25}});
  add(Shape::tetrahedron, "01 12 20 03 13 23 012 013 123 203 v",
      {{10, 1, 4}, {11, 2, 10}, {29, 3, 16}, {30, 3, 20}, {45, 4, 22}, {46, 4, 34}, {47, 4, 35}});
  add(Shape::prism, "01 12 20 03 14 25 34 45 53 012 0143 1254 2035 345 v",
      {{14, 1, 6},
       {15, 2, 15},
       {16, 2, 18},
       {34, 3, 24},
       {35, 3, 38},
       {36, 3, 40},
       {51, 4, 33},
       {52, 4, 66},
       {53, 4, 75}});
  add(Shape::hexahedron, "01 12 23 30 04 15 26 37 45 56 67 74 0123 0154 1265 2376 3047 4567 v",
      {{17, 1, 8},
       {18, 2, 20},
       {19, 2, 27},
       {37, 3, 32},
       {38, 3, 56},
       {39, 3, 64},
       {54, 4, 44},
       {55, 4, 98},
       {56, 4, 125}});
  return types;
}

constexpr long mixed = 20, ngon = 22, nface = 23;

const CgnsType &type_of(long number, const CgnsNode &section) {
  static const std::map<long, CgnsType> types = all_cgns_types();
  if (types.count(number) > 0) return types.at(number);
  if (number == ngon || number == nface)
    throw section.error("holds polyhedra, NGON_n or NFACE_n. Export the mesh with the standard's fixed element types.");
  throw section.error(fmt::format(
      "has elements of type {}, which are pyramids or unknown. Pyramids cannot be split into hexahedra.", number));
}

void refuse_rind(const CgnsNode &owner) {
  for (const CgnsNode *rind : owner.all("Rind_t"))
    for (const long layers : rind->integers)
      if (layers != 0) throw rind->error("adds layers of ghost cells. Export the mesh without them.");
}

/// The family comes first, since it joins the patches of several zones.
std::vector<std::string> names_of(const CgnsNode &condition, const CgnsNode &base) {
  std::vector<std::string> names;
  const auto add = [&](const std::string &path) {
    const std::string name = path.substr(starts_with(path, "/") ? path.rfind('/') + 1 : 0);
    const auto is_same = [&](const std::string &other) { return folded(other) == folded(name); };
    if (!name.empty() && std::none_of(names.begin(), names.end(), is_same)) names.push_back(name);
  };
  if (const CgnsNode *family = base.find(condition.text_of("FamilyName", "")); family && family->label == "Family_t")
    for (const CgnsNode *parent : family->all("FamilyName_t")) add(parent->text);
  for (const char *label : {"FamilyName_t", "AdditionalFamilyName_t"})
    for (const CgnsNode *family : condition.all(label)) add(family->text);
  add(condition.name);
  return names;
}

}  // namespace

CgnsZone::CgnsZone(const CgnsNode &zone, MeshFile &mesh_file)
    : node(zone), file(mesh_file), first_node(static_cast<int>(file.nodes.size())) {
  const std::string type = node.at("ZoneType").text;
  if (type != "Structured" && type != "Unstructured") throw node.error("is neither structured nor unstructured.");
  index_dim = type == "Structured" ? file.dim : 1;
  if (node.at_least(1).size() != 3U * index_dim) throw node.error("does not have the dimension of its base.");
  std::copy_n(node.integers.begin(), index_dim, size.begin());
  read_points();
  note_precision(file, first_node);
  const std::size_t first_cell = file.cells.size();
  if (index_dim > 1)
    read_block();
  else
    for (const CgnsNode *section : node.all("Elements_t")) read_section(*section);
  if (file.cells.size() == first_cell)
    throw node.error(fmt::format("has no cells of its base's dimension, {}.", file.dim));
  outline.emplace(file, first_cell);
}

void CgnsZone::read_points() {
  const CgnsNode &grid = node.at("GridCoordinates");
  refuse_rind(grid);
  const std::vector<std::string> axes = {"CoordinateX", "CoordinateY", "CoordinateZ"};
  for (const CgnsNode *array : grid.all("DataArray_t")) {
    const std::size_t d = std::find(axes.begin(), axes.end(), array->name) - axes.begin();
    if (d == axes.size()) throw array->error("is not a Cartesian coordinate. Export the mesh in x, y and z.");
    const double count = static_cast<double>(size[0]) * static_cast<double>(size[1]) * static_cast<double>(size[2]);
    if (*std::min_element(size.begin(), size.end()) < 1 || static_cast<double>(array->reals.size()) != count)
      throw array->error("does not have one number for each of its zone's vertices.");
    const CgnsNode *conversion = array->find("DataConversion");
    const std::vector<double> factors = conversion ? conversion->reals : std::vector{1., 0.};
    file.nodes.resize(first_node + array->reals.size());
    for (std::size_t i = 0; i < array->reals.size(); ++i) {
      const double x = file.nodes[first_node + i][d] = array->reals[i] * factors.at(0) + factors.at(1);
      if (!(std::abs(x) < max_coordinate)) throw array->error("has a coordinate that is not finite.");
    }
  }
  for (int d = 0; d < file.dim; ++d) grid.at(axes[d]);
}

int CgnsZone::vertex(const Index &index, const CgnsNode &user) const {
  long place = 0;
  for (int d = index_dim - 1; d >= 0; --d) {
    if (index[d] < 1 || index[d] > size[d])
      throw user.error(fmt::format("has the index {}, but its zone's vertices run from 1 to {}.", index[d], size[d]));
    place = place * size[d] + index[d] - 1;
  }
  return first_node + static_cast<int>(place);
}

void CgnsZone::read_block() {
  const NodeOrder order(*Shape::find(file.dim, 1 << file.dim));
  std::vector<int> corners(1 << file.dim);
  for (long k = 1; k < (file.dim == 3 ? size[2] : 2); ++k)
    for (long j = 1; j < size[1]; ++j)
      for (long i = 1; i < size[0]; ++i) {
        for (std::size_t c = 0; c < corners.size(); ++c) {
          const Shape::Index &step = order.shape->corners[c];
          corners[c] = vertex({i + step[0], j + step[1], k + step[2]}, node);
        }
        file.add_cell(static_cast<long>(file.cells.size()) + 1, order, corners);
      }
}

void CgnsZone::read_section(const CgnsNode &section) {
  refuse_rind(section);
  const long kind = section.at_least(1)[0];
  const std::vector<long> &range = section.at("ElementRange").at_least(2);
  if (kind != mixed) type_of(kind, section);
  const std::vector<long> &list = section.at("ElementConnectivity").at_least(0);
  element_ranges.emplace_back(range[0], range[1]);
  const Claim claim = has_conditions() ? Claim::last_resort : Claim::weak;
  std::size_t next = 0;
  const auto take = [&] {
    if (next == list.size()) throw section.error("has fewer nodes than its elements need.");
    return list[next++];
  };
  for (long number = range[0]; number <= range[1]; ++number) {
    const CgnsType &type = type_of(kind == mixed ? take() : kind, section);
    std::vector<int> nodes(type.n_nodes);
    for (int &one : nodes) one = vertex({take(), 1, 1}, section);
    if (type.dim > file.dim) throw section.error("has elements of a higher dimension than its base.");
    if (type.dim == file.dim) file.add_cell(number, type.order.value(), nodes);
    if (type.dim != file.dim - 1) continue;
    nodes.resize(type.order ? type.order->shape->n_corners() : 2);
    file.add_named_face(nodes, section.name, claim);
    if (!faces.emplace(number, nodes).second) throw section.error("repeats the numbers of other elements.");
  }
  if (next < list.size()) throw section.error("has more nodes than its elements need.");
}

std::vector<CgnsZone::Index> CgnsZone::indices(const CgnsNode &set) const {
  const bool is_range = set.label == "IndexRange_t";
  const std::vector<long> &numbers = set.at_least(is_range ? 2 * index_dim : 0);
  if (numbers.size() % index_dim != 0) throw set.error("does not have whole indices.");
  std::vector<Index> found(numbers.size() / index_dim, {1, 1, 1});
  for (std::size_t i = 0; i < numbers.size(); ++i) found[i / index_dim][i % index_dim] = numbers[i];
  if (!is_range) return found;

  const Index first = found[0], last = found[1];
  long limit = size[0];
  for (const auto &[begin, end] : element_ranges) limit = std::max(limit, end);
  found = {first};
  for (int d = 0; d < index_dim; ++d) {
    const std::size_t layer = found.size();
    if (std::abs(last[d] - first[d]) >= (index_dim > 1 ? size[d] : limit)) throw set.error("reaches beyond its zone.");
    for (std::size_t i = 0; i < layer * std::abs(last[d] - first[d]); ++i)
      found.emplace_back(Index(found[i]))[d] += last[d] > first[d] ? 1 : -1;
  }
  return found;
}

CgnsZone::Item CgnsZone::block_face(Index index, int direction, const CgnsNode &user) const {
  Item corners;
  for (int c = 0; c < 1 << (file.dim - 1); ++c) {
    Index corner = index;
    for (int d = 0; d < file.dim; ++d) corner[d] += corner_on_face(2 * direction, c) >> d & 1;
    corners.push_back(vertex(corner, user));
  }
  return corners;
}

int CgnsZone::direction_of_faces(const CgnsNode &set, const std::string &location) const {
  std::vector<int> directions;
  const std::vector<Index> all = indices(set);
  const bool is_vague = location == "FaceCenter" || (location == "EdgeCenter" && file.dim == 2);
  for (int d = 0; d < file.dim; ++d) {
    const auto is_outer = [&](const Index &index) { return index[d] == 1 || index[d] == size[d]; };
    if (is_vague ? std::all_of(all.begin(), all.end(), is_outer) : location == "IJK"[d] + std::string("FaceCenter"))
      directions.push_back(d);
  }
  if (directions.size() != 1)
    throw set.error("is at " + in_quotes(location) +
                    ", which does not tell the block's side. Give it by its vertices.");
  return directions[0];
}

std::vector<CgnsZone::Item> CgnsZone::items(const CgnsNode &set, const std::string &location) const {
  const int direction = location == "Vertex" || index_dim == 1 ? 0 : direction_of_faces(set, location);
  std::vector<Item> found;
  for (const Index &index : indices(set)) {
    const auto has_it = [&](const auto &range) { return range.first <= index[0] && index[0] <= range.second; };
    if (location == "Vertex")
      found.push_back({vertex(index, set)});
    else if (index_dim > 1)
      found.push_back(block_face(index, direction, set));
    else if (std::any_of(element_ranges.begin(), element_ranges.end(), has_it))
      found.push_back(faces.count(index[0]) > 0 ? faces.at(index[0]) : Item());
    else
      throw set.error(fmt::format("has element {}, which is not defined.", index[0]));
  }
  return found;
}

void CgnsZone::name_boundaries(const CgnsNode &base) {
  for (const CgnsNode *conditions : node.all("ZoneBC_t"))
    for (const CgnsNode *condition : conditions->all("BC_t")) {
      const CgnsNode *set = nullptr;
      for (const char *name : {"PointRange", "PointList", "ElementRange", "ElementList"})
        if (!set) set = condition->find(name);
      if (!set) throw condition->error("has no list or range of points.");
      const std::string location =
          starts_with(set->name, "Element") ? "FaceCenter" : condition->text_of("GridLocation", "Vertex");
      const std::vector<Item> members = items(*set, location);
      for (const std::string &name : names_of(*condition, base)) {
        std::vector<int> vertices;
        for (const Item &member : members) {
          if (member.size() == 1) vertices.push_back(member[0]);
          if (member.size() > 1) file.add_named_face(member, name);
        }
        // A block's range is a rectangle, which holds no face by chance.
        if (!vertices.empty())
          outline->name_by_nodes(vertices, name,
                                 index_dim > 1 && set->name == "PointRange" ? Claim::firm : Claim::weak);
      }
    }
}

}  // namespace crkfr
