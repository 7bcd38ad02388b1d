// Keeps the recent velocity for the outlets that let sound out. It moves with the cells, and checkpoints hold it.
#include "crkfr/boundaries/recent_velocity.h"
#include "crkfr/boundaries/condition.h"
#include "crkfr/gases/thermodynamics.h"
#include "crkfr/observers/observer.h"

namespace crkfr {
namespace {

class RecentVelocities final : public Observer {
 public:
  RecentVelocities(Parameters &, Case &input) {
    for (int b = 0; b < static_cast<int>(input.problem.boundaries.size()); ++b) {
      auto *recent = dynamic_cast<RecentVelocity *>(input.problem.boundaries[b].get());
      if (recent && recent->relaxation_time > 0 && input.problem.scheme.method != Method::steady)
        outlets.push_back({b, "velocity at " + input.mesh.boundary_names[b], recent});
    }
  }

  void check(Run &run) override {
    for (const Outlet &outlet : outlets)
      if (run.solver.carried.count(outlet.name) == 0) {
        run.solver.carried[outlet.name] = {run.space().batches.size(), run.space().element.n_nodes,
                                           run.space().element.dim};
        relax(run, outlet, 1, std::vector<bool>(run.space().batches.size(), true));
      }
    show(run);
  }

  void plan(Run &run, Horizon &) override { show(run); }

  void look(Run &run) override {
    const Discretisation &space = run.space();
    for (const Outlet &outlet : outlets) {
      // Cells that merge bring their values to the boundary, so with adaptation all need them.
      std::vector<bool> is_needed(space.batches.size(), run.input.adaptation.levels > 0);
      for (const BoundaryBatch &faces : space.faces.boundaries)
        for (int l = 0; l < faces.n_faces && faces.boundary == outlet.boundary; ++l)
          is_needed[space.batches.place(faces.cells[l]).batch] = true;
      relax(run, outlet, -std::expm1(-run.last_step.dt / outlet.recent->relaxation_time), is_needed);
    }
  }

 private:
  struct Outlet {
    int boundary;
    std::string name;
    RecentVelocity *recent;
  };

  void show(Run &run) {
    for (const Outlet &outlet : outlets) {
      outlet.recent->values = &run.solver.carried.at(outlet.name);
      outlet.recent->serial = run.space().serial;
    }
  }

  /// Goes a share of the way to the present velocity.
  static void relax(Run &run, const Outlet &outlet, double share, const std::vector<bool> &is_needed) {
    BatchArray &recent = run.solver.carried.at(outlet.name);
    const Physics &physics = run.space().physics;
    const int momentum = physics.variables.first_of(Field::velocity)->first;
    for (int batch = 0; batch < run.space().batches.size(); ++batch) {
      if (!is_needed[batch]) continue;
      const ConstNodes u = run.solution().u[batch];
      const Nodes v = recent[batch];
      for_each_entry(v, [&](int node, int d) {
        v[node][d] += share * (u[node][momentum + d] / physics.gas->density(u[node]) - v[node][d]);
      });
    }
  }

  std::vector<Outlet> outlets;
};

// After those that change the cells.
const ObserverRegistration<RecentVelocities> registration("recent velocity", observer_rank::changing + 90);

}  // namespace
}  // namespace crkfr
