// CGNS files: which nodes count, and the way from their tree to a mesh.
#include "crkfr/mesh_files/cgns_zone.h"
#include "crkfr/mesh_files/formats.h"
#include "crkfr/support/text.h"

#include <algorithm>

namespace crkfr {
namespace {

/// Notes, units, and what concerns the flow or the way in which the mesh was made.
constexpr const char *unneeded_labels =
    "CGNSLibraryVersion_t Descriptor_t UserDefinedData_t Ordinal_t DataClass_t DimensionalUnits_t "
    "DimensionalExponents_t FlowSolution_t DiscreteData_t IntegralData_t ZoneSubRegion_t ReferenceState_t "
    "FlowEquationSet_t ConvergenceHistory_t SimulationType_t BaseIterativeData_t ZoneIterativeData_t "
    "Gravity_t RotatingCoordinates_t BCDataSet_t BCProperty_t FamilyBC_t GeometryReference_t ParticleZone_t";

/// Other bases may hold surfaces, for pictures.
const CgnsNode &base_of_mesh(const CgnsNode &root) {
  std::multimap<long, const CgnsNode *> by_dim;
  for (const CgnsNode *base : root.all("CGNSBase_t"))
    if (!base->all("Zone_t").empty()) by_dim.emplace(base->at_least(1)[0], base);
  if (by_dim.empty()) throw MeshFile::error_in(root.file, "there is no CGNS base with a zone.");
  const auto [dim, base] = *by_dim.rbegin();
  if (by_dim.count(dim) > 1) throw base->error("is one of several bases with cells. Export one alone.");
  if (dim != 2 && dim != 3) throw base->error("has cells that are neither 2D nor 3D.");
  return *base;
}

void read_axisymmetry(const CgnsNode &node, MeshFile &file) {
  const std::vector<double> &point = node.at("AxisymmetryReferencePoint").reals;
  const std::vector<double> &axis = node.at("AxisymmetryAxisVector").reals;
  if (file.dim != 2) throw node.error("turns a mesh that is 3D already. Export the mesh without it.");
  if (point.size() < 2 || axis.size() < 2 || !(std::abs(point[1]) <= file.noise) ||
      !(std::abs(axis[1]) < 1e-6 * std::abs(axis[0])))
    throw node.error(
        "turns the mesh about another line than the x axis. Export it with x along its axis, and y as the radius.");
  file.is_axisymmetric = true;
}

MeshFile read_copy(const Path &copy, const std::string &path) {
  const CgnsNode root = read_with_cgns_library(copy, path);
  const CgnsNode &base = base_of_mesh(root);
  MeshFile file;
  file.path = path;
  file.dim = static_cast<int>(base.integers[0]);
  std::vector<CgnsZone> zones;
  for (const CgnsNode *zone : base.all("Zone_t")) zones.emplace_back(*zone, file).name_boundaries(base);
  check_named_faces(file);
  join_zones(zones, file);
  for (const CgnsNode *node : base.all("Axisymmetry_t")) read_axisymmetry(*node, file);
  return file;
}

}  // namespace

std::vector<const CgnsNode *> CgnsNode::all(const std::string &wanted) const {
  std::vector<const CgnsNode *> found;
  for (const CgnsNode &child : children)
    if (child.label == wanted) found.push_back(&child);
  return found;
}

const CgnsNode *CgnsNode::find(const std::string &wanted) const {
  for (const CgnsNode &child : children)
    if (child.name == wanted) return &child;
  return nullptr;
}

const CgnsNode &CgnsNode::at(const std::string &wanted) const {
  if (const CgnsNode *child = find(wanted)) return *child;
  throw error("has no " + wanted + ".");
}

std::string CgnsNode::text_of(const std::string &child, const std::string &fallback) const {
  return find(child) ? at(child).text : fallback;
}

const std::vector<long> &CgnsNode::at_least(std::size_t count) const {
  if (integers.size() < count) throw error("has too few integers.");
  // Sums and products of a few then fit.
  if (std::any_of(integers.begin(), integers.end(), [](long i) { return i < -INT32_MAX || i > INT32_MAX; }))
    throw error("has an index beyond the limit of 2^31.");
  return integers;
}

bool is_needed(const CgnsNode &node, const CgnsNode &parent) {
  // The standard fixes these names, but only under such parents. Elsewhere they are the user's.
  if (parent.label == "Elements_t" && starts_with(node.name, "Parent")) return false;
  if (parent.label == "BC_t" && starts_with(node.name, "InwardNormal")) return false;
  if (parent.label == "GridConnectivity1to1_t" && node.name == "Transform") return true;
  if (is_among(node.label,
               "CGNSBase_t Zone_t ZoneType_t GridCoordinates_t DataArray_t DataConversion_t Rind_t Elements_t ZoneBC_t "
               "BC_t IndexRange_t IndexArray_t GridLocation_t Family_t FamilyName_t AdditionalFamilyName_t "
               "ZoneGridConnectivity_t GridConnectivity1to1_t GridConnectivity_t GridConnectivityType_t "
               "GridConnectivityProperty_t Periodic_t Axisymmetry_t"))
    return true;
  if (is_among(node.label, unneeded_labels)) return false;
  throw node.error("is a " + in_quotes(node.label) +
                   ", which is not supported, and may change the mesh or a boundary. Export the mesh without it.");
}

bool is_name_of_unneeded(const std::string &name) {
  const std::vector<std::string> starts =
      words_of(replaced(unneeded_labels, "_t", "") +
               " Solution GlobalConvergenceHistory ZoneConvergenceHistory ParentElements ParentData InwardNormal");
  return std::any_of(starts.begin(), starts.end(),
                     [&](const std::string &start) { return starts_with(folded(name), folded(start)); });
}

MeshFile read_cgns(const std::string &bytes, const std::string &path) {
  const Job job = [](const std::vector<std::string> &paths) { return read_copy(paths[0], paths[1]).to_bytes(); };
  return read_in_subprocess(job, bytes, path, "the CGNS library cannot read it. Export it again, without compression.");
}

}  // namespace crkfr
