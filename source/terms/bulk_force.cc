#include "crkfr/terms/bulk_force.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace crkfr {

class BulkForce::OnMesh final : public Source {
 public:
  OnMesh(BulkForce &term, const Discretisation &space) : bulk(term), values(space.new_batch()) {}

  void ask(const Integrals &integral) override {
    bulk.total_mass = integral(0, bulk.momentum);
    for (int d = 0; d < bulk.physics.dim; ++d) bulk.total_momentum[d] = integral(bulk.momentum + d, 1);
  }

  void begin_step(const Survey &start, double dt) override {
    const Vector needed = bulk.needed_force(start, dt);
    for (int d = 0; d < 3; ++d) force[d] = Simd(needed[d]);
  }

  ConstNodes on_batch(int, double, ConstNodes u) override {
    fill(values, Simd(0.));
    add_to(u, values, Simd(0.), Nodes());
    return values;
  }

  void at_subcells(const SubcellPlaces &, double, ConstNodes u, Nodes result) override {
    fill(result, Simd(0.));
    add_to(u, result, Simd(0.), Nodes());
  }
  bool is_balanced() const override { return false; }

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
  keys.turn_on("bulk velocity");
  if (physics.is_revolved() && given[1] != 0) throw keys.error("in a body of revolution it must lie along the axis.");
  momentum = physics.fluid->velocity;
  energy = physics.fluid->energy;
  where = keys.error("").what();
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
  if (!std::exchange(has_directions, true)) directions = find_directions(terms);
  volume = 0;
  for (int batch = 0; batch < space.batches.size(); ++batch)
    for (int node = 0; node < space.element.n_nodes; ++node)
      volume += sum_of_lanes(space.batches.volume_weight(batch, node));
  mpi::reduce({}, {&volume});
  terms.add_source(std::unique_ptr<Source>(std::make_unique<OnMesh>(*this, space)));
}

Span BulkForce::find_directions(const Terms &terms) const {
  // A slanting direction may be typed with four digits.
  constexpr double tolerance = 1e-4;
  Span found = periodic_passages(terms.space);
  const Vector wanted = target.value_or(Vector::zero()), carried = found.projection(wanted), rest = wanted - carried;
  const double excess = std::sqrt(dot(rest, rest));
  if (excess <= tolerance * std::sqrt(dot(wanted, wanted))) return found;
  if (passes_through_openings(terms.patches, 1 / excess * rest)) {
    found.add(rest, 0);
    return found;
  }
  const auto text = [&](Vector vector) {
    for (double &entry : vector.entries) entry = std::abs(entry) < 1e-9 * excess ? 0 : entry;
    return fmt::format("{:.6g}", fmt::join(vector.entries.begin(), vector.entries.begin() + physics.dim, ", "));
  };
  throw bad_input(
      fmt::format("{}the domain cannot carry its part ({}), since no path leads that way through periodic sides, or in "
                  "and out of open boundaries. Make the mesh periodic along it, or give a velocity along the walls{}.",
                  where, text(rest), dot(carried, carried) > tolerance * excess * excess ? ": " + text(carried) : ""));
}

Simd BulkForce::density(const Simd *u) const {
  Simd sum = u[0];
  for (int v = 1; v < momentum; ++v) sum += u[v];
  return sum;
}

BulkForce::Vector BulkForce::missing_momentum(const Survey &survey) const {
  const Vector wanted = survey[total_mass] * target.value_or(Vector::zero());
  return directions.projection(
      Vector::from([&](int d) { return d < physics.dim ? (wanted[d] - survey[total_momentum[d]]) / volume : 0.; }));
}

BulkForce::Vector BulkForce::needed_force(const Survey &survey, double dt) const {
  return directions.projection(drag) + (1 / dt) * missing_momentum(survey);
}

bool BulkForce::catch_up(const Discretisation &space, Solution &solution) const {
  constexpr double tolerance = 5e-7;
  const Vector lag = (volume / solution.survey[total_mass]) * missing_momentum(solution.survey);
  const Vector wanted = target.value_or(Vector::zero());
  if (dot(lag, lag) <= tolerance * tolerance * dot(wanted, wanted)) return false;
  const auto push_all = [&](Nodes states) {
    for (int node = 0; node < states.n_nodes(); ++node) {
      Simd *u = states[node];
      for (int d = 0; d < physics.dim; ++d) {
        const Simd push = lag[d] * density(u);
        u[energy] += lag[d] * (u[momentum + d] + 0.5 * push);
        u[momentum + d] += push;
      }
    }
  };
  for (int batch = 0; batch < space.batches.size(); ++batch) push_all(solution.u[batch]);
  solution.captured.for_each([&](Batches::Place place, const CapturedCell &) { push_all(solution.captured[place].u); });
  return true;
}

double BulkForce::driving_force() const {
  const Vector along = target.value_or(Vector::zero());
  return dot(along, along) > 0 ? dot(drag, along) / std::sqrt(dot(along, along)) : std::sqrt(dot(drag, drag));
}

namespace {
const TermRegistration<BulkForce> registration("bulk force");
}

}  // namespace crkfr
