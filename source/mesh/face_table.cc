#include "crkfr/mesh/face_table.h"

#include <set>

namespace crkfr {
namespace {

using CellFace = std::pair<int, int>;

/// Item `index` of a list whose last batch is padded with its last item.
template <class T>
const T &padded(const std::vector<T> &items, int index) {
  return items[std::min<std::size_t>(index, items.size() - 1)];
}

TraceLane nth_lane(int first_trace, int index) {
  return {first_trace + index / lanes, static_cast<std::uint8_t>(index % lanes)};
}

class Builder {
 public:
  Builder(const Mesh &mesh, const Batches &cell_batches, FaceTable &result)
      : coarse(mesh.coarse), links(mesh.connectivity()), batches(cell_batches), table(result) {}

  void build() {
    first_mortar_trace = batches.size() * table.n_faces;
    const int n_mortars = batches_for(static_cast<int>(links.hanging_faces.size()));
    table.n_traces = first_mortar_trace + n_mortars * (1 + table.n_subfaces);
    add_boundaries();
    table.first_lasting_trace = table.n_traces;
    if (mpi::size() > 1) add_partners();
    for (int mortar = 0; mortar < n_mortars; ++mortar) add_mortar(mortar);
    table.faces.resize(first_mortar_trace);
    for (int batch = 0; batch < batches.size(); ++batch)
      for (int face = 0; face < table.n_faces; ++face) fill_face(batch, face);
  }

 private:
  TraceLane trace_of(int cell, int face, int orientation = 0) const {
    TraceLane source;
    if (cell < links.n_own) {
      const Batches::Place place = batches.place(cell);
      source = {table.trace_of(place.batch, face), static_cast<std::uint8_t>(place.lane)};
    } else {
      source = added.at({cell, face});
    }
    source.orientation = orientation;
    return source;
  }

  std::uint8_t turn_of(int cell, int face) const { return coarse.link(links.cells[cell], face).turn; }

  /// Gives each of the faces a lane of new traces, and returns the first of those.
  int add_traces(const std::vector<CellFace> &faces) {
    const int first = table.n_traces, count = static_cast<int>(faces.size());
    for (int i = 0; i < count; ++i) added[faces[i]] = nth_lane(first, i);
    table.n_traces += batches_for(count);
    return first;
  }

  /// Face by face and in the order of the batches, so that whole batches tend to stay together.
  void add_boundaries() {
    std::map<int, std::vector<CellFace>> by_boundary;
    for (int face = 0; face < table.n_faces; ++face)
      for (int batch = 0; batch < batches.size(); ++batch)
        for (int l = 0; l < lanes && (l == 0 || batches.cell(batch, l) != batches.cell(batch, 0)); ++l)
          if (const Link &link = links.link(batches.cell(batch, l), face); link.kind == Link::boundary)
            by_boundary[link.index].emplace_back(batches.cell(batch, l), face);
    for (const auto &[boundary, faces] : by_boundary) {
      const int first = add_traces(faces);
      for (int trace = first; trace < table.n_traces; ++trace) {
        BoundaryBatch &batch = table.boundaries.emplace_back();
        const int done = (trace - first) * lanes;
        batch.boundary = boundary;
        batch.n_faces = std::min(lanes, static_cast<int>(faces.size()) - done);
        batch.trace = trace;
        for (int l = 0; l < lanes; ++l) {
          std::tie(batch.cells[l], batch.faces[l]) = padded(faces, done + l);
          batch.inside.sources[l] = trace_of(batch.cells[l], batch.faces[l]);
        }
      }
    }
  }

  /// Both ranks list the faces between them in the order of the sender's cells.
  void add_partners() {
    std::map<int, std::set<CellFace>> outgoing, incoming;
    for (int cell = 0; cell < links.n_own; ++cell)
      for (int face = 0; face < table.n_faces; ++face)
        links.for_each_neighbour(cell, face, [&](int neighbour, int its_face) {
          if (neighbour < links.n_own) return;
          outgoing[links.owner_of_ghost(neighbour)].emplace(cell, face);
          incoming[links.owner_of_ghost(neighbour)].emplace(neighbour, its_face);
        });
    for (const auto &[rank, received] : incoming) {
      const std::vector<CellFace> sent(outgoing[rank].begin(), outgoing[rank].end());
      Partner partner = {rank, std::vector<Gather>(batches_for(static_cast<int>(sent.size())))};
      for (int i = 0; i < static_cast<int>(partner.outgoing.size()) * lanes; ++i)
        partner.outgoing[i / lanes].sources[i % lanes] = trace_of(padded(sent, i).first, padded(sent, i).second);
      partner.first_incoming = add_traces({received.begin(), received.end()});
      partner.n_incoming = table.n_traces - partner.first_incoming;
      table.partners.push_back(std::move(partner));
    }
  }

  void add_mortar(int number) {
    MortarBatch mortar = {{}, {}, {}, mortar_trace(number * lanes, 0).trace};
    for (int l = 0; l < lanes; ++l) {
      mortar.faces[l] = std::min(number * lanes + l, static_cast<int>(links.hanging_faces.size()) - 1);
      const HangingFace &face = links.hanging_faces[mortar.faces[l]];
      mortar.coarse.sources[l] = trace_of(face.coarse, face.coarse_face);
      // Where a fine cell is not at hand, nobody on this rank reads the result, so any trace will do.
      for (int s = 0; s < table.n_subfaces; ++s)
        mortar.fine[s].sources[l] =
            face.fine[s] < 0 ? mortar.coarse.sources[l] : trace_of(face.fine[s], face.fine_face, face.orientation);
      for (int s = 0; s < table.n_subfaces; ++s)
        mortar.fine[s].sources[l].turn = turn_of(face.coarse, face.coarse_face);
    }
    table.mortars.push_back(mortar);
  }

  TraceLane mortar_trace(int hanging_face, int side, int orientation = 0) const {
    return {first_mortar_trace + hanging_face / lanes * (1 + table.n_subfaces) + side,
            static_cast<std::uint8_t>(hanging_face % lanes), static_cast<std::uint8_t>(orientation)};
  }

  void fill_face(int batch, int number) {
    BatchFace &face = table.faces[table.trace_of(batch, number)];
    for (int l = 0; l < lanes; ++l) {
      const int cell = batches.cell(batch, l);
      const Link &link = links.link(cell, number);
      TraceLane &source = face.across.sources[l];
      if (link.kind == Link::conforming) {
        source = trace_of(link.index, link.face, link.orientation);
        source.turn = turn_of(cell, number);
      } else if (link.kind != Link::boundary) {
        source = link.kind == Link::coarse_side ? mortar_trace(link.index, 0)
                                                : mortar_trace(link.index, 1 + link.subface, link.orientation);
      } else {
        source = added.at({cell, number});
      }
      if (link.kind != Link::conforming) face.finished |= 1 << l;
    }
    face.aligned = face.across.is_aligned();
  }

  const CoarseMesh &coarse;
  const Connectivity &links;
  const Batches &batches;
  FaceTable &table;
  int first_mortar_trace = 0;
  /// By ghost face, its trace; by own face on a boundary, the boundary's.
  std::map<CellFace, TraceLane> added;
};

}  // namespace

bool Gather::is_aligned() const {
  for (int l = 0; l < lanes; ++l)
    if (sources[l].trace != sources[0].trace || sources[l].lane != l || sources[l].orientation != 0) return false;
  return !turns();
}

FaceTable::FaceTable(const Mesh &mesh, const Batches &batches)
    : n_faces(2 * mesh.coarse.dim), n_subfaces(1 << (mesh.coarse.dim - 1)) {
  Builder(mesh, batches, *this).build();
}

}  // namespace crkfr
