#include "crkfr/methods/other_degree.h"

#include "crkfr/limiters/blending_cap.h"
#include "crkfr/methods/stepper.h"

namespace crkfr {
namespace {

constexpr int most_iterations = 60;

Problem at_degree(Problem problem, int degree) {
  problem.scheme.degree = degree;
  return problem;
}

void interpolate(const Discretisation &from, const BatchArray &u, const Discretisation &to, int n_columns,
                 BatchArray &result) {
  const Matrix matrix = interpolation_matrix(from.element.line.points, to.element.line.points);
  TensorProduct<double> product;
  std::vector<double> given(from.state_size()), found(to.state_size());
  for (int batch = 0; batch < to.batches.size(); ++batch)
    for (int l = 0; l < lanes; ++l) {
      u.read_cell(from.batches.place(to.batches.cell(batch, l)), given.data());
      product.apply(in_all_directions(matrix), to.element.dim, to.n_variables, given.data(), found.data());
      for_each_entry(result[batch].columns(0, n_columns), [&](int node, int v) {
        lane(result[batch][node][v], l) = static_cast<Real>(found[node * to.n_variables + v]);
      });
    }
}

/// Sets the evolved variables to those of a solution of another degree, limits them, and surveys the result.
void take_over(const Discretisation &from, const BatchArray &u, Sweep &sweep, Solution &solution) {
  const Discretisation &space = sweep.space;
  interpolate(from, u, space, space.physics.variables.n_conserved(), solution.u);
  for (int batch = 0; batch < space.batches.size(); ++batch) {
    space.physics.complete(solution.u[batch]);
    sweep.surveyor.measure(batch, solution.u[batch], true);
  }
  sweep.survey(solution, 0);
}

/// Returns whether the flow has come to change a thousand times more slowly than it did.
bool march_until_calm(Stepper &stepper) {
  constexpr int most_rounds = 200, steps_per_round = 50;
  double fastest = 0;
  for (int round = 0; round < most_rounds; ++round) {
    heed_signals();
    for (int step = 0; step < steps_per_round; ++step) stepper.advance({});
    const double change = stepper.report(0).residual;
    fastest = std::max(fastest, change);
    if (change <= 1e-3 * fastest) return true;
  }
  return false;
}

}  // namespace

class OtherDegrees::Search {
 public:
  Search(const Discretisation &from, const BatchArray &start, int degree)
      : problem(at_degree(from.problem, degree)),
        element(from.element.dim, degree),
        space(problem, from.mesh, element),
        sweep(space, costs),
        method(sweep),
        current({space.new_state(), {}, {}}) {
    space.blending_caps = blending_caps(space);
    interpolate(from, start, space, space.n_variables, current.u);
    take_over(from, start, sweep, current);
  }

  /// Returns whether it has got there.
  bool iterate_until(const std::function<bool()> &is_done) {
    Solution next = current;
    for (int iteration = 0; iteration < most_iterations && current.survey.admissible; ++iteration) {
      heed_signals();
      method.take({}, current, next);
      std::swap(current, next);
      method.own_residual(current);
      if (is_done()) return true;
    }
    return false;
  }
  bool settle_roughly() {
    return iterate_until([&] { return method.is_roughly_steady(); });
  }

  Problem problem;
  Element element;
  Discretisation space;
  SweepCosts costs;
  Sweep sweep;
  Steady method;
  Solution current;
};

OtherDegrees::OtherDegrees(Sweep &sweep, Steady &search, Solution &solution, Hook on_change)
    : home(sweep), home_search(search), home_solution(solution), hook(std::move(on_change)) {}

std::unique_ptr<OtherDegrees::Search> OtherDegrees::begin(int degree, const Search *before) try {
  auto search = std::make_unique<Search>(before ? before->space : home.space,
                                         before ? before->current.u : home_solution.u, degree);
  search->method.equations().circulation.wanted = home_search.equations().circulation.wanted;
  hook(search->sweep, search->current.u);
  return search;
} catch (const Failure &) {
  return nullptr;
}

/// A wall's formulas may find fault with another degree's shape of it.
void OtherDegrees::visit(const std::function<void()> &action) {
  std::exception_ptr interruption;
  try {
    action();
  } catch (const Interruption &) {
    interruption = std::current_exception();
  }
  for (const auto &formula : home.space.problem.formulas) formula->fault.clear();
  home.boundaries.prepare_conditions();
  hook(home, home_solution.u);
  if (interruption) std::rethrow_exception(interruption);
}

/// Where even degree 1 fails, as at strong shocks on a cold wall, finite volumes of first order do not.
void OtherDegrees::climb() {
  std::unique_ptr<Search> best;
  visit([&] {
    for (int degree = 1; degree < home.space.element.degree; degree *= 2) {
      std::unique_ptr<Search> search = begin(degree, best.get());
      if (search && best) search->method.start_nearby();
      if (search && !search->settle_roughly() && !best && home.space.kernels.subcells &&
          (search = begin(degree, nullptr))) {
        search->method.equations().least_blending = 1;
        search->settle_roughly();
      }
      if (search && search->current.survey.admissible) best = std::move(search);
    }
  });
  if (!best) return;
  Solution start = home_solution;
  take_over(best->space, best->current.u, home, start);
  if (!start.survey.admissible) return;
  home_solution = std::move(start);
  home_search.start_nearby();
}

bool OtherDegrees::march() {
  bool is_calm = false;
  visit([&] {
    Problem problem = home.space.problem;
    problem.scheme.method = Method::crkfr;
    Discretisation space(problem, home.space.mesh, home.space.element);
    space.equilibrium = home.space.equilibrium;
    space.blending_caps = home.space.blending_caps;
    SweepCosts costs;
    Stepper stepper(space, {home_solution.u, {}, {}}, 0, costs);
    hook(stepper.sweep, stepper.current.u);
    is_calm = march_until_calm(stepper);
    take_over(space, stepper.current.u, home, home_solution);
  });
  home_search.start_nearby();
  return is_calm;
}

std::optional<int> OtherDegrees::degree_without_growth(double tolerance) {
  std::optional<int> found;
  const int own = home.space.element.degree;
  visit([&] {
    for (int degree = own + 1; degree <= std::min(own + 2, max_degree) && !found; ++degree) {
      const std::unique_ptr<Search> search = begin(degree, nullptr);
      if (!search) continue;
      search->method.start_nearby();
      if (!search->iterate_until([&] { return search->method.has_converged(tolerance); })) return;
      if (const Growth growth = search->method.growth(); growth.is_certain && !growth.rate) found = degree;
    }
  });
  return found;
}

}  // namespace crkfr
