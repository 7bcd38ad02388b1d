// The connections of a CGNS file. Only they join zones, since faces in one place may also be the sides of a thin wall.
#include "crkfr/mesh_files/cgns_zone.h"
#include "crkfr/support/text.h"

#include <algorithm>
#include <numeric>

namespace crkfr {
namespace {

using Vector = Vec<double, 3>;
using Items = std::vector<CgnsZone::Item>;

double distance(const Vector &a, const Vector &b) { return std::sqrt(dot(a - b, a - b)); }

/// The donor's vertices for a block's range. Its direction d runs along the donor's `Transform[d]`, from 1 and with a
/// sign.
Items donors_of_range(const CgnsNode &join, const CgnsZone &zone, const CgnsZone &donor) {
  const std::vector<long> transform =
      join.find("Transform") ? join.at("Transform").at_least(zone.index_dim) : std::vector{1L, 2L, 3L};
  const std::vector<CgnsZone::Index> own = zone.indices(join.at("PointRange"));
  const std::vector<CgnsZone::Index> theirs = donor.indices(join.at("PointRangeDonor"));
  if (own.empty() || own.size() != theirs.size()) throw join.error("has ranges of different sizes.");
  Items found;
  for (const CgnsZone::Index &index : own) {
    CgnsZone::Index image = theirs[0];
    for (int d = 0; d < zone.index_dim; ++d) {
      if (index[d] == own[0][d]) continue;
      if (transform[d] == 0 || std::abs(transform[d]) > donor.index_dim) throw join.error("has a faulty Transform.");
      image[std::abs(transform[d]) - 1] += (transform[d] > 0 ? 1 : -1) * (index[d] - own[0][d]);
    }
    found.push_back({donor.vertex(image, join)});
  }
  return found;
}

class Joiner {
 public:
  Joiner(std::vector<CgnsZone> &all, MeshFile &mesh_file) : zones(all), file(mesh_file), twins(file.nodes.size()) {
    std::iota(twins.begin(), twins.end(), 0);
  }

  void connect(CgnsZone &zone, const CgnsNode &join) {
    const bool by_ranges = join.label == "GridConnectivity1to1_t";
    const std::string type = by_ranges ? "Abutting1to1" : join.text_of("GridConnectivityType", "Overset");
    if (type != "Abutting1to1")
      throw join.error("is a connection of the type " + in_quotes(type) + ", but zones must meet face for face.");
    const CgnsZone &donor = donor_of(join);
    const std::string location = join.text_of("GridLocation", "Vertex");
    const Items own = zone.items(join.at(join.find("PointRange") ? "PointRange" : "PointList"), location);
    const Items theirs =
        by_ranges ? donors_of_range(join, zone, donor) : donor.items(join.at("PointListDonor"), location);
    if (own.size() != theirs.size()) throw join.error("has lists of different sizes.");
    if (own.empty()) return;
    const CgnsNode *property = join.find("GridConnectivityProperty");
    if (property && property->find("Periodic")) return add_periodic_side(zone, join, own, theirs);
    const double reach = tolerance(centres(own, join));
    for (std::size_t i = 0; i < own.size(); ++i)
      for (const int node : own[i]) merge(node, theirs[i], reach, join);
  }

  void renumber() {
    for (int &node : file.cell_nodes) node = first_twin(node);
    for (MeshFile::PeriodicNode &periodic : file.periodic_nodes) periodic.node = first_twin(periodic.node);
    for (MeshFile::NamedFace &face : file.named_faces) {
      for (int &node : face.corners) node = first_twin(node);
      std::sort(face.corners.begin(), face.corners.end());
    }
  }

 private:
  /// Its name may follow that of its base.
  const CgnsZone &donor_of(const CgnsNode &join) const {
    for (const CgnsZone &zone : zones)
      if (zone.node.name == join.text.substr(join.text.rfind('/') + 1)) return zone;
    throw join.error("leads to the zone " + in_quotes(join.text) + ", which is not in the file.");
  }

  std::vector<Coordinates> centres(const Items &items, const CgnsNode &join) const {
    std::vector<Coordinates> points;
    for (const CgnsZone::Item &item : items) {
      if (item.empty()) throw join.error("connects elements that are no faces.");
      Vector sum = Vector::zero();
      for (const int node : item) sum += Vector{file.nodes[node]};
      points.push_back((1. / static_cast<double>(item.size()) * sum).entries);
    }
    return points;
  }

  /// Coordinates may have single precision.
  static double tolerance(const std::vector<Coordinates> &points) {
    double largest = 0;
    for (const Coordinates &point : points)
      largest = std::max(largest, 1e-5 * distance(point, points[0]) + 1e-6 * distance(point, Vector::zero()));
    return largest;
  }

  int first_twin(int node) {
    while (node >= 0 && twins[node] != node) node = twins[node] = twins[twins[node]];
    return node;
  }

  void merge(int node, const CgnsZone::Item &candidates, double reach, const CgnsNode &join) {
    const auto gap = [&](int other) { return distance(file.nodes[node], file.nodes[other]); };
    const auto nearest =
        std::min_element(candidates.begin(), candidates.end(), [&](int a, int b) { return gap(a) < gap(b); });
    if (nearest == candidates.end() || gap(*nearest) > reach)
      throw join.error("joins the point " + to_text(file.nodes[node], file.dim) +
                       " to one that lies elsewhere, and is not marked as periodic.");
    const int own = first_twin(node), other = first_twin(*nearest);
    twins[std::max(own, other)] = std::min(own, other);
  }

  /// The motion comes from the points, since the file gives it in single precision, and in degrees or radians.
  void add_periodic_side(CgnsZone &zone, const CgnsNode &join, const Items &own, const Items &theirs) {
    const std::vector<Coordinates> copies = centres(own, join), originals = centres(theirs, join);
    const double reach = std::max(tolerance(copies), tolerance(originals));
    const auto fits = [&](const Motion &motion) { return motion.gap(originals, copies) <= reach; };
    // Patches of one side share their motion, as a mesh may have only so many.
    const auto known = std::find_if(file.motions.begin(), file.motions.end(), fits);
    const Motion motion = known != file.motions.end() ? *known : Motion::between(originals, copies, file.dim, reach);
    if (!fits(motion)) throw join.error("is periodic, but its sides are not shifted or turned copies of each other.");
    std::vector<int> nodes;
    for (const CgnsZone::Item &item : own) nodes.insert(nodes.end(), item.begin(), item.end());
    for (const int node : nodes) file.periodic_nodes.push_back({static_cast<int>(file.motions.size()), node});
    file.motions.push_back(motion);
    // Should a face find no partner, it must not pass for one without a name.
    zone.outline.value().name_by_nodes(nodes, join.name);
  }

  std::vector<CgnsZone> &zones;
  MeshFile &file;
  /// Leads from each node to an earlier one in the same place, or to itself.
  std::vector<int> twins;
};

}  // namespace

void join_zones(std::vector<CgnsZone> &zones, MeshFile &file) {
  Joiner joiner(zones, file);
  for (CgnsZone &zone : zones)
    for (const CgnsNode *joins : zone.node.all("ZoneGridConnectivity_t"))
      for (const char *label : {"GridConnectivity1to1_t", "GridConnectivity_t"})
        for (const CgnsNode *join : joins->all(label)) joiner.connect(zone, *join);
  joiner.renumber();
}

}  // namespace crkfr
