// Tells the far fields of a plane flow the vortex that the lift on its bodies implies (Kutta and Joukowski).
#include "crkfr/boundaries/far_field.h"
#include "crkfr/boundaries/wall.h"
#include "crkfr/gases/thermodynamics.h"
#include "crkfr/observers/observer.h"

namespace crkfr {
namespace {

/// The vortex follows the lift over thousands of steps in time, and each look needs all ranks.
constexpr long steps_between_lifts = 16;

/// Periodic sides that coincide are only the seam of a ring of cells.
bool is_cascade(const CoarseMesh &mesh) {
  const std::vector<Coordinates> points = {{0, 0, 0}, {mesh.scale, 0, 0}};
  return std::any_of(mesh.periods.begin(), mesh.periods.end(),
                     [&](const Motion &period) { return period.gap(points, points) > 1e-6 * mesh.scale; });
}

class Circulation final : public Observer {
 public:
  Circulation(Parameters &, Case &input) {
    Problem &problem = input.problem;
    if (problem.physics->n_directions != 2 || is_cascade(input.mesh)) return;
    for (int b = 0; b < static_cast<int>(problem.boundaries.size()); ++b) {
      if (auto *far_field = dynamic_cast<FarField *>(problem.boundaries[b].get())) far_fields.push_back(far_field);
      if (dynamic_cast<const Wall *>(problem.boundaries[b].get())) walls.push_back(b);
    }
    if (!far_fields.empty())
      problem.watched_boundaries.insert(problem.watched_boundaries.end(), walls.begin(), walls.end());
  }

  void remember(Memory &memory) override {
    if (far_fields.empty()) return;
    memory.keep("circulation", vortex.circulation);
    memory.keep("x", vortex.x);
    memory.keep("y", vortex.y);
    memory.keep("time", looked_at);
    show();
  }

  bool is_due(const Run &run) const override {
    if (far_fields.empty() || run.occasion.moment == Occasion::last) return false;
    if (run.occasion.moment == Occasion::first) return run.progress.steps == 0 && !run.input.start_from.path.empty();
    return run.seeks_steady_state() || run.progress.steps % steps_between_lifts == 0;
  }

  /// In time, a change of lift sheds the opposite vortex. The far field feels it only once that has been carried out.
  void look(Run &run) override {
    const Body body = measure_body(run);
    const Stream stream = measure_stream(run);
    const double speed = std::hypot(stream.u, stream.v);
    const bool has_vortex = body.is_closed && speed > 0 && speed * speed < stream.sound_squared;
    const double wanted = has_vortex
                              ? (stream.u * body.force_y - stream.v * body.force_x) / (stream.rho * speed * speed)
                              : 0,
                 elapsed = run.time() - std::exchange(looked_at, run.time());
    const double share =
        run.seeks_steady_state() || run.progress.steps == 0 ? 1 : -std::expm1(-elapsed * speed / stream.radius);
    vortex = {vortex.circulation + share * (wanted - vortex.circulation), body.x, body.y};
    show();
  }

 private:
  struct Body {
    /// If not, the walls are the sides of a duct or a plane of symmetry, in which a vortex has its opposite image.
    bool is_closed;
    double force_x, force_y, x, y;
  };
  struct Stream {
    double rho, u, v, sound_squared, radius;
  };

  Body measure_body(Run &run) const {
    std::vector<double> sums(7, 0.);
    for (const SurfaceNode &node : on_boundaries(run.solver.report(run.time()).surface, walls)) {
      const std::array values = {
          1., node.normal[0], node.normal[1], node.force[0], node.force[1], node.point[0], node.point[1]};
      for (std::size_t i = 0; i < values.size(); ++i) sums[i] += node.area * values[i];
    }
    sums = mpi::sum(sums);
    if (!(std::hypot(sums[1], sums[2]) < by_precision(1e-8, 1e-5) * sums[0])) return {};
    const Body body = {true, sums[3], sums[4], sums[5] / sums[0], sums[6] / sums[0]};
    return encloses_no_fluid(run, body) ? body : Body();
  }

  /// The normals of a duct's two sides cancel too, but point away from its middle.
  bool encloses_no_fluid(Run &run, const Body &body) const {
    double outwards = 0;
    for (const SurfaceNode &node : on_boundaries(run.solver.report(run.time()).surface, walls))
      outwards += node.area * ((node.point[0] - body.x) * node.normal[0] + (node.point[1] - body.y) * node.normal[1]);
    return mpi::sum(outwards) <= 1e-9 * run.input.mesh.scale * run.input.mesh.scale;
  }

  static Stream measure_stream(Run &run) {
    const Discretisation &space = run.space();
    NodeArray gas(space.element.n_face_nodes, space.n_variables);
    std::vector<double> sums(5, 0.);
    for (BoundaryPatch &patch : run.solver.stepper().sweep.patches) {
      if (!dynamic_cast<const FarField *>(&patch.condition)) continue;
      space.physics.to_primitive(patch.given(run.seeks_steady_state() ? 0 : run.time()), gas);
      for (int k = 0; k < patch.n_nodes; ++k) {
        const Simd *velocity = gas[k] + space.physics.variables.first_of(Field::velocity)->first;
        const std::array values = {space.physics.gas->density(gas[k]), velocity[0], velocity[1],
                                   space.physics.gas->thermal(gas[k]).sound_squared, Simd(1.)};
        for (int i = 0; i < 5; ++i) sums[i] += sum_of_lanes(patch.weights[k] * patch.normal_length(k) * values[i]);
      }
    }
    sums = mpi::sum(sums);
    const double length = sums[4];
    return {sums[0] / length, sums[1] / length, sums[2] / length, sums[3] / length, length / (2 * M_PI)};
  }

  void show() const {
    for (FarField *far_field : far_fields) far_field->vortex = vortex;
  }

  std::vector<FarField *> far_fields;
  std::vector<int> walls;
  FarField::Vortex vortex;
  double looked_at = 0;
};

// Before those that change the cells.
const ObserverRegistration<Circulation> registration("circulation", observer_rank::changing - 40);

}  // namespace
}  // namespace crkfr
