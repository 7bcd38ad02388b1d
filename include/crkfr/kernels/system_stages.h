// The part with the kernels that depend on neither the degree nor a flux.
#pragma once

#include "crkfr/kernels/kernels.h"
#include "crkfr/kernels/part.h"
#include "crkfr/kernels/shock_sensor.h"
#include "crkfr/kernels/spreading.h"

namespace crkfr {

template <class System, class Metric>
class SystemStages final : public StageKernels {
  static constexpr int dim = System::dim, size = System::n_variables;
  using Point = typename System::template Point<Simd>;
  using State = Vec<Simd, size>;
  using Rate = RateOf<System>;
  using Node = TraceNode<size>;
  using Positives = decltype(std::declval<System>().positives(std::declval<Point>()));
  static constexpr int n_positives = sizeof(Positives) / sizeof(Simd);

 public:
  explicit SystemStages(const PartInput &input)
      : system(input.system<System>()), element(*input.element), points(element.n_nodes) {}

  const void *stage() const override { return points.data(); }

  CRKFR_KERNEL void start_stages(ConstNodes u, ConstNodes terms, const Traces &traces) override {
    const State *states = u.vectors<size>();
    Point *at = load_points(states);
    if constexpr (has_pair_terms<System>)
      for (int node = 0; node < element.n_nodes; ++node) system.add_pair_terms(at[node]);
    const Metric metric = Metric::of(terms);
    const int n_face_nodes = element.n_face_nodes;
    for_each_face<dim>(element, [&](auto d, int face, const int *nodes) {
      Node *trace = traces[face].nodes<size>();
      for (int k = 0; k < n_face_nodes; ++k) {
        trace[k].flux = State::zero();
        trace[k].speed = signal_speed(system, at[nodes[k]], metric.template normal<d>(nodes[k]));
      }
      if (!traces[face].has_states()) return;
      State *shown = traces[face].states().vectors<size>();
      for (int k = 0; k < n_face_nodes; ++k) shown[k] = states[nodes[k]];
    });
  }

  CRKFR_KERNEL Mask next_stage(ConstNodes u, const Simd &factor, ConstNodes rate) override {
    const System local = system;
    const Simd weight = factor;
    Point *at = points.data();
    Mask admissible = all_lanes();
    for_each_point(
        local, element.n_nodes, [&](int node) { return u.vectors<size>()[node] + weight * rate.vectors<size>()[node]; },
        [&](int node, const Point &a) {
          at[node] = a;
          if constexpr (has_pair_terms<System>) local.add_pair_terms(at[node]);
          admissible = admissible & is_admissible(local, a);
        },
        at);
    return admissible;
  }

  CRKFR_KERNEL void primitives_of_stage(Nodes primitives) const override {
    const Point *at = points.data();
    for (int node = 0; node < primitives.n_nodes(); ++node) primitives.vector<size>(node) = system.primitive(at[node]);
  }

  CRKFR_KERNEL void add_source([[maybe_unused]] double weight, [[maybe_unused]] Nodes rate,
                               [[maybe_unused]] Nodes average) override {
    if constexpr (System::has_source)
      for (int node = 0, n_nodes = element.n_nodes; node < n_nodes; ++node) {
        const Rate source = system.source(points[node]);
        rate.vectors<size>()[node] += source;
        if (!average.empty()) average.vectors<size>()[node] += weight * source;
      }
  }

  void finish_traces(ConstNodes u, const Combination &increment, const Traces &traces) override {
    // The usual tableau has three terms, whose factors can then stay in registers.
    if (increment.size == 3)
      set_averages<3>(u, increment, traces);
    else
      set_averages<0>(u, increment, traces);
  }

  CRKFR_KERNEL void spread_mismatches(ConstNodes u, const FacePairs &faces, ConstNodes terms, const Simd &blending,
                                      Nodes rate) override {
    for_each_index<dim>([&](auto d) {
      if (any((faces[2 * d].blending != blending) | (faces[2 * d + 1].blending != blending)))
        spread_mismatch<d>(u.vectors<size>(), faces, Metric::of(terms), blending, rate.vectors<size>());
    });
  }

  CRKFR_KERNEL BatchSurvey survey(ConstNodes u, ConstNodes terms, SurveyOptions options, Nodes indicator) override {
    const Metric metric = Metric::of(terms);
    const System local = system;
    const State *states = u.vectors<size>();
    BatchSurvey result = {Simd(0.), Simd(0.), Simd(0.), Simd(0.), all_lanes(), !all_lanes()};
    Positives least = Positives::from([](int) { return Simd(Range::infinity); });
    Positives sums = Positives::zero();
    // Minima and maxima drop a NaN, but a sum keeps it.
    Simd witness(0.), volume_of_cell(0.);
    for_each_point(local, element.n_nodes, entry_of(states), [&](int node, const Point &a) {
      const auto [flow, waves] = frequencies(local, a, metric, node);
      result.frequency = max(result.frequency, flow + waves);
      result.flow_frequency = max(result.flow_frequency, flow);
      const Positives positives = local.positives(a);
      const Simd weight =
          element.weights[node] * (Metric::curved && options.positivity ? metric.jacobian(node) : Simd(1.));
      for_each_index<n_positives>([&](int i) { least[i] = min(least[i], positives[i]); });
      sums += weight * positives;
      volume_of_cell += weight;
      witness += flow + waves;
      if constexpr (System::has_passive_variables)
        for_each_index<size>([&](int v) { witness += abs(states[node][v]); });
      indicator.data()[node] = system.indicator(a);
    });
    for_each_index<n_positives>([&](int i) {
      witness += sums[i];
      result.admissible = result.admissible & (least[i] > Simd(0.));
      result.needs_scaling = result.needs_scaling | (volume_of_cell * least[i] < least_share_of_mean * sums[i]);
    });
    result.admissible = result.admissible & (witness < Simd(Range::infinity));
    if (options.entropy) integrate_entropy(states, metric, result);
    return result;
  }

  std::optional<Simd> discount_layers([[maybe_unused]] ConstNodes u, [[maybe_unused]] ConstNodes terms,
                                      [[maybe_unused]] Nodes indicator) override {
    if constexpr (has_bulk<System>)
      return ShockSensor<System, Metric>(system, element, load_points(u.vectors<size>()))
          .find(u.vectors<size>(), Metric::of(terms), indicator.data());
    else
      return std::nullopt;
  }

 private:
  static auto entry_of(const State *states) {
    return [states](int node) -> const State & { return states[node]; };
  }

  /// `fixed_size` is that of the increment, or 0 if it is not known when compiling.
  template <int fixed_size>
  CRKFR_KERNEL void set_averages(ConstNodes u, const Combination &increment, const Traces &traces) const {
    const int n_terms = fixed_size > 0 ? fixed_size : increment.size;
    std::array<Simd, 2 * max_stages> factors;
    std::array<const State *, 2 *max_stages> terms = {};
    CRKFR_UNROLL_BY_4 for (int term = 0; term < n_terms; ++term) {
      factors[term] = increment.factors[term];
      terms[term] = increment.terms[term].vectors<size>();
    }
    for (int face = 0; face < 2 * dim; ++face) {
      Node *trace = traces[face].nodes<size>();
      for (const int node : element.face_nodes[face]) {
        State average = u.vectors<size>()[node];
        CRKFR_UNROLL_BY_4 for (int term = 0; term < n_terms; ++term) average += factors[term] * terms[term][node];
        trace++->average = average;
      }
    }
  }

  CRKFR_KERNEL Point *load_points(const State *states) {
    const System local = system;
    Point *at = points.data();
    for_each_point(local, element.n_nodes, entry_of(states), [&](int node, const Point &a) { at[node] = a; });
    return at;
  }

  /// m = (α_face − α)(f(uⁿ) − F) is what is left of the face term when both sides agree. Left on the
  /// face nodes, it would drive flow across a plane shock. Spreading it changes no cell's mean. The product's share of
  /// the mismatch is k = 2 (α_face − α)(N(U, uⁿ) − N(U, U)).
  template <int d>
  void spread_mismatch(const State *u, const FacePairs &faces, Metric metric, const Simd &blending, State *rate) const {
    const System local = system;
    const int n = element.n, step = power(n, d);
    for (int k = 0; k < element.n_face_nodes; ++k) {
      const int first = element.face_nodes[2 * d][k];
      Rate sum = Rate::zero();
      for_each_index<2>([&](auto side) {
        const FacePair &pair = faces[2 * d + side];
        const Node &own = pair.own.nodes<size>()[k];
        const int node = first + side * (n - 1) * step;
        const auto normal = metric.template normal<d>(node);
        const Simd excess = pair.blending - blending, signed_excess = outward_sign(side) * excess;
        const Point start = local.point(u[node]);
        const Rate m = signed_excess * local.flux(start, normal) - excess * resized<n_evolved<System>>(own.flux);
        rate[node] += (element.inverse_weights[0] * metric.scale(d, node)) * m;
        sum += m;
        if constexpr (System::has_product)
          sum += (2. * signed_excess) * product_jump(local, local.point(own.average), start, normal);
      });
      spread_along_line<d>(local, element, metric, u, first, sum, rate);
    }
  }

  /// Σ_d |v_d|/h_d and Σ_d c_d/h_d.
  static std::pair<Simd, Simd> frequencies(const System &system, const Point &a, Metric metric, int node) {
    Simd flow(0.), waves(0.);
    for_each_index<dim>([&](auto d) {
      const auto normal = metric.template normal<d>(node);
      flow += metric.scale(d, node) * system.flow_speed(a, normal);
      if constexpr (is_plain_gas<System> && Metric::curved)
        waves += metric.scale(d, node) * system.wave_speed_times_length(a, normal);
      else
        waves += metric.scale(d, node) * length(normal) * system.wave_speed(a, unit(normal));
    });
    return {flow, waves};
  }

  void integrate_entropy(const State *u, Metric metric, BatchSurvey &result) {
    load_points(u);
    for (int node = 0, n_nodes = element.n_nodes; node < n_nodes; ++node) {
      const Simd weight = element.weights[node] * metric.jacobian(node), entropy = system.entropy(points[node]);
      result.entropy += weight * entropy;
      result.entropy_scale += weight * abs(entropy);
      if constexpr (n_positives > 0) result.entropy_scale += weight * system.positives(points[node])[0];
    }
  }

  const System &system;
  const Element &element;
  std::vector<Point> points;
};

}  // namespace crkfr
