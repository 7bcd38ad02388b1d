#include "crkfr/mesh_files/formats.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <unordered_map>

namespace crkfr {
namespace {

using Tags = std::vector<std::size_t>;

struct ElementType {
  explicit ElementType(int type) {
    gmsh::model::mesh::getElementProperties(type, name, dim, order, n_nodes, local, n_corners);
  }

  /// From Gmsh's coordinates of the nodes: on [0, 1] in a simplex, else on [−1, 1].
  NodeOrder node_order(const Shape &shape) const {
    NodeOrder result(shape, order);
    result.places.assign(n_nodes, 0);
    for (int i = 0; i < n_nodes * dim; ++i) {
      const bool in_simplex = !shape.is_tensor_product() && i % dim < shape.simplex_dim;
      const double x = in_simplex ? local[i] : (local[i] + 1) / 2;
      result.places[i / dim] += static_cast<int>(std::lround(x * order)) * power(order + 1, i % dim);
    }
    return result;
  }

  std::string name;
  int dim = 0, order = 0, n_nodes = 0, n_corners = 0;
  std::vector<double> local;
};

class Reader {
 public:
  explicit Reader(const GmshInput &given) : input(given) { file.path = input.path; }

  MeshFile read() {
    open(input.copy);
    read_nodes();
    read_cells();
    gmsh::vectorpair sides;
    gmsh::model::getEntities(sides, file.dim - 1);
    for (const auto &[dim, entity] : sides) {
      read_named_faces(entity);
      read_periodic_side(entity);
    }
    return std::move(file);
  }

 private:
  void open(const Path &copy) const {
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("Mesh.SwitchElementTags", input.groups_as_entities ? 1 : 0);
    gmsh::option::setNumber("Mesh.IgnorePeriodicity", 0);
    std::string complaint;
    try {
      gmsh::open(copy.string());
      gmsh::model::mesh::unpartition();
    } catch (...) {
      complaint = "it is not readable";
    }
    std::string last_error;
    gmsh::logger::getLastError(last_error);
    if (!last_error.empty()) complaint = replaced(last_error, copy.string(), file.path);
    if (!complaint.empty()) throw file.error("Gmsh finds damage: " + in_quotes(complaint) + ". Save it again in Gmsh.");
    // Asked about a prism of order 3 or more, Gmsh reports that it lacks a table, which we do not need.
    gmsh::option::setNumber("General.AbortOnError", 0);
  }

  void read_nodes() {
    Tags tags;
    std::vector<double> coordinates, unused;
    gmsh::model::mesh::getNodes(tags, coordinates, unused, -1, -1, false, false);
    for (std::size_t i = 0; i < tags.size(); ++i) {
      node_indices[tags[i]] = static_cast<int>(i);
      file.nodes.push_back({coordinates[3 * i], coordinates[3 * i + 1], coordinates[3 * i + 2]});
      for (const double x : file.nodes.back())
        if (!(std::abs(x) < max_coordinate))
          throw file.error(fmt::format("node {} has a coordinate that is not finite.", tags[i]));
    }
  }

  /// Calls `action(type, tag, nodes)` for the elements of an entity, or with −1 of all.
  template <class Action>
  static void for_each_element(int dim, int entity, const Action &action) {
    std::vector<int> types;
    std::vector<Tags> tags, nodes;
    gmsh::model::mesh::getElements(types, tags, nodes, dim, entity);
    for (std::size_t t = 0; t < types.size(); ++t) {
      const ElementType type(types[t]);
      for (std::size_t e = 0; e < tags[t].size(); ++e) action(type, tags[t][e], &nodes[t].at(e * type.n_nodes));
    }
  }

  std::vector<int> indices_of(const std::size_t *tags, int count) const {
    std::vector<int> indices(count);
    for (int &index : indices) index = node_indices.at(*tags++);
    return indices;
  }

  const Shape &checked_shape(const ElementType &type, std::size_t tag) const {
    const auto element = [&] {
      return fmt::format("element {} is a {}", tag, folded(type.name.substr(0, type.name.find(' '))));
    };
    const Shape *shape = Shape::find(type.dim, type.n_corners);
    if (!shape || starts_with(type.name, "Trihedron"))
      throw file.error(
          element() +
          ", which cannot be split into hexahedra. Mesh with tetrahedra and prisms, or with hexahedra alone.");
    if (type.order < 1) throw file.error(element() + " of order 0.");
    return *shape;
  }

  void read_cells() {
    for (file.dim = 3; file.dim >= 2; --file.dim) {
      // Format 2.2 repeats a cell for each group that it is in.
      std::set<Tags> seen;
      for_each_element(file.dim, -1, [&](const ElementType &type, std::size_t tag, const std::size_t *nodes) {
        const Shape &shape = checked_shape(type, tag);
        if (!seen.emplace(nodes, nodes + type.n_corners).second) return;
        file.add_cell(static_cast<long>(tag), type.node_order(shape), indices_of(nodes, type.n_nodes));
      });
      if (!file.cells.empty()) return;
    }
    throw file.error(
        "there are no cells. In Gmsh, put them in a 'Physical Surface' or 'Physical Volume', and mesh with -2 or -3.");
  }

  /// A group without a name goes by its number. Format 2.2 also writes 0 for no group at all.
  void read_named_faces(int entity) {
    std::vector<int> groups = {entity};
    if (!input.groups_as_entities) gmsh::model::getPhysicalGroupsForEntity(file.dim - 1, entity, groups);
    for (const int group : groups) {
      const auto named = input.names.find({file.dim - 1, std::abs(group)});
      const std::string name = named == input.names.end() ? std::to_string(std::abs(group)) : named->second;
      for_each_element(file.dim - 1, entity, [&](const ElementType &type, std::size_t, const std::size_t *nodes) {
        file.add_named_face(indices_of(nodes, type.n_corners), name, group == 0 ? Claim::weak : Claim::firm);
      });
    }
  }

  GmshLink link_of(int entity) const {
    if (const auto given = input.links.find({file.dim - 1, entity}); given != input.links.end()) return given->second;
    GmshLink link = {entity, {}, {}, {}};
    gmsh::model::mesh::getPeriodicNodes(file.dim - 1, entity, link.original, link.copies, link.originals, link.affine);
    return link;
  }

  Motion motion_of(int entity, const GmshLink &link) const {
    std::vector<Coordinates> copies(link.copies.size()), originals = copies;
    for (std::size_t i = 0; i < copies.size(); ++i) {
      copies[i] = file.nodes[node_indices.at(link.copies[i])];
      originals[i] = file.nodes[node_indices.at(link.originals[i])];
    }
    const double tolerance = copies.empty() ? 0 : 1e-6 * std::max(Motion().gap(originals, copies), 1e-300);
    Motion motion;
    if (link.affine.size() < 16) {
      for (int d = 0; d < 3; ++d) motion.shift[d] = copies[0][d] - originals[0][d];
      if (motion.gap(originals, copies) > tolerance) motion = Motion::between(originals, copies, file.dim, tolerance);
    } else {
      for (int i = 0; i < 12; ++i) (i % 4 == 3 ? motion.shift[i / 4] : motion.rotation[i / 4][i % 4]) = link.affine[i];
    }
    if (!is_rotation(motion.rotation, file.dim) || motion.gap(originals, copies) > tolerance)
      throw file.error(
          fmt::format("the periodic entity {} is not a shifted or turned copy of entity {}. In Gmsh, use 'Periodic' "
                      "with 'Translate' or 'Rotate'.",
                      entity, link.original));
    return motion;
  }

  void read_periodic_side(int entity) {
    GmshLink link = link_of(entity);
    if (link.original == entity || (link.copies.empty() && link.affine.size() < 16)) return;
    const Motion motion = motion_of(entity, link);
    for_each_element(file.dim - 1, entity, [&](const ElementType &type, std::size_t, const std::size_t *nodes) {
      link.copies.insert(link.copies.end(), nodes, nodes + type.n_corners);
    });
    file.add_periodic_side(motion, indices_of(link.copies.data(), static_cast<int>(link.copies.size())));
  }

  const GmshInput &input;
  MeshFile file;
  std::unordered_map<std::size_t, int> node_indices;
};

}  // namespace

MeshFile read_with_gmsh_library(const GmshInput &input) { return Reader(input).read(); }

}  // namespace crkfr
