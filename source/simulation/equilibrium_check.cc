#include "crkfr/simulation/equilibrium_check.h"

#include "crkfr/simulation/imbalance.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// So much of a source may be left over, as by a constant with few digits or by a table.
constexpr double unbalanced_share = 1e-3;
/// Rates agree if they differ by less than this share. A jump inside a cell makes them differ by a quarter or more.
constexpr double agreement = 0.1;
/// The highest degrees serve for a mesh that then has no more nodes than this.
constexpr double affordable_nodes = 2.5e5;

/// What upsets a cell, which says how much of it may be cancelled.
enum Cause { user_source, conduction, other };

struct Tally {
  /// The sum and the count of the rates on which the degrees agree, and of the others.
  double sum = 0, count = 0, unsure_sum = 0, unsure_count = 0;
  /// Of the largest of the first kind.
  double most = 0;
  Coordinates place = {};
};

class Judge {
 public:
  Judge(const Case &given, const Mesh &mesh, const Imbalance &at_own_degree)
      : input(given),
        physics(*input.problem.physics),
        own(at_own_degree),
        crossing_time(mesh.coarse.dim * std::pow(mesh.n_cells(), 1. / mesh.coarse.dim) / own.frequency),
        rounding(by_precision(1e-12, 1e-5) * own.frequency) {
    const SchemeSettings &scheme = input.problem.scheme;
    const double step = std::ldexp(scheme.cells_per_step() / own.frequency, scheme.local_steps ? max_step_level : 0);
    duration = scheme.method == Method::steady
                   ? HUGE_VAL
                   : std::max(crossing_time, std::min(input.end_time, step * input.most_steps()));
  }

  /// Takes the measurements at rising degrees. Returns what is wrong, if they all agree on something.
  std::string fault(const std::vector<const Imbalance *> &degrees) const {
    for (const Cause cause : {user_source, other, conduction})
      for (int v = 0; v < physics.variables.n_conserved(); ++v) {
        Tally found = tally(degrees, v, cause);
        const double own_most = found.most;
        mpi::reduce({&found.most}, {&found.sum, &found.count, &found.unsure_sum, &found.unsure_count});
        // A few may agree by chance.
        const bool is_sure = found.sum > found.unsure_sum || found.count > found.unsure_count;
        if (is_sure && found.sum > harmless_rate(v, cause))
          return describe(v, cause,
                          mpi::first_nonempty(own_most == found.most ? to_text(found.place, input.mesh.dim) : ""));
      }
    return {};
  }

  std::string doubt_of_resolution() const {
    for (int v = 0; v < physics.variables.n_conserved(); ++v) {
      const double error = total(v, [](const CellImbalance &cell) { return std::abs(cell.moments[0]); });
      if (const double size = size_of(v); size > 0 && error * crossing_time > 1e-3 * size)
        return fmt::format(
            "The mesh resolves the Equilibrium poorly: the scheme's error would change {} by {:.2g}% of its scale "
            "while a wave crosses the domain. The Equilibrium is held, but its disturbances need smaller cells.",
            physics.variables.conserved_names[v], 100 * error * crossing_time / size);
    }
    return {};
  }

 private:
  template <class Part>
  double total(int v, const Part &part) const {
    double sum = 0;
    for (const CellOfEquilibrium &cell : own.cells) sum += part(cell.variables[v]);
    return mpi::sum(sum);
  }
  double size_of(int v) const {
    return total(v, [](const CellImbalance &cell) { return cell.size; });
  }

  Cause cause_in(const CellOfEquilibrium &cell, int v) const {
    if (cell.variables[v].source > rounding * cell.variables[v].size) return user_source;
    return physics.diffusion.is_active && v == physics.energy_index() && !cell.is_heated ? conduction : other;
  }

  /// Of a variable, summed over the cells. No source is too weak to count. But few stratified gases conduct no heat at
  /// all, and a vortex or a current sheet has tails that do not quite suit the domain's sides.
  double harmless_rate(int v, Cause cause) const {
    if (cause == user_source) return unbalanced_share * total(v, [](const CellImbalance &cell) { return cell.source; });
    return std::max(cause == conduction ? 1e-3 : 1e-8, 1e-2 * own.variation) * size_of(v) / duration;
  }

  Tally tally(const std::vector<const Imbalance *> &degrees, int v, Cause cause) const {
    Tally result;
    for (std::size_t c = 0; c < own.cells.size(); ++c) {
      const CellOfEquilibrium &cell = degrees.back()->cells[c];
      if (cause_in(cell, v) != cause) continue;
      const CellImbalance &finest = cell.variables[v];
      const double balanced = cause == user_source ? finest.source : finest.own_source;
      // What runs along the true wall meets the mesh's at an angle.
      const double noise = (rounding + cell.wall_error * own.variation * own.frequency) * finest.size;
      // The penalty on a mismatch with a boundary grows with the degree.
      const double most_growth = cell.is_at_boundary && physics.diffusion.is_active ? HUGE_VAL : 1 + agreement;
      for (int i = 0; i <= input.mesh.dim; ++i) {
        const double rate = std::abs(finest.moments[i]);
        if (!(rate > std::max(unbalanced_share * balanced, noise))) continue;
        bool agree = true;
        for (std::size_t k = 1; k < degrees.size(); ++k) {
          const double growth =
              degrees[k]->cells[c].variables[v].moments[i] / degrees[k - 1]->cells[c].variables[v].moments[i];
          agree = agree && growth > 1 - agreement && growth < most_growth;
        }
        (agree ? result.sum : result.unsure_sum) += rate;
        ++(agree ? result.count : result.unsure_count);
        if (agree && rate > result.most) std::tie(result.most, result.place) = std::tie(rate, cell.centre);
      }
    }
    return result;
  }

  std::string describe(int v, Cause cause, const std::string &place) const {
    const std::string &name = physics.variables.conserved_names[v];
    if (cause == user_source)
      return fmt::format(
          "The Equilibrium does not balance Source/{}, least of all near {}, so the run would cancel that source. To "
          "let it act, have it be 0 for the Equilibrium at t = 0, as in 't > 0 ? … : 0'. Or give the state that it "
          "holds steady.",
          name, place);
    return fmt::format(
        "The Equilibrium is no steady state of the equations: its {} would change, most of all "
        "near {}. The run would hold it steady all the same, and so solve other equations. Check it against the "
        "gravity, the viscosity and the boundaries, of which an open one across the gravity must be a 'state'. A table "
        "of it may need "
        "more rows. A boundary that is to drive the flow must suit it at t = 0, as in 't > 0 ? … : 0'.",
        name, place);
  }

  const Case &input;
  const Physics &physics;
  const Imbalance &own;
  double crossing_time, duration;
  /// Of a rate, per size of its variable.
  double rounding;
};

/// None is below the run's degree, unless the highest is reached: a curved cell may fold at a lower one.
int highest_degree(const Mesh &mesh, int own) {
  int degree = max_degree;
  while (degree > own + 2 &&
         static_cast<double>(mesh.n_cells()) * power(degree + 1, mesh.coarse.dim) > affordable_nodes)
    --degree;
  return degree;
}

}  // namespace

std::string check_equilibrium(const Case &input) {
  const Problem &problem = input.problem;
  if (!problem.equilibrium) return {};
  const Mesh mesh(input.mesh, false);
  const Imbalance own = imbalance_at_degree(problem, mesh, problem.scheme.degree);
  const Judge judge(input, mesh, own);
  // Most equilibria pass at once.
  if (!judge.fault({&own}).empty()) {
    const int highest = highest_degree(mesh, problem.scheme.degree);
    std::vector<Imbalance> finer;
    for (int degree = highest - 2; degree <= highest; ++degree)
      finer.push_back(degree == problem.scheme.degree ? own : imbalance_at_degree(problem, mesh, degree));
    if (const std::string fault = judge.fault({finer.data(), &finer[1], &finer[2]}); !fault.empty())
      throw bad_input(fault);
  }
  return judge.doubt_of_resolution();
}

}  // namespace crkfr
