// The connections of a CGNS file.
#include "crkfr/mesh_files/cgns_zone.h"
#include "crkfr/mesh_files/periodic_sides.h"
#include "crkfr/support/text.h"

#include <algorithm>

namespace crkfr {
namespace {

using Items = std::vector<CgnsZone::Item>;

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

SideItems side_of(const CgnsZone &zone, const Items &items, const CgnsNode &join) {
  if (std::any_of(items.begin(), items.end(), [](const CgnsZone::Item &item) { return item.empty(); }))
    throw join.error("connects elements that are no faces.");
  return {items, zone.outline.value().cell_of(MeshFile::face_key(items[0]))};
}

/// None if it is that of an edge or a point.
std::vector<MeshFile::FaceKey> faces_of(const CgnsZone &zone, const SideItems &side) {
  std::vector<MeshFile::FaceKey> faces;
  if (side.items[0].size() > 1)
    for (const CgnsZone::Item &item : side.items) faces.push_back(MeshFile::face_key(item));
  else
    for (const Outline::Face &face : zone.outline.value().among(side.nodes())) faces.push_back(face.corners);
  return faces;
}

class Joiner {
 public:
  Joiner(std::vector<CgnsZone> &all, MeshFile &mesh_file) : zones(all), file(mesh_file), twins(file.nodes.size()) {}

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
    const SideItems side = side_of(zone, own, join);
    const CgnsNode *property = join.find("GridConnectivityProperty");
    if (property && property->find("Periodic"))
      return add_periodic_side(zone, join, side, side_of(donor, theirs, join));
    const double reach = reach_of_connection(file, side);
    for (std::size_t i = 0; i < own.size(); ++i)
      for (const int node : own[i]) merge(node, theirs[i], reach, join);
    const bool is_rectangle = zone.index_dim > 1 && join.find("PointRange");
    if (std::vector<MeshFile::FaceKey> faces = faces_of(zone, side); !faces.empty())
      seams.push_back({&zone, &donor, std::move(faces), location == "Vertex" && !is_rectangle});
  }

  void finish() {
    settle_contacts(zones, seams, twins, file);
    for (int &node : file.cell_nodes) node = twins.first(node);
    for (MeshFile::PeriodicNode &periodic : file.periodic_nodes) periodic.node = twins.first(periodic.node);
    for (MeshFile::NamedFace &face : file.named_faces) face.corners = twins.sorted(face.corners);
  }

 private:
  /// Its name may follow that of its base.
  const CgnsZone &donor_of(const CgnsNode &join) const {
    for (const CgnsZone &zone : zones)
      if (zone.node.name == join.text.substr(join.text.rfind('/') + 1)) return zone;
    throw join.error("leads to the zone " + in_quotes(join.text) + ", which is not in the file.");
  }

  void merge(int node, const CgnsZone::Item &candidates, double reach, const CgnsNode &join) {
    const auto gap = [&](int other) { return distance(file.nodes[node], file.nodes[other]); };
    const auto nearest =
        std::min_element(candidates.begin(), candidates.end(), [&](int a, int b) { return gap(a) < gap(b); });
    if (nearest == candidates.end() || gap(*nearest) > reach)
      throw join.error("joins the point " + to_text(file.nodes[node], file.dim) +
                       " to one that lies elsewhere, and is not marked as periodic.");
    twins.merge(node, *nearest);
    file.noise = std::max(file.noise, 2 * gap(*nearest));
  }

  void add_periodic_side(CgnsZone &zone, const CgnsNode &join, const SideItems &own, const SideItems &theirs) {
    const std::optional<Motion> motion = fit_motion(file, theirs, own);
    // An edge leaves the turn open, but cells meet across faces alone.
    if (!motion && faces_of(zone, own).empty()) return;
    if (!motion)
      throw join.error(
          "is periodic, but its sides are not shifted or turned copies of each other. If they are so in several "
          "ways, connect them by their vertices.");
    file.add_periodic_side(*motion, own.nodes());
    // Should a face find no partner, it must not pass for one without a name.
    zone.outline.value().name_by_nodes(own.nodes(), join.name);
  }

  std::vector<CgnsZone> &zones;
  MeshFile &file;
  Twins twins;
  std::vector<CgnsSeam> seams;
};

}  // namespace

void join_zones(std::vector<CgnsZone> &zones, MeshFile &file) {
  Joiner joiner(zones, file);
  for (CgnsZone &zone : zones)
    for (const CgnsNode *joins : zone.node.all("ZoneGridConnectivity_t"))
      for (const char *label : {"GridConnectivity1to1_t", "GridConnectivity_t"})
        for (const CgnsNode *join : joins->all(label)) joiner.connect(zone, *join);
  joiner.finish();
}

}  // namespace crkfr
