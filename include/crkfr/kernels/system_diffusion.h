// The part with the diffusive fluxes.
#pragma once

#include "crkfr/equations/stocks.h"
#include "crkfr/kernels/diffusion_kernels.h"
#include "crkfr/kernels/part.h"

namespace crkfr {

template <class System, class Metric, bool with_medium>
class SystemDiffusion final : public DiffusionKernels {
  static constexpr int dim = System::dim, size = System::n_variables, n = System::n_diffused,
                       first = System::first_diffused;
  using Point = typename System::template Point<Simd>;
  using Values = Vec<Simd, n>;
  using Gradient = ByDirection<Simd, n, dim>;
  using Divergence = DerivativeKernels::Divergence;
  static constexpr int n_places = with_medium ? 3 : 0;
  static constexpr bool takes_eddies = has_eddy_viscosity<System>;

 public:
  explicit SystemDiffusion(const PartInput &input)
      : system(input.system<System>()),
        element(*input.element),
        points(input.points<System>()),
        values(element.n_nodes),
        by_direction(element.n_nodes),
        eddy(takes_eddies ? element.n_nodes : 0, Simd(0.)) {}

  void add_stage(ConstNodes terms, double weight, bool is_first, Nodes rate, Nodes average,
                 const Traces &traces) override {
    const Metric metric = Metric::of(terms);
    load_variables();
    Simd *w = &values[0][0], *slopes = &by_direction[0][0][0];
    if (with_medium && is_first) show_places(traces);
    const bool freezes = is_first && eddies;
    if (freezes) {
      find_gradient(terms);
      freeze_eddy_viscosity(terms, traces);
    } else if (dim == 3) {
      derivatives->gradient_across(w, terms, slopes);
    }
    const Divergence divergence = {
        false, slopes, terms, w, {rate[0] + first, average.empty() ? nullptr : average[0] + first, weight}};
    for (int index = 0; index < n_layers(); ++index) {
      const Layer layer = layer_at(index, freezes || keeps_stage_fluxes);
      if (!freezes) derivatives->gradient_within(layer, w, terms, slopes);
      gradients_to_fluxes(layer, metric, weight, rate, average);
      if (is_first)
        add_to_traces<true>(layer, metric, weight, traces);
      else
        add_to_traces<false>(layer, metric, weight, traces);
      derivatives->add_within(layer, divergence);
    }
    if (dim == 3) derivatives->add_across(divergence);
  }

  ConstNodes stage_fluxes(int d) const override { return {&by_direction[0][d][0], element.n_nodes, n, dim * n}; }

  void add_face_terms(const FacePairs &faces, ConstNodes terms, Nodes rate) override {
    const Metric metric = Metric::of(terms);
    std::fill_n(&by_direction[0][0][0], element.n_nodes * dim * n, Simd(0.));
    for_each_index<dim>([&](auto d) {
      for (int face = 2 * d; face < 2 * d + 2; ++face) add_face<d>(face, faces[face], metric, rate);
    });
    const Divergence divergence = {true, &by_direction[0][0][0], terms, &values[0][0], {rate[0] + first, nullptr, 0}};
    for (int index = 0; index < n_layers(); ++index) derivatives->add_within(layer_at(index), divergence);
    if (dim == 3) derivatives->add_across(divergence);
  }

  CRKFR_KERNEL Simd fastest_rate(ConstNodes u, ConstNodes terms) override {
    const System local = system;
    const Metric metric = Metric::of(terms);
    if (eddies) eddy_viscosities(u, terms);
    Simd result(0.);
    for (int node = 0; node < u.n_nodes(); ++node) {
      const Simd diffusivity = diffusivity_of(local, local.point(u.vectors<size>()[node]), site_at(node));
      result = max(result, Metric::curved ? diffusivity * inverse_squares(metric, node) : diffusivity);
    }
    return Metric::curved ? result : result * inverse_squares(metric, 0);
  }

  CRKFR_KERNEL ConstNodes eddy_viscosities([[maybe_unused]] ConstNodes u, [[maybe_unused]] ConstNodes terms) override {
    if constexpr (takes_eddies) {
      const auto point = [&](int node) { return system.point(u.vectors<size>()[node]); };
      for (int node = 0; node < u.n_nodes(); ++node) values[node] = system.diffused(point(node));
      find_gradient(terms);
      eddies->from_slopes(&by_direction[0][0][System::first_diffused_velocity], n, terms, eddy.data());
      for (int node = 0; node < u.n_nodes(); ++node) eddy[node] *= point(node).rho;
    }
    return {eddy.data(), static_cast<int>(eddy.size()), 1};
  }

  CRKFR_KERNEL void variables(ConstNodes u, Nodes w) override {
    for (int k = 0; k < u.n_nodes(); ++k) w.vector<n>(k) = system.diffused(system.point(u.vector<size>(k)));
  }

  CRKFR_KERNEL void add_penalty(ConstNodes u, ConstNodes half_jumps, ConstNodes lifts, ConstNodes normals,
                                double factor, Nodes fluxes, ConstNodes sites) override {
    for (int k = 0; k < u.n_nodes(); ++k) {
      const Normal<Simd, dim> normal = {normals.vector<dim>(k)};
      const Gradient flux =
          flux_of(system, system.point(u.vector<size>(k)), outer(half_jumps.vector<n>(k), normal), site_of(sites, k));
      fluxes.vector<n>(k) += (factor * *lifts[k]) * along(flux, normal);
    }
  }

  CRKFR_KERNEL void to_fluxes(ConstNodes u, [[maybe_unused]] ConstNodes sites, [[maybe_unused]] ConstNodes per_radius,
                              Nodes gradients, [[maybe_unused]] Nodes rate) override {
    for (int k = 0; k < u.n_nodes(); ++k) {
      const Point a = system.point(u.vector<size>(k));
      Gradient &values_at = *reinterpret_cast<Gradient *>(gradients[k]);
      if constexpr (System::is_revolved)
        values_at = at_site(system, a, site_of(sites, k))
                        .diffusive_flux(a, values_at, *per_radius[k],
                                        [&](int v, const Simd &hoop) { rate[k][v] += *per_radius[k] * hoop; });
      else
        values_at = flux_of(system, a, values_at, site_of(sites, k));
    }
  }

  CRKFR_KERNEL void diffusivities(ConstNodes u, ConstNodes sites, Nodes result) override {
    for (int k = 0; k < u.n_nodes(); ++k)
      *result[k] = diffusivity_of(system, system.point(u.vector<size>(k)), site_of(sites, k));
  }

  CRKFR_KERNEL void ration(const DiffusiveSupply &own, const DiffusiveSupply &other, ConstNodes normals,
                           Nodes fluxes) override {
    for (int k = 0; k < fluxes.n_nodes() && System::n_stocks > 0; ++k)
      fluxes.vector<n>(k) =
          rationed(system, fluxes.vector<n>(k), system.point(own.u.vector<size>(k)),
                   system.point(other.u.vector<size>(k)), own, other, k, Normal<Simd, dim>{normals.vector<dim>(k)});
  }

 private:
  int n_layers() const { return dim == 3 ? element.n : 1; }
  Layer layer_at(int index, bool is_kept = true) const {
    const int start = index * element.n * element.n;
    return {index, start, is_kept ? 0 : start};
  }

  /// Of the `values`, at all nodes.
  void find_gradient(ConstNodes terms) {
    derivatives->gradient_across(&values[0][0], terms, &by_direction[0][0][0]);
    for (int index = 0; index < n_layers(); ++index)
      derivatives->gradient_within(layer_at(index), &values[0][0], terms, &by_direction[0][0][0]);
  }

  struct Site {
    const Simd *place;
    EddyViscosity eddy;
  };

  Site site_at(int node) const {
    return {with_medium ? places[node] : nullptr, {takes_eddies ? eddy[node] : Simd(0.)}};
  }
  /// Interpolation on a hanging face may have taken μ_t below 0.
  static Site site_of(ConstNodes sites, int k) {
    const bool has_eddy = takes_eddies && !sites.empty() && sites.width() > n_places;
    return {with_medium ? sites[k] : nullptr, {has_eddy ? max(sites[k][n_places], Simd(0.)) : Simd(0.)}};
  }

  /// Takes a copy, so that the caller's may stay in registers.
  __attribute__((noinline, cold)) Medium medium_from_library(const Simd *place, Vec<Simd, size> primitives) const {
    return medium(place, &primitives[0]);
  }

  decltype(auto) at_site(const System &local, [[maybe_unused]] const Point &a,
                         [[maybe_unused]] const Site &site) const {
    if constexpr (with_medium) {
      System there = local;
      const Vec<Simd, size> primitives = local.primitive(a);
      Medium found;
      const bool is_found = MediumValue<std::void_t<System>>::find(medium_input, site.place, &primitives[0], found);
      there.set_medium(__builtin_expect(is_found, 1) ? found : medium_from_library(site.place, primitives));
      return there;
    } else {
      return (local);
    }
  }

  Gradient flux_of(const System &local, const Point &a, const Gradient &gradient, const Site &site) const {
    if constexpr (takes_eddies)
      return at_site(local, a, site).diffusive_flux(a, gradient, site.eddy);
    else
      return at_site(local, a, site).diffusive_flux(a, gradient);
  }
  Simd diffusivity_of(const System &local, const Point &a, const Site &site) const {
    if constexpr (takes_eddies)
      return at_site(local, a, site).diffusivity(a, site.eddy);
    else
      return at_site(local, a, site).diffusivity(a);
  }

  void show_places(const Traces &traces) const {
    for (int face = 0; face < 2 * dim; ++face)
      for (int k = 0; k < element.n_face_nodes; ++k)
        std::copy_n(places[element.face_nodes[face][k]], n_places, sites_in(traces[face])[k]);
  }

  CRKFR_KERNEL void freeze_eddy_viscosity([[maybe_unused]] ConstNodes terms, [[maybe_unused]] const Traces &traces) {
    if constexpr (takes_eddies) {
      eddies->from_slopes(&by_direction[0][0][System::first_diffused_velocity], n, terms, eddy.data());
      for (int node = 0, n_nodes = element.n_nodes; node < n_nodes; ++node) eddy[node] *= points[node].rho;
      for (int face = 0; face < 2 * dim; ++face) {
        const Nodes shown = sites_in(traces[face]);
        for (int k = 0; k < shown.n_nodes(); ++k) shown[k][n_places] = eddy[element.face_nodes[face][k]];
      }
    }
  }

  /// A side may lose a stock at the speed that its diffusion counts for in the step.
  template <class N>
  Values rationed([[maybe_unused]] const System &local, const Values &flux, [[maybe_unused]] const Point &a,
                  [[maybe_unused]] const Point &b, [[maybe_unused]] const DiffusiveSupply &own,
                  [[maybe_unused]] const DiffusiveSupply &other, [[maybe_unused]] int k,
                  [[maybe_unused]] const N &normal) const {
    if constexpr (System::n_stocks > 0) {
      const auto ration = [&](const Point &at, const DiffusiveSupply &side) {
        return (side.factor * squared_length(normal) * *side.lifts[k] *
                diffusivity_of(local, at, site_of(side.sites, k))) *
               side.stocks.vector<System::n_stocks>(std::min(k, side.stocks.n_nodes() - 1));
      };
      Vec<Simd, size> outflow = Vec<Simd, size>::zero();
      outflow.set_part(first, Simd(-1.) * flux);
      return Simd(-1.) *
             local.rationed(outflow, a, b, Simd(0.), {ration(a, own), ration(b, other)}).template part<n>(first);
    } else {
      return flux;
    }
  }

  CRKFR_KERNEL void load_variables() {
    const Point *at = points;
    Values *w = values.data();
    for (int node = 0, n_nodes = element.n_nodes; node < n_nodes; ++node) w[node] = system.diffused(at[node]);
  }

  CRKFR_KERNEL void gradients_to_fluxes(Layer layer, Metric metric, [[maybe_unused]] double weight,
                                        [[maybe_unused]] Nodes rate, [[maybe_unused]] Nodes average) {
    const System local = system;
    const Point *at = points;
    Gradient *all = by_direction.data();
    for (int node = layer.first, end = node + element.n * element.n; node < end; ++node) {
      const auto along_direction = [&](int d) -> Values & { return all[layer.place(node, d)][d]; };
      const auto flux_at = [&]() -> Gradient {
        if constexpr (System::is_revolved) {
          const Simd per_radius = metric.per_radius(node);
          return at_site(local, at[node], site_at(node))
              .diffusive_flux(at[node], gradient(metric, node, along_direction), per_radius,
                              [&](int v, const Simd &hoop) {
                                rate[node][v] += per_radius * hoop;
                                if (!average.empty()) average[node][v] += weight * per_radius * hoop;
                              });
        } else {
          return flux_of(local, at[node], gradient(metric, node, along_direction), site_at(node));
        }
      };
      Gradient flux = flux_at();
      for_each_index<dim>([&](auto d) { along_direction(d) = along(flux, metric.template normal<d>(node)); });
    }
  }

  template <bool is_first>
  CRKFR_KERNEL void add_to_traces(Layer layer, Metric metric, double weight, const Traces &traces) const {
    const Gradient *fluxes = by_direction.data();
    const Simd per_weight(element.inverse_weights[0]);
    const auto add = [&](int face, int from, int count) {
      const Simd factor(outward_sign(face) * weight);
      const Nodes records = traces[face][columns];
      const int *nodes = element.face_nodes[face].data();
      for (int k = from; k < from + count; ++k) {
        const Values flux = factor * fluxes[layer.place(nodes[k], direction_of(face))][direction_of(face)];
        records.vector<n>(k) = is_first ? flux : records.vector<n>(k) + flux;
        if (is_first) records[k][n] = per_weight * metric.scale(direction_of(face), nodes[k]);
      }
    };
    for (int face = 0; face < 4; ++face) add(face, layer.index * element.n, element.n);
    if (dim == 3 && (layer.index == 0 || layer.index == element.degree))
      add(layer.index == 0 ? 4 : 5, 0, element.n_face_nodes);
  }

  /// Also adds Λ to `by_direction`.
  template <int d>
  CRKFR_KERNEL void add_face(int face, const FacePair &given, Metric metric, Nodes rate) {
    const System local = system;
    Gradient *lifted = by_direction.data();
    FacePair pair = given;
    const ConstNodes own = pair.own[columns], other = pair.other[columns];
    const ConstNodes own_u = pair.own.averages(), other_u = pair.other.averages();
    const ConstNodes own_sites = sites_in(pair.own), other_sites = sites_in(pair.other);
    const DiffusiveSupply own_supply = supply_in(pair.own), other_supply = supply_in(pair.other);
    const Simd sign(outward_sign(face)), half_beta(0.5 * penalty);
    const int *nodes = element.face_nodes[face].data();
    for (int k = 0; k < own.n_nodes(); ++k) {
      const int node = nodes[k];
      const auto normal = metric.template normal<d>(node);
      // A finished trace has no state, and a user's formula should not be asked about one.
      const Point a = local.point(own_u.vector<size>(k)),
                  b = local.point(choose(pair, own_u.vector<size>(k), other_u.vector<size>(k)));
      const Values half_jump =
          choose(pair, *as_vectors<n>(other_u[k] + first), Simd(0.5) * (local.diffused(b) - local.diffused(a)));

      // The other side has the opposite δ and the opposite normal, and so the same δ ⊗ n.
      Gradient jump = outer(half_jump, normal), own_lift = flux_of(local, a, jump, site_of(own_sites, k));
      const Values lifted_jumps = own[k][n] * along(own_lift, normal) +
                                  other[k][n] * along(flux_of(local, b, jump, site_of(other_sites, k)), normal);
      const Values shared = Simd(0.5) * (own.vector<n>(k) - other.vector<n>(k)) + half_beta * lifted_jumps;
      const Values flux =
          choose(pair, other.vector<n>(k), rationed(local, shared, a, b, own_supply, other_supply, k, normal));
      if constexpr (System::watched >= 0) pair.watched_fluxes[k] -= flux[System::watched - first];
      *as_vectors<n>(rate[node] + first) += own[k][n] * (flux - own.vector<n>(k));
      for_each_index<dim>(
          [&](auto e) { lifted[node][e] += (sign * own[k][n]) * along(own_lift, metric.template normal<e>(node)); });
    }
  }

  template <int m>
  static Vec<Simd, m> choose(const FacePair &pair, const Vec<Simd, m> &if_finished, const Vec<Simd, m> &otherwise) {
    if (!pair.any_finished) return otherwise;
    return Vec<Simd, m>::from([&](int v) { return select(pair.finished, if_finished[v], otherwise[v]); });
  }

  /// From `slope(d)` along each direction. A copy of the result would pass through memory.
  template <class Slope>
  static Gradient gradient([[maybe_unused]] Metric metric, [[maybe_unused]] int node, const Slope &slope) {
    Gradient result;
    for_each_index<dim>([&](auto d) {
      if constexpr (Metric::curved) {
        const Normal<Simd, dim> normal = metric.scale(0, node) * metric.template normal<d>(node);
        for_each_index<dim>([&](int x) {
          result[x] = d == 0 ? normal.components[x] * slope(d) : result[x] + normal.components[x] * slope(d);
        });
      } else {
        result[d] = slope(d);
      }
    });
    return result;
  }

  /// Σ_d 1/h_d². On a sheared cell the directions are not independent, and their products count too.
  static Simd inverse_squares(Metric metric, int node) {
    Simd sum(0.);
    for_each_index<dim>([&](auto d) {
      if constexpr (Metric::curved)
        for_each_index<dim>([&](auto e) {
          sum += abs(dot(metric.template normal<d>(node).components, metric.template normal<e>(node)));
        });
      else
        sum += metric.scale(d, node) * metric.scale(d, node);
    });
    return Metric::curved ? sum * metric.scale(0, node) * metric.scale(0, node) : sum;
  }

  template <int d>
  static Values along(const Gradient &flux, Axis<d>) {
    return flux[d];
  }
  static Values along(const Gradient &flux, const Normal<Simd, dim> &normal) {
    Values sum = normal.components[0] * flux[0];
    for_each_index<dim - 1>([&](int x) { sum += normal.components[x + 1] * flux[x + 1]; });
    return sum;
  }

  /// vector ⊗ normal. The compiler may leave out the addition of −0, but not that of 0.
  template <int d>
  static Gradient outer(const Values &vector, Axis<d>) {
    Gradient result;
    for_each_index<dim>([&](int x) { result[x] = x == d ? vector : Values::from([](int) { return Simd(-0.); }); });
    return result;
  }
  static Gradient outer(const Values &vector, const Normal<Simd, dim> &normal) {
    Gradient result;
    for_each_index<dim>([&](int x) { result[x] = normal.components[x] * vector; });
    return result;
  }

  const System &system;
  const Element &element;
  const Point *points;
  /// w, and later the divergence so far.
  std::vector<Values> values;
  /// Gradients, and then fluxes.
  std::vector<Gradient> by_direction;
  /// μ_t, which stays 0 without a model.
  SimdArray eddy;
};

}  // namespace crkfr
