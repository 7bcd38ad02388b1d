#include "crkfr/subgrid/sides.h"

#include "crkfr/subcells/projection.h"
#include "crkfr/sweep/turning.h"

namespace crkfr {
namespace {

/// Nothing runs out beyond a boundary.
constexpr double endless_stock = 1e20;

Turning turning_of(const Discretisation &space, const TraceLane &source, Turning::Sense sense) {
  Gather gather;
  gather.sources.fill(source);
  return {space, gather, sense};
}

void turn_states(const Turning &turning, Nodes values, int n, int count) {
  for (int first = 0; first < count * n; first += n) turning.turn(values.columns(first, n));
}

}  // namespace

SideLayout::SideLayout(const Discretisation &space)
    : n(space.n_variables),
      n_states(space.physics.has_product ? 5 : 4),
      n_stocks(space.physics.n_stocks),
      n_diffused(space.physics.n_diffused),
      site_width(n_diffused > 0 ? space.kernels.diffusion->site_width() : 0),
      n_chunks(SubcellGrid::of(space.element).n_face_chunks),
      width(n_states * n + 3 + n_stocks + (n_diffused > 0 ? 2 * n_diffused + 1 : 0) + site_width),
      result_width(2 * n) {}

Attachments::Attachments(const Discretisation &discretisation, TraceStore &trace_store)
    : layout(discretisation),
      space(discretisation),
      traces(trace_store),
      grid(SubcellGrid::of(space.element)),
      all(std::size_t{lanes} * traces.n_slots(), [this] {
        return Attachment{layout.new_side(), layout.new_result()};
      }) {
  traces.enclosures = this;
}

ConstNodes Attachments::reoriented(const TraceLane &source, ConstNodes values, Nodes room) const {
  if (source.orientation == 0 && source.turn == 0) return values;
  grid.from_neighbour[source.orientation](values, room);
  return room;
}

ConstNodes Attachments::side_from(const TraceLane &source, Nodes room) {
  const ConstNodes side = reoriented(source, (*this)[source].side, room);
  if (source.turn == 0) return side;
  const Turning turning = turning_of(space, source, Turning::forwards);
  turn_states(turning, room, layout.n, layout.n_states);
  for (const Nodes part : {layout(room).diffused, layout(room).diffusive_flux})
    turning.turn(part, space.physics.first_diffused);
  return side;
}

ConstNodes Attachments::result_from(const TraceLane &source, Nodes room) {
  return reoriented(source, (*this)[source].result, room);
}

void Attachments::turn_back(const TraceLane &source, Nodes result) const {
  if (source.turn != 0) turn_states(turning_of(space, source, Turning::backwards), result, layout.n, 2);
}

void Attachments::enclose(const Partner &partner, SimdArray &message) {
  for (const Gather &gather : partner.outgoing)
    for (const TraceLane &source : gather.sources)
      if (is_captured(source)) {
        const ConstNodes side = (*this)[source].side;
        message.insert(message.end(), side.data(), side.data() + side.size());
      }
}

void Attachments::take_out(const Partner &partner, const Simd *enclosed) {
  for (int i = 0; i < partner.n_incoming * lanes; ++i)
    if (const TraceLane source = {partner.first_incoming + i / lanes, static_cast<std::uint8_t>(i % lanes)};
        is_captured(source)) {
      const Nodes side = (*this)[source].side;
      std::copy_n(std::exchange(enclosed, enclosed + side.size()), side.size(), side.data());
    }
}

OtherSides::OtherSides(const Discretisation &discretisation)
    : space(discretisation),
      grid(SubcellGrid::of(space.element)),
      layout(space),
      flat(layout.new_side()),
      copied(flat),
      states(layout.n_chunks, layout.n) {}

void OtherSides::take_states(ConstNodes nodal, int l, Nodes w) {
  project_on_face(space, nodal, l, states);
  space.kernels.subgrid->to_sloped(states, w);
}

ConstNodes OtherSides::of_polynomial(ConstTrace trace, int l, const SubfaceNormals &normals, double area_ratio) {
  const auto side = layout(flat.view());
  take_states(trace.states(), l, side.outer);
  take_states(trace.averages(), l, side.centre);
  if (space.physics.has_product) copy(side.centre, side.inner);
  if (layout.n_stocks > 0) grid.face_means.to_subfaces(trace[space.kernels.faces->stocks], l, side.stocks);
  if (layout.n_diffused == 0) return flat;
  DiffusionKernels &diffusion = *space.kernels.diffusion;
  diffusion.variables(states, side.diffused);
  grid.face_means.to_subfaces(trace.fluxes(diffusion.columns), l, side.diffusive_flux);
  // The lift has a pole on an axis, and its inverse is the polynomial.
  std::array<Simd, power(max_degree + 1, 2)> inverses;
  for (int k = 0; k < trace.n_nodes(); ++k) inverses[k] = 1. / *diffusion.lifts(trace)[k];
  grid.face_means.to_subfaces({inverses.data(), trace.n_nodes(), 1}, l, side.lift);
  if (layout.site_width > 0) grid.face_spread.to_subfaces(diffusion.sites_in(trace), l, side.sites);
  for (int chunk = 0; chunk < layout.n_chunks; ++chunk) {
    const Simd area = *normals.areas()[chunk] / area_ratio;
    multiply(side.diffusive_flux.nodes(chunk, 1), 1. / area);
    *side.lift[chunk] = diffusion.penalty * area / *side.lift[chunk];
  }
  return flat;
}

ConstNodes OtherSides::of_states(ConstNodes u) {
  const auto side = layout(flat.view());
  space.kernels.subgrid->to_sloped(u, side.outer);
  copy(side.outer, side.centre);
  if (space.physics.has_product) copy(side.centre, side.inner);
  fill(side.stocks, Simd(endless_stock));
  return flat;
}

/// A flat last subcell would dam a film. The surface falls on as far as it falls with the bottom, and not in a lake.
ConstNodes OtherSides::running_off(ConstNodes own) {
  continuing(own);
  const auto side = layout(copied.view());
  for (int chunk = 0, surface = layout.n - 1; chunk < layout.n_chunks; ++chunk) {
    const Simd rise = side.rise[chunk][surface], fall = min(max(rise, rise - side.rise[chunk][0]), Simd(0.));
    side.outer[chunk][surface] += fall;
    side.centre[chunk][surface] += fall;
    side.rise[chunk][surface] = -fall;
  }
  return copied;
}

ConstNodes OtherSides::continuing(ConstNodes own, ConstNodes jump) {
  const auto side = layout(copied.view());
  copy(own, copied);
  multiply(side.slope, Simd(-1.));
  multiply(side.diffusive_flux, Simd(-1.));
  if (!jump.empty())
    for (const Nodes part : {side.outer, side.centre}) accumulate(part, Simd(1.), jump);
  return copied;
}

}  // namespace crkfr
