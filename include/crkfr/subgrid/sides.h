// What a cell shows its neighbour at the subfaces of one face. A captured cell's side is attached to its lane of the
// trace, and lives and travels as that does.
#pragma once

#include "crkfr/subcells/geometry.h"
#include "crkfr/subgrid/pool.h"
#include "crkfr/sweep/trace_store.h"

namespace crkfr {

/// The columns of a side, and of what a captured cell gets for it. All are as the side's own cell sees them, outwards.
class SideLayout {
 public:
  explicit SideLayout(const Discretisation &space);

  template <class Number>
  struct Parts {
    /// w in the outer subcell, at the step's start and half a step later, and the slope that it was moved with.
    NodeView<Number> outer, centre, slope;
    /// The outer w less that of the next subcell inside.
    NodeView<Number> rise;
    /// For a product, w at the outer subcell's own centre. The two above have moved to the face with the background.
    NodeView<Number> inner;
    /// The first is 0 for values that lie on the face itself.
    NodeView<Number> per_width, damping, steepness, stocks;
    /// Of diffusion: its variables on the face, its flux per area, β times the lift per area, and its sites.
    NodeView<Number> diffused, diffusive_flux, lift, sites;
  };
  template <class Number>
  Parts<Number> operator()(NodeView<Number> side) const {
    int first = 0;
    const auto next = [&](int count) { return side.columns((first += count) - count, count); };
    const int n_lifts = n_diffused > 0 ? 1 : 0;
    return {next(n),
            next(n),
            next(n),
            next(n),
            next((n_states - 4) * n),
            next(1),
            next(1),
            next(1),
            next(n_stocks),
            next(n_diffused),
            next(n_diffused),
            next(n_lifts),
            site_width > 0 ? next(site_width) : NodeView<Number>()};
  }

  /// The flux, and what the outer subcell's inner edge gains by the neighbour's values.
  template <class Number>
  std::array<NodeView<Number>, 2> result_parts(NodeView<Number> result) const {
    return {result.columns(0, n), result.columns(n, n)};
  }

  NodeArray new_side() const { return {n_chunks, width}; }
  NodeArray new_result() const { return {n_chunks, result_width}; }

  /// `n_states` counts the first parts, which have n columns each.
  int n, n_states, n_stocks, n_diffused;
  int site_width;
  int n_chunks, width, result_width;
};

struct Attachment {
  NodeArray side, result;
  /// Whether the neighbour has left the result.
  bool is_known = false;
};

class Attachments final : public Enclosures {
 public:
  Attachments(const Discretisation &discretisation, TraceStore &trace_store);

  /// Its room is made when it is first asked for.
  Attachment &operator[](const TraceLane &source) {
    return all[std::size_t{lanes} * traces.slot_of(source.trace) + source.lane];
  }
  /// For a trace that is about to be written anew.
  void clear(int trace) {
    for (int l = 0; l < lanes && !all.is_unused(); ++l) all.take_back(std::size_t{lanes} * traces.slot_of(trace) + l);
  }
  /// A side or a result in the reader's order and frame. It may lie in `room`.
  ConstNodes side_from(const TraceLane &source, Nodes room);
  ConstNodes result_from(const TraceLane &source, Nodes room);
  /// Into the frame of the cell that a `source` has been read from.
  void turn_back(const TraceLane &source, Nodes result) const;

  // The traces tell which of their lanes have a side.
  std::size_t most_per_trace() const override { return std::size_t{lanes} * layout.n_chunks * layout.width; }
  void enclose(const Partner &partner, SimdArray &message) override;
  void take_out(const Partner &partner, const Simd *enclosed) override;

  const SideLayout layout;

 private:
  ConstNodes reoriented(const TraceLane &source, ConstNodes values, Nodes room) const;
  bool is_captured(const TraceLane &source) const { return lane(traces[source.trace].blending(), source.lane) < 0; }

  const Discretisation &space;
  TraceStore &traces;
  const SubcellGrid &grid;
  /// By slot and lane.
  Pool<Attachment> all;
};

/// The sides that are no captured cell's.
class OtherSides {
 public:
  explicit OtherSides(const Discretisation &discretisation);

  /// A polynomial's, from a lane of its trace. Its columns are per an area that is `area_ratio` times smaller.
  ConstNodes of_polynomial(ConstTrace trace, int l, const SubfaceNormals &normals, double area_ratio = 1);
  /// Conserved states that hold on the face itself.
  ConstNodes of_states(ConstNodes u);
  /// What leaves a side's own edge as it is, and lets its own fluxes pass, unless w makes a jump.
  ConstNodes continuing(ConstNodes own, ConstNodes jump = {});
  /// The same for shallow water, whose last sloped variable is its surface.
  ConstNodes running_off(ConstNodes own);

 private:
  void take_states(ConstNodes nodal, int l, Nodes w);

  const Discretisation &space;
  const SubcellGrid &grid;
  SideLayout layout;
  NodeArray flat, copied, states;
};

}  // namespace crkfr
