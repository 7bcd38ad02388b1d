#include "crkfr/terms/bulk_force.h"

namespace crkfr {

class BulkForce::OnMesh final : public Source {
 public:
  OnMesh(BulkForce &term, const Discretisation &space) : bulk(term), values(space.new_batch()) {}

  void ask(const Integrals &integral) override {
    bulk.total_mass = integral(0, bulk.momentum);
    for (int d = 0; d < bulk.physics.dim; ++d) bulk.total_momentum[d] = integral(bulk.momentum + d, 1);
  }

  void begin_step(const Survey &start, double dt) override {
    const Vector needed = bulk.drag + (1 / dt) * bulk.missing_momentum(start);
    for (int d = 0; d < 3; ++d) force[d] = Simd(needed[d]);
  }

  ConstNodes on_batch(int, double, ConstNodes u) override {
    fill(values, Simd(0.));
    add_to(u, values, Simd(0.), Nodes());
    return values;
  }

  void add(const Stage &stage, Nodes average) override { add_to(stage.state, stage.rate, Simd(stage.weight), average); }

 private:
  void add_to(ConstNodes u, Nodes rate, const Simd &weight, Nodes average) const {
    if (bulk.physics.dim == 2)
      add_to<2>(u, rate, weight, average);
    else
      add_to<3>(u, rate, weight, average);
  }

  template <int dim>
  CRKFR_KERNEL void add_to(ConstNodes u, Nodes rate, Simd weight, Nodes average) const {
    const Vec<Simd, dim> f = resized<dim>(force);
    const int momentum = bulk.momentum, energy = bulk.energy;
    for (int node = 0; node < u.n_nodes(); ++node) {
      const Simd work = dot(f, *as_vectors<dim>(u[node] + momentum)) / bulk.density(u[node]);
      *as_vectors<dim>(rate[node] + momentum) += f;
      rate[node][energy] += work;
      if (average.empty()) continue;
      *as_vectors<dim>(average[node] + momentum) += weight * f;
      average[node][energy] += weight * work;
    }
  }

  BulkForce &bulk;
  Vec<Simd, 3> force = Vec<Simd, 3>::zero();
  NodeArray values;
};

BulkForce::BulkForce(Sections &sections, const Physics &system) : physics(system) {
  Keys &keys = sections.open("Turbulence");
  const std::vector<double> given = keys.vector(
      {"Bulk velocity", "none",
       "The mass-weighted mean velocity, which a uniform force holds. history.csv then has the column driving_force."},
      physics.dim);
  if (given.empty()) return;
  const std::optional<int> place = physics.energy_index();
  if (!place) throw keys.error("it needs a gas with one velocity and one energy: 'euler', 'gas mixture' or 'mhd'.");
  if (physics.is_revolved && given[1] != 0) throw keys.error("in a body of revolution it must lie along the axis.");
  momentum = physics.variables.first_of(Field::velocity)->first;
  energy = *place;
  target = Vector::from([&](int d) { return d < physics.dim ? given[d] : 0.; });
}

BulkForce *BulkForce::of(const Problem &problem) {
  for (const std::shared_ptr<Term> &term : problem.terms)
    if (auto *bulk = dynamic_cast<BulkForce *>(term.get()); bulk && bulk->target) return bulk;
  return nullptr;
}

void BulkForce::join(Terms &terms) {
  if (!target || terms.purpose != Terms::Purpose::step) return;
  const Discretisation &space = terms.space;
  volume = 0;
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node)
      volume += sum_of_lanes(space.batches.volume_weight(batch, node));
  mpi::reduce({}, {&volume});
  terms.add_source(std::unique_ptr<Source>(std::make_unique<OnMesh>(*this, space)));
}

Simd BulkForce::density(const Simd *u) const {
  Simd sum = u[0];
  for (int v = 1; v < momentum; ++v) sum += u[v];
  return sum;
}

BulkForce::Vector BulkForce::missing_momentum(const Survey &survey) const {
  const Vector wanted = survey[total_mass] * target.value_or(Vector::zero());
  // Radial momentum has no direction in space, and nothing holds it.
  const int n_held = physics.is_revolved ? 1 : physics.dim;
  return Vector::from([&](int d) { return d < n_held ? (wanted[d] - survey[total_momentum[d]]) / volume : 0.; });
}

bool BulkForce::catch_up(const Discretisation &space, Solution &solution) const {
  constexpr double tolerance = 5e-7;
  const Vector lag = (volume / solution.survey[total_mass]) * missing_momentum(solution.survey);
  const Vector wanted = target.value_or(Vector::zero());
  if (dot(lag, lag) <= tolerance * tolerance * dot(wanted, wanted)) return false;
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node) {
      Simd *u = solution.u[batch][node];
      for (int d = 0; d < physics.dim; ++d) {
        const Simd push = lag[d] * density(u);
        u[energy] += lag[d] * (u[momentum + d] + 0.5 * push);
        u[momentum + d] += push;
      }
    }
  return true;
}

double BulkForce::driving_force() const {
  const Vector along = target.value_or(Vector::zero());
  return dot(along, along) > 0 ? dot(drag, along) / std::sqrt(dot(along, along)) : std::sqrt(dot(drag, drag));
}

namespace {
const TermRegistration<BulkForce> registration("bulk force", 40);
}

}  // namespace crkfr
