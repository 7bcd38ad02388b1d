// Long local steps look at a formula in t three times, and would miss a pulse that the shortest steps see.
#include "crkfr/methods/local_steps.h"

namespace crkfr {

namespace {

/// Of a formula's change within the cycle. A step's integral of a pulse is then good to about 1e-4.
constexpr double tolerated_departure = 3e-3;
enum Finding { departure, change, magnitude, n_findings };

class Pulses final : public StepLimit {
 public:
  Pulses(const Discretisation &discretisation, const std::vector<BoundaryPatch> &patches)
      : space(discretisation), primitives(1, space.n_variables) {
    int n_values = 0, widest = 0;
    for (const auto &function : space.problem.formulas) {
      n_values += function->uses_time ? function->n_values : 0;
      widest = std::max(widest, function->n_values);
    }
    findings.resize(n_findings * n_values);
    samples = NodeArray(4, widest);
    for (const auto &function : space.problem.formulas)
      if (function->uses_time && !acts_on_boundary(space.problem, *function)) add_probes_in_cells(*function);
    for (const BoundaryPatch &patch : patches) add_probes(patch);
  }

  /// Halves a cycle until the formulas of the sources and the boundaries are near parabolas in t within each step.
  /// It goes up from the shortest cycle, so that looking costs no more than twice the cycle that is then taken.
  void apply(const Solution &start, const Horizon &, Step &step) override {
    for (int tried = 1; tried <= step.depth && !findings.empty(); ++tried) {
      if (resolves(start.u, step.time, std::ldexp(step.dt, tried - step.depth), tried)) continue;
      step.dt = std::ldexp(step.dt, tried - 1 - step.depth);
      step.depth = tried - 1;
    }
  }

 private:
  /// One formula at one node of a batch or a patch.
  struct Probe {
    PointFunction *function;
    int formula, level;
    std::array<Simd, 3> point;
    /// Whose state it sees, if it uses any.
    int batch, node;
  };

  int first_value_of(const PointFunction *function) const {
    int first = 0;
    for (auto other = space.problem.formulas.begin(); other != space.problem.formulas.end(); ++other) {
      if (other->get() == function) return first;
      first += (*other)->uses_time ? (*other)->n_values : 0;
    }
    return -1;
  }

  /// Every second node in each direction will do for a source that the mesh resolves.
  void add_probes_in_cells(PointFunction &function) {
    const Element &element = space.element;
    const BatchArray points = node_points(space);
    const bool is_uniform = !function.uses_place && !function.uses_state;
    std::vector<bool> is_probed(max_step_level + 1, false);
    for (int batch = 0; batch < space.batches.size(); ++batch)
      for (int node = 0, level = space.batches.step_level(batch); node < element.n_nodes && level > 0; ++node) {
        bool is_skipped = is_uniform && is_probed[level];
        for (int d = 0; d < element.dim; ++d) is_skipped = is_skipped || element.index_along(node, d) % 2 == 0;
        if (is_skipped) continue;
        is_probed[level] = true;
        probes.push_back(
            {&function, first_value_of(&function), level, points[batch].vector<3>(node).entries, batch, node});
      }
  }

  void add_probes(const BoundaryPatch &patch) {
    PointFunction *function = patch.condition.formulas.get();
    if (!function || !function->uses_time || patch.faces.step_level == 0) return;
    const int first = first_value_of(function);
    for (int k = 0; k < (function->uses_place ? patch.n_nodes : 1) && first >= 0; ++k)
      probes.push_back({function, first, patch.faces.step_level, patch.points.view().vector<3>(k).entries, 0, 0});
  }

  bool resolves(const BatchArray &u, double time, double span, int depth) {
    std::fill(findings.begin(), findings.end(), 0.);
    for (const Probe &probe : probes) {
      if (probe.function->uses_state) space.physics.to_primitive(u[probe.batch].nodes(probe.node, 1), primitives);
      const int level = std::min(probe.level, depth), n_steps = 1 << (depth - level);
      // A bad value is reported by the step that meets it.
      const bool was_valid = probe.function->fault.empty();
      for (int step = 0; step < n_steps; ++step)
        examine_step(probe, time + step * span / n_steps, span / n_steps, std::max(4, 1 << level));
      if (was_valid) probe.function->fault.clear();
    }
    findings = mpi::max(findings);
    for (std::size_t i = 0; i < findings.size(); i += n_findings)
      if (findings[i + departure] >
          tolerated_departure * findings[i + change] + 100 * rounding_of_lanes * findings[i + magnitude])
        return false;
    return true;
  }

  void examine_step(const Probe &probe, double time, double dt, int n_samples) {
    const auto sample = [&](double share, int row) {
      probe.function->evaluate(probe.point.data(), time + share * dt, primitives[0], samples[row]);
    };
    for (int row = 0; row < 3; ++row) sample(0.5 * row, row);
    for (int j = 1; j < n_samples; ++j) {
      if (2 * j == n_samples) continue;
      const double s = static_cast<double>(j) / n_samples;
      sample(s, 3);
      for (int i = 0; i < probe.function->n_values; ++i) {
        const Simd first = samples[0][i], to_middle = samples[1][i] - first, to_end = samples[2][i] - first;
        const Simd so_far = samples[3][i] - first, parabola = 4 * s * (1 - s) * to_middle + s * (2 * s - 1) * to_end;
        const std::array<Simd, n_findings> found = {so_far - parabola, max(abs(so_far), abs(to_end)), first};
        double *most = &findings[n_findings * (probe.formula + i)];
        for (int f = 0; f < n_findings; ++f)
          if (any(abs(found[f]) > Simd(most[f]))) most[f] = std::max(most[f], largest(abs(found[f])));
      }
    }
  }

  const Discretisation &space;
  std::vector<Probe> probes;
  /// For each value of each formula: the largest departure from a parabola, the largest change, and the largest size.
  std::vector<double> findings;
  NodeArray primitives, samples;
};

}  // namespace

std::unique_ptr<StepLimit> LocalSteps::pulse_limit() const {
  return std::make_unique<Pulses>(sweep.space, sweep.patches);
}

}  // namespace crkfr
