#include "crkfr/batches/face_table.h"

#include <map>
#include <set>

namespace crkfr {
namespace {

using CellFace = std::pair<int, int>;
/// What a trace covers of its cell's step.
enum Part { whole, first_half, second_half };
using FacePart = std::tuple<Part, int, int>;

/// Item `index` of a list whose last batch is padded with its last item.
template <class T>
const T &padded(const std::vector<T> &items, int index) {
  return items[std::min<std::size_t>(index, items.size() - 1)];
}

TraceLane nth_lane(int first_trace, int index) {
  return {first_trace + index / lanes, static_cast<std::uint8_t>(index % lanes)};
}

struct JointKind {
  bool operator<(const JointKind &other) const {
    return std::tie(longer, step_level, n_subfaces) < std::tie(other.longer, other.step_level, other.n_subfaces);
  }

  MortarBatch::Side longer;
  int step_level, n_subfaces;
};

/// The faces whose flux a mortar computes: hanging ones, and those between two step levels. These are all that touch a
/// cell of this rank. Those with no longer side come first.
std::map<JointKind, std::vector<HangingFace>> find_joints(const Mesh &mesh) {
  const Connectivity &links = mesh.connectivity();
  std::map<JointKind, std::vector<HangingFace>> joints;
  const auto add = [&](const HangingFace &face, int n_subfaces) {
    const int coarse = mesh.step_level(face.coarse),
              fine = mesh.step_level(*std::max_element(face.fine.begin(), face.fine.end()));
    const auto longer = coarse == fine  ? MortarBatch::neither
                        : coarse > fine ? MortarBatch::coarse_side
                                        : MortarBatch::fine_side;
    joints[{longer, std::min(coarse, fine), n_subfaces}].push_back(face);
  };
  for (const HangingFace &face : links.hanging_faces) add(face, 1 << (mesh.coarse.dim - 1));

  for (int face = 0; face < links.n_faces && mesh.top_step_level() > 0; ++face)
    for (int cell = 0; cell < links.n_own; ++cell) {
      const Link &link = links.link(cell, face);
      if (link.kind != Link::conforming) continue;
      const int rise = mesh.step_level(link.index) - mesh.step_level(cell);
      if (rise > 0) {
        const int orientation = mesh.coarse.link(mesh.cell(link.index), link.face).orientation;
        add({link.index, link.face, {cell, -1, -1, -1}, face, orientation}, 1);
      }
      if (rise < 0 && link.index >= links.n_own)
        add({cell, face, {link.index, -1, -1, -1}, link.face, link.orientation}, 1);
    }
  return joints;
}

class Builder {
 public:
  Builder(const Mesh &cells, const Batches &cell_batches, FaceTable &result)
      : mesh(cells),
        links(mesh.connectivity()),
        batches(cell_batches),
        table(result),
        finished(static_cast<std::size_t>(links.n_own) * links.n_faces) {}

  void build() {
    table.n_traces = batches.size() * table.n_faces;
    table.faces.resize(table.n_traces);
    add_boundaries();
    const auto joints = find_joints(mesh);
    // The lasting traces come last, and the mortars need to know some of them.
    int next_passing = table.n_traces;
    for (const auto &[kind, faces] : joints)
      if (kind.longer == MortarBatch::neither)
        table.n_traces += batches_for(static_cast<int>(faces.size())) * (1 + kind.n_subfaces);
    table.first_lasting_trace = table.n_traces;
    if (table.n_step_levels > 1) add_halves();
    if (mpi::size() > 1) add_partners();
    for (const auto &[kind, faces] : joints)
      for (int first = 0; first < static_cast<int>(faces.size()); first += lanes)
        add_mortar(kind, faces, first, kind.longer == MortarBatch::neither ? next_passing : table.n_traces);
    for (int batch = 0; batch < batches.size(); ++batch)
      for (int face = 0; face < table.n_faces; ++face) fill_face(batch, face);
  }

 private:
  TraceLane trace_of(int cell, int face, Part part = whole) const {
    if (cell >= links.n_own) return of_ghosts.at({part, cell, face});
    const Batches::Place place = batches.place(cell);
    const int trace = table.trace_of(place.batch, face);
    return {part == whole ? trace : table.faces[trace].halves + part - first_half,
            static_cast<std::uint8_t>(place.lane)};
  }

  std::uint8_t turn_of(int cell, int face) const { return mesh.coarse.link(links.cells[cell], face).turn; }

  /// Face by face and in the order of the batches, so that whole batches tend to stay together.
  void add_boundaries() {
    std::map<std::pair<int, int>, std::vector<CellFace>> by_boundary_and_level;
    for (int face = 0; face < table.n_faces; ++face)
      for (int batch = 0; batch < batches.size(); ++batch)
        for (int l = 0; l < lanes && (l == 0 || batches.cell(batch, l) != batches.cell(batch, 0)); ++l)
          if (const Link &link = links.link(batches.cell(batch, l), face); link.kind == Link::boundary)
            by_boundary_and_level[{link.index, batches.step_level(batch)}].emplace_back(batches.cell(batch, l), face);
    for (const auto &[which, faces] : by_boundary_and_level)
      for (int done = 0; done < static_cast<int>(faces.size()); done += lanes) {
        BoundaryBatch &batch = table.boundaries.emplace_back();
        std::tie(batch.boundary, batch.step_level) = which;
        batch.n_faces = std::min(lanes, static_cast<int>(faces.size()) - done);
        batch.trace = table.n_traces++;
        for (int l = 0; l < lanes; ++l) {
          std::tie(batch.cells[l], batch.faces[l]) = padded(faces, done + l);
          batch.inside.sources[l] = trace_of(batch.cells[l], batch.faces[l]);
          if (l < batch.n_faces) finish(batch.cells[l], batch.faces[l], nth_lane(batch.trace, l));
        }
      }
  }

  void finish(int cell, int face, TraceLane source) {
    if (cell >= 0 && cell < links.n_own) finished[cell * links.n_faces + face] = source;
  }

  void add_halves() {
    for (int cell = 0; cell < links.n_own; ++cell)
      for (int face = 0; face < table.n_faces; ++face)
        links.for_each_neighbour(cell, face, [&](int neighbour, int) {
          int &halves = table.faces[table.trace_of(batches.place(cell).batch, face)].halves;
          if (halves >= 0 || mesh.step_level(neighbour) >= mesh.step_level(cell)) return;
          halves = table.n_traces;
          table.n_traces += 2;
        });
  }

  /// Both ranks list the faces between them in the order of the sender's cells.
  void add_partners() {
    struct Lists {
      std::set<FacePart> outgoing, incoming;
    };
    std::map<std::pair<int, int>, Lists> by_level_and_rank;
    const auto show = [&](int cell, int face, int viewer, std::set<FacePart> Lists::*list) {
      const int level = mesh.step_level(cell);
      std::set<FacePart> &parts = by_level_and_rank[{level, links.owner_of_ghost(std::max(cell, viewer))}].*list;
      if (level > mesh.step_level(viewer))
        parts.insert({{first_half, cell, face}, {second_half, cell, face}});
      else
        parts.emplace(whole, cell, face);
    };
    for (int cell = 0; cell < links.n_own; ++cell)
      for (int face = 0; face < table.n_faces; ++face)
        links.for_each_neighbour(cell, face, [&](int neighbour, int its_face) {
          if (neighbour < links.n_own) return;
          show(cell, face, neighbour, &Lists::outgoing);
          show(neighbour, its_face, cell, &Lists::incoming);
        });
    for (const auto &[which, lists] : by_level_and_rank)
      add_partner({which.first, which.second, {}}, {lists.outgoing.begin(), lists.outgoing.end()}, lists.incoming);
  }

  void add_partner(Partner partner, const std::vector<FacePart> &sent, const std::set<FacePart> &received) {
    partner.outgoing.resize(batches_for(static_cast<int>(sent.size())));
    for (int i = 0; i < static_cast<int>(partner.outgoing.size()) * lanes; ++i) {
      const auto [part, cell, face] = padded(sent, i);
      partner.outgoing[i / lanes].sources[i % lanes] = trace_of(cell, face, part);
    }
    partner.first_incoming = table.n_traces;
    int count = 0;
    for (const FacePart &face : received) of_ghosts[face] = nth_lane(partner.first_incoming, count++);
    partner.n_incoming = batches_for(count);
    table.n_traces += partner.n_incoming;
    table.partners.push_back(std::move(partner));
  }

  void add_mortar(const JointKind &kind, const std::vector<HangingFace> &faces, int first, int &next_trace) {
    MortarBatch mortar = {kind.step_level, kind.longer, kind.n_subfaces, {}, {}, {}, {}, {}, next_trace};
    next_trace += 1 + kind.n_subfaces;
    for (int l = 0; l < lanes; ++l) {
      const HangingFace &face = padded(faces, first + l);
      fill_lane(face, l, mortar);
      if (first + l >= static_cast<int>(faces.size())) continue;
      finish(face.coarse, face.coarse_face, nth_lane(mortar.first_trace, l));
      for (int s = 0; s < kind.n_subfaces; ++s)
        finish(face.fine[s], face.fine_face, nth_lane(mortar.first_trace + 1 + s, l));
    }
    table.mortars.push_back(mortar);
  }

  void fill_lane(const HangingFace &face, int l, MortarBatch &mortar) const {
    mortar.coarse_cells[l] = face.coarse;
    mortar.coarse_faces[l] = face.coarse_face;
    const bool coarse_is_longer = mortar.longer == MortarBatch::coarse_side,
               fine_is_longer = mortar.longer == MortarBatch::fine_side;
    mortar.coarse.sources[l] = trace_of(face.coarse, face.coarse_face, coarse_is_longer ? first_half : whole);
    if (coarse_is_longer) mortar.later[0].sources[l] = trace_of(face.coarse, face.coarse_face, second_half);
    for (int s = 0; s < mortar.n_subfaces; ++s) {
      const auto fine = [&](Part part) {
        // Where a fine cell is not at hand, nobody on this rank reads the result, so any trace will do.
        if (face.fine[s] < 0) return mortar.coarse.sources[l];
        TraceLane source = trace_of(face.fine[s], face.fine_face, part);
        source.orientation = face.orientation;
        source.turn = turn_of(face.coarse, face.coarse_face);
        return source;
      };
      mortar.fine[s].sources[l] = fine(fine_is_longer ? first_half : whole);
      if (fine_is_longer) mortar.later[s].sources[l] = fine(second_half);
    }
  }

  void fill_face(int batch, int number) {
    BatchFace &face = table.faces[table.trace_of(batch, number)];
    for (int l = 0; l < lanes; ++l) {
      const int cell = batches.cell(batch, l);
      const Link &link = links.link(cell, number);
      TraceLane &source = face.across.sources[l];
      const int rise = link.kind == Link::conforming ? mesh.step_level(link.index) - mesh.step_level(cell) : 0;
      if (link.kind == Link::conforming && rise == 0) {
        source = trace_of(link.index, link.face);
        source.orientation = link.orientation;
        source.turn = turn_of(cell, number);
      } else {
        source = finished[cell * links.n_faces + number];
        // A mortar's nodes are in the order of its coarse side.
        if (link.kind == Link::fine_side || rise > 0) source.orientation = link.orientation;
        face.finished |= 1 << l;
      }
    }
    face.aligned = face.across.is_aligned();
  }

  const Mesh &mesh;
  const Connectivity &links;
  const Batches &batches;
  FaceTable &table;
  /// By face of an own cell, the trace of its mortar or boundary.
  std::vector<TraceLane> finished;
  std::map<FacePart, TraceLane> of_ghosts;
};

}  // namespace

bool Gather::is_aligned() const {
  for (int l = 0; l < lanes; ++l)
    if (sources[l].trace != sources[0].trace || sources[l].lane != l || sources[l].orientation != 0) return false;
  return !turns();
}

FaceTable::FaceTable(const Mesh &mesh, const Batches &batches)
    : n_faces(2 * mesh.coarse.dim), n_step_levels(mesh.top_step_level() + 1) {
  Builder(mesh, batches, *this).build();
}

}  // namespace crkfr
