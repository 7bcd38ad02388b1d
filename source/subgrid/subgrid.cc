#include "crkfr/subgrid/subgrid.h"

#include "crkfr/chemistry/reactions.h"
#include "crkfr/subgrid/cell_step.h"
#include "crkfr/subgrid/judge.h"
#include "crkfr/subgrid/subcell_boundaries.h"
#include "crkfr/subgrid/subcell_mortars.h"

namespace crkfr {
namespace {

TraceLane lane_of(int trace, int l) { return {trace, static_cast<std::uint8_t>(l)}; }

class Subgrid final : public Capturing {
 public:
  explicit Subgrid(Sweep &given)
      : sweep(given),
        space(sweep.space),
        schedule(sweep.schedule),
        traces(sweep.traces),
        attachments(space, traces),
        background(space, SubcellSources::needs_centres(sweep.terms)),
        step(sweep.terms, background),
        judging(space, background, step.diffusion ? &*step.diffusion : nullptr),
        projection(space),
        other_sides(space),
        meeting(space),
        mortars(space, attachments),
        boundaries(space, attachments),
        in_step(space.batches.size(), 0),
        warned(in_step),
        works(std::size_t{lanes} * schedule.n_batch_slots, [this] { return CellInStep(space); }),
        side_room(attachments.layout.new_side()) {}

  void begin_tasks(const Stages &sweep_stages, const Solution &solution) override {
    stages = sweep_stages;
    from = &solution;
  }

  void show(int batch, const Traces &shown, bool is_halved) override {
    warned[batch] = in_step[batch] = 0;
    for (int face = 0; face < space.element.n_faces; ++face) attachments.clear(space.faces.trace_of(batch, face));
    if (!any(shown[0].blending() != Simd(0.))) return;
    in_step[batch] = bits_of((shown[0].blending() != Simd(0.)) & (space.batches.presence(batch) > Simd(0.)));
    for (int face = 0; face < space.element.n_faces; ++face) shown[face].blending() = Simd(0.);
    for_each_bit(from->captured.in(batch), [&](int l) {
      fetch_now(from->captured[{batch, l}].u[0], from->captured[{batch, l}].u.view().size());
    });
    const ConstNodes eddy_viscosities = space.problem.eddy_model ? space.kernels.diffusion->eddy_viscosities(
                                                                       from->u[batch], space.batches.metric(batch))
                                                                 : ConstNodes();
    for_each_bit(in_step[batch], [&](int l) {
      CellInStep &work = work_of({batch, l});
      work.profile.cell = from->captured.has({batch, l}) ? &from->captured[{batch, l}] : &capture_troubled({batch, l});
      if (sweep.splitting && from->captured.has({batch, l})) react_before_step(work);
      step.begin(work, stages, eddy_viscosities);
      for (int face = 0; face < space.element.n_faces; ++face) show_face(work.profile, face, shown[face], is_halved);
    });
  }

  void join(const Joint &joint) override {
    const Simd &coarse = joint.sides.coarse.blending(), &fine = joint.sides.fine.blending();
    for_each_bit(bits_of(min(coarse, fine) < Simd(0.)), [&](int l) {
      mortars.join(joint, l, stages.dt);
      // A fine side finds its warning in the finished trace.
      if (const int cell = joint.mortar.coarse_cells[l];
          cell < space.mesh.n_own_cells() && lane(fine, l) == shows_coming_jump)
        warned[space.batches.place(cell).batch] |= 1U << space.batches.place(cell).lane;
    });
  }

  void enter(const BoundaryPatch &patch, Trace inside) override {
    for_each_captured(patch, inside,
                      [&](int l, const SubfaceNormals &normals) { boundaries.enter(patch, l, normals, inside); });
  }

  void leave(const BoundaryFlow &flow, ConstTrace outside, ConstNodes plain_fluxes, ConstNodes diffusive_fluxes,
             Nodes fluxes) override {
    for_each_captured(flow.patch, flow.inside, [&](int l, const SubfaceNormals &normals) {
      boundaries.leave(flow, l, normals, outside, plain_fluxes, diffusive_fluxes, fluxes);
    });
  }

  void couple(int batch, int face, FacePair &pair, Trace room) override {
    const BatchFace &entry = space.faces.face(batch, face);
    const unsigned present = bits_of(space.batches.presence(batch) > Simd(0.)), own = in_step[batch],
                   other = bits_of(pair.other.blending() < Simd(0.)) & present;
    warned[batch] |= bits_of(pair.other.blending() == Simd(shows_coming_jump)) & present;
    if (!entry.aligned && (own & ~other & ~entry.finished) != 0) traces.gather_states(entry.across, room);
    const unsigned nodal = (projection.keeps_spin() ? own | other : other & ~own) & ~entry.finished;
    if (entry.aligned && nodal != 0) std::copy_n(pair.other.data(), space.layout.first_state, room.data());
    for_each_bit(own | nodal, [&](int l) {
      if ((own >> l & 1) != 0)
        find_result({batch, l}, face, pair.other);
      else
        meet_from_polynomial({batch, l}, face, pair.own);
      if ((nodal >> l & 1) != 0) meeting.leave_for_polynomial(Meeting::own, 1, pair.own, nodal_fluxes(room), l);
    });
    if (nodal == 0) return;
    pair.other = room;
    pair.finished = pair.finished | mask_of(nodal);
    pair.any_finished = true;
    pair.known_flux = {};
  }

  bool advance(int batch, Solution &to) override {
    for_each_bit(to.captured.in(batch) & ~in_step[batch], [&](int l) { to.captured.remove({batch, l}); });
    bool is_followed = true;
    for_each_bit(in_step[batch], [&](int l) { is_followed = advance_cell({batch, l}, to) && is_followed; });
    fill_up(space.batches, batch, to.u[batch]);
    return is_followed;
  }

  bool watches(int batch, const CapturedCells &cells) const override { return (cells.in(batch) | warned[batch]) != 0; }

  void judge(int batch, ConstNodes u, const Roughness &roughness, bool switches, CapturedCells &cells,
             CellSpeeds &speeds) override {
    if (!watches(batch, cells) && !any(roughness.excess > Simd(capturing_excess))) return;
    if (switches)
      judging.switch_cells(batch, u, roughness, std::exchange(warned[batch], 0), cells);
    else
      for_each_bit(cells.in(batch), [&](int l) { judging.measure(cells[{batch, l}]); });
    judging.raise_speeds(batch, roughness, cells, speeds);
  }

 private:
  std::size_t number_of(Batches::Place place) const {
    return std::size_t{lanes} * schedule.batch_slots[place.batch] + place.lane;
  }
  CellInStep &work_of(Batches::Place place) { return works[number_of(place)]; }

  const CapturedCell &capture_troubled(Batches::Place place) {
    CapturedCell &cell = work_of(place).troubled = projection.new_cell(place);
    projection.project(sweep.start_of(*from)[place.batch], cell);
    background.furnish(cell);
    return cell;
  }

  /// At a shock the scheme is of first order anyway, so there all reactions wait until after the step.
  void react_before_step(CellInStep &work) {
    if (!any(space.physics.reactions->may_react(work.profile.cell->u, stages.dt)) || step.has_shock(work.profile))
      return;
    work.profile.cell = &(work.troubled = *work.profile.cell);
    if (!sweep.splitting->in_subcells(stages.dt / 2, work.profile.reacting, work.troubled)) sweep.converged = false;
  }

  void show_face(const Profile &profile, int face, Trace trace, bool is_halved) {
    const auto [batch, l] = profile.cell->place;
    Attachment &own = attachments[lane_of(space.faces.trace_of(batch, face), l)];
    step.show(profile, face, own.side);
    own.is_known = false;
    lane(trace.blending(), l) = Judge::warns(profile.cell->measures, face) ? shows_coming_jump : shows_subcells;
    if (const int halves = space.faces.face(batch, face).halves; halves >= 0)
      mortars.split_in_time(own.side, lane_of(halves, l), is_halved);
  }

  template <class Action>
  void for_each_captured(const BoundaryPatch &patch, ConstTrace inside, const Action &action) {
    for (int l = 0; l < patch.faces.n_faces; ++l)
      if (lane(inside.blending(), l) < 0)
        action(l, work_of(space.batches.place(patch.faces.cells[l])).profile.geometry().faces[patch.faces.faces[l]]);
  }

  /// Of a captured cell's face.
  void find_result(Batches::Place place, int face, ConstTrace other) {
    const BatchFace &entry = space.faces.face(place.batch, face);
    const TraceLane &source = entry.across.sources[place.lane];
    Attachment &own = attachments[lane_of(space.faces.trace_of(place.batch, face), place.lane)];
    if (std::exchange(own.is_known, true)) return;
    if ((entry.finished >> place.lane & 1) != 0) return copy(attachments.result_from(source, own.result), own.result);
    const SubfaceNormals &normals = work_of(place).profile.geometry().faces[face];
    const bool is_captured = lane(other.blending(), place.lane) < 0;
    meeting.hold(
        own.side,
        is_captured ? attachments.side_from(source, side_room) : other_sides.of_polynomial(other, place.lane, normals),
        face, normals, stages.dt);
    meeting.leave_for_subcells(Meeting::own, 1, own.result);
    if (is_captured) pass_on(source);
  }

  /// Spares a captured neighbour the same meeting.
  void pass_on(const TraceLane &source) {
    if (projection.keeps_spin() || source.orientation != 0 || source.turn != 0 ||
        source.trace >= static_cast<int>(space.faces.faces.size()))
      return;
    if (Attachment &other = attachments[source]; !std::exchange(other.is_known, true))
      meeting.leave_for_subcells(Meeting::other, 1, other.result);
  }

  void meet_from_polynomial(Batches::Place place, int face, ConstTrace own) {
    const TraceLane &source = space.faces.face(place.batch, face).across.sources[place.lane];
    own_normals.set_outwards(space, place, face);
    meeting.hold(other_sides.of_polynomial(own, place.lane, own_normals), attachments.side_from(source, side_room),
                 face, own_normals, stages.dt);
    pass_on(source);
  }

  NodalFluxes nodal_fluxes(Trace finished) const {
    const DiffusionKernels *diffusion = space.kernels.diffusion.get();
    if (!diffusion) return {finished.fluxes(), {}, {}};
    return {finished.fluxes(), finished.half_jumps(diffusion->columns), finished.fluxes(diffusion->columns)};
  }

  bool advance_cell(Batches::Place place, Solution &to) {
    const CellInStep &work = work_of(place);
    const CapturedCell &start = *work.profile.cell;
    CapturedCell &cell = to.captured.add(place);
    if (cell.geometry != start.geometry || cell.setting != start.setting) cell = start;
    cell.measures = start.measures;
    fetch_now(cell.u[0], cell.u.view().size());
    FaceResults results;
    for (int face = 0; face < space.element.n_faces; ++face)
      results[face] = attachments[lane_of(space.faces.trace_of(place.batch, face), place.lane)].result;
    bool is_followed = step.finish(work, results, stages, cell.u), is_sound = limit(cell, start);
    if (is_sound && sweep.splitting && any(space.physics.reactions->may_react(cell.u, stages.dt))) {
      const double time_left = &start == &work.troubled ? stages.dt / 2 : stages.dt;
      is_followed = sweep.splitting->in_subcells(time_left, work.profile.reacting, cell) && is_followed;
      is_sound = judging.measure(cell).admissible;
    }
    projection.cast_shadow(cell, Judge::is_smooth(cell.measures), to.u[place.batch]);
    // The shadow's spin has turned them.
    if (is_sound && projection.keeps_spin()) judging.measure(cell);
    if (!is_sound) projection.show_defect(cell, to.u[place.batch]);
    works.take_back(number_of(place));
    return is_followed;
  }

  /// A subcell beyond a real gas's equation of state must end the run, and not be averaged away.
  bool is_in_range(const CapturedCell &cell) const {
    const auto &holds = space.physics.real_gas.is_in_range;
    for (int chunk = 0; holds && chunk < cell.u.view().n_nodes(); ++chunk)
      if (!all(holds(cell.u[chunk]))) return false;
    return true;
  }

  /// Returns whether the subcells are then admissible.
  bool limit(CapturedCell &cell, const CapturedCell &start) {
    const SubcellSurvey found = judging.measure(cell);
    if (found.admissible && found.is_within_bounds) return true;
    if (!found.admissible &&
        (!space.settings.positivity || !is_in_range(cell) || !projection.keep_positive(cell, start.u)))
      return false;
    if (space.physics.n_stocks > 0) projection.confine(cell);
    space.physics.settle(cell.u);
    return judging.measure(cell).admissible;
  }

  Sweep &sweep;
  const Discretisation &space;
  const Schedule &schedule;
  TraceStore &traces;
  Attachments attachments;
  Background background;
  CellStep step;
  Judge judging;
  SubcellProjection projection;
  OtherSides other_sides;
  Meeting meeting;
  SubcellMortars mortars;
  SubcellBoundaries boundaries;

  Stages stages = {};
  const Solution *from = nullptr;
  /// By batch, a bit for each cell that is captured in its present step, and for each that a neighbour has warned.
  std::vector<unsigned> in_step, warned;
  /// By the batch's slot, and by lane.
  Pool<CellInStep> works;
  SubfaceNormals own_normals;
  NodeArray side_room;
};

}  // namespace

std::unique_ptr<Capturing> make_subgrid(Sweep &sweep) { return std::make_unique<Subgrid>(sweep); }

}  // namespace crkfr
