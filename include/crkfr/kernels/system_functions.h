// The part with a system's pointwise functions. It makes the system, and leaves all in the `Physics`.
#pragma once

#include "crkfr/kernels/face_flux.h"
#include "crkfr/kernels/part.h"
#include "crkfr/kernels/sloped.h"
#include "crkfr/numerics/dual.h"

#include <stdexcept>

namespace crkfr {

template <class System, class Metric>
class BoundFunctions final : public Bound {
  static constexpr int size = System::n_variables;
  using State = Vec<Simd, size>;
  using Direction = Normal<Simd, System::dim>;

 public:
  explicit BoundFunctions(const PartInput &input) {
    Physics &physics = input.physics;
    check(physics.variables);
    const auto system = std::make_shared<System>(input.constants);
    physics.system = system;
    describe(*system, physics);
    bind_states(*system, physics);
    bind_bounds(*system, physics);
    bind_measures(*system, physics);
    bind_waves(*system, physics);
    bind_source(*system, physics);
    bind_thermodynamics(*system, physics);
    if constexpr (System::n_given > 0 && System::has_product) find_bottom(*system, physics);
    physics.set_cleaning_speed = [system]([[maybe_unused]] double available) {
      if constexpr (System::has_cleaning) system->cleaning_speed = system->cleaning_factor * available;
    };
    if constexpr (System::needs_sizes)
      physics.set_sizes = [system](const std::vector<double> &sizes) { system->set_sizes(sizes); };
  }

 private:
  static void check(const Variables &variables) {
    if (variables.size() != size) throw std::logic_error("The fields of a system must add up to its n_variables.");
    if (variables.n_given() != System::n_given ||
        (System::n_given > 0 && variables.first_of(Field::given)->first != n_evolved<System>))
      throw std::logic_error("A system's last n_given fields, and no others, must be given ones.");
  }

  /// By two states that differ in their given fields alone.
  static void find_bottom(const System &system, Physics &physics) {
    const State low = State::from([](int v) { return Simd(1 + 0.1 * v); });
    const State high = State::from([&](int v) { return v < n_evolved<System> ? low[v] : 1.25 * low[v]; });
    const Direction n = {Vec<Simd, System::dim>::from([](int d) { return Simd(0.6 + d); })};
    const auto jump = damped_jump(system, low, high),
               push = product_jump(system, system.point(low), system.point(high), n);
    for (int v = 0; v < n_evolved<System>; ++v) {
      physics.has_bottom = physics.has_bottom || any(abs(jump[v]) > Simd(0.));
      if (any(abs(push[v]) > Simd(0.))) physics.pushed.push_back(v);
    }
  }

  static void bind_states(const System &system, Physics &to) {
    to.to_primitive = on_nodes([&system](const State &u) { return system.primitive(system.point(u)); });
    to.to_conserved = on_nodes([&system](const State &w) { return system.conserved(w); });
    to.conversions = [&system]() -> std::optional<Conversions> {
      if constexpr (System::describes_conversions) return ConversionsOf<System>::record(system);
      return static_cast<void>(system), std::nullopt;
    };
    if constexpr (System::n_working > 0) {
      to.complete = [&system](Nodes u) { map(u, u, [&](const State &state) { return system.completed(state); }); };
      // By the same instructions as after reading a checkpoint, so that a resumed run is the unbroken one to the bit.
      to.settle = [&system, &complete = to.complete](Nodes u) {
        map(u, u, [&](const State &state) { return system.settled(state); });
        complete(u);
      };
      to.complete_source = [&system](ConstNodes u, Nodes source) {
        for (int node = 0; node < u.n_nodes(); ++node)
          source.vector<size>(node) = system.completed_source(u.vector<size>(node), source.vector<size>(node));
      };
    } else {
      to.complete = to.settle = [](Nodes) {};
      to.complete_source = [](ConstNodes, Nodes) {};
    }
  }

  static void bind_bounds(const System &system, Physics &to) {
    to.reported = to.positives = on_nodes([&system](const State &u) { return system.positives(system.point(u)); });
    if constexpr (has_reported<System>)
      to.reported = on_nodes([&system](const State &u) { return system.reported(system.point(u)); });
    to.admissible = [&system](ConstNodes u) CRKFR_KERNEL {
      Mask result = all_lanes();
      for (int node = 0; node < u.n_nodes(); ++node) result = result & is_admissible(system, point(system, u[node]));
      return result;
    };
    if constexpr (System::n_stocks > 0) {
      to.mean_stocks = [&system](ConstNodes u, const SimdArray &weights, Simd *values)
                           CRKFR_KERNEL { store(system.stocks(mean_state<size>(u, weights)), values); };
      to.confine = [&system](Nodes u, const SimdArray &weights) CRKFR_KERNEL {
        if (any(may_lack_stock(system, u, System::least_stock))) System(system).confine(u, weights);
      };
      to.confine_subcells = to.confine;
      if constexpr (System::least_stock > 0)
        to.confine_subcells = [&system](Nodes u, const SimdArray &weights) { system.confine(u, weights, 0); };
    }
  }

  static void bind_measures(const System &system, Physics &to) {
    to.entropy = on_nodes([&system](const State &u) { return system.entropy(system.point(u)); });
    to.kinetic_energy = on_nodes([&system](const State &u) { return system.kinetic_energy(system.point(u)); });
    // It is for the entropy guard, which such gases cannot have.
    if constexpr (!System::has_implicit_temperature)
      to.entropy_change = [&system](const Simd *u, const Simd *change) -> Simd {
        return Dual(system.entropy(dual_point(system, u, *as_vectors<size>(change)))).dx(0);
      };
    to.entropy_flux = [&system](const Simd *u, const Simd *normal) -> Simd {
      return system.entropy_flux(point(system, u), direction(normal));
    };
  }

  static void bind_waves(const System &system, Physics &to) {
    to.flux = [&system](ConstNodes u, ConstNodes normals, Nodes values) CRKFR_KERNEL {
      for (int k = 0; k < u.n_nodes(); ++k)
        values.vector<size>(k) = resized<size>(system.flux(point(system, u[k]), direction(normals[k])));
    };
    to.speed = [&system](ConstNodes u, ConstNodes normals, Nodes values) CRKFR_KERNEL {
      for (int k = 0; k < u.n_nodes(); ++k)
        *values[k] = signal_speed(system, point(system, u[k]), direction(normals[k]));
    };
    to.wave_speed = [&system](const Simd *u, const Simd *normal)
                        CRKFR_KERNEL { return fastest_wave(system, point(system, u), direction(normal)); };
    to.physical_speeds = [&system](const Simd *u, const Simd *normal) {
      const auto a = point(system, u);
      return std::pair<Simd, Simd>(system.flow_speed(a, direction(normal)), system.wave_speed(a, direction(normal)));
    };
    to.damped_jump = [&system](ConstNodes a, ConstNodes b, Nodes jump) {
      for (int k = 0; k < a.n_nodes(); ++k)
        jump.vector<size>(k) = resized<size>(damped_jump(system, a.vector<size>(k), b.vector<size>(k)));
    };
  }

  static void bind_source(const System &system, Physics &to) {
    to.source = [&system](const Simd *u, const Simd *frozen, Simd *values) CRKFR_KERNEL {
      const auto a = point(system, u);
      *as_vectors<size>(values) = source_at<Simd>(system, a, frozen ? point(system, frozen) : a);
    };
    to.source_derivative = [&system](const Simd *u, const Simd *frozen, int variable, Simd *values) {
      State change = State::zero();
      change[variable] = Simd(1.);
      const auto a = dual_point(system, u, change);
      const Vec<Dual, size> source = source_at<Dual>(system, a, frozen ? dual_point(system, frozen, State::zero()) : a);
      for (int v = 0; v < size; ++v) values[v] = source[v].dx(0);
    };
  }

  static void bind_thermodynamics([[maybe_unused]] System &system, [[maybe_unused]] Physics &to) {
    if constexpr (has_thermal<System>)
      to.thermal = [&system](const Simd *w) { return system.thermal(point_of_sloped(system, *as_vectors<size>(w))); };
    if constexpr (System::has_implicit_temperature)
      to.variables.size_of_energy = [&system](const Simd *u) {
        const auto a = point(system, u);
        const Thermal found = system.thermal(a);
        return a.rho * found.heat_capacity * found.temperature + system.kinetic_energy(a);
      };
    if constexpr (is_real_gas<System>)
      to.real_gas = {[&system](const Simd &rho, const Simd &temperature) { return system.partials(rho, temperature); },
                     [&system](const Simd *u) { return point(system, u).degrees; },
                     [&system](const Simd *u) { return system.is_in_range(point(system, u)); },
                     [&system](double rho, double temperature) { system.set_reference(rho, temperature); }};
  }

  static Direction direction(const Simd *normal) { return {*as_vectors<System::dim>(normal)}; }
  static auto point(const System &system, const Simd *u) { return system.point(*as_vectors<size>(u)); }

  CRKFR_KERNEL static auto dual_point(const System &system, const Simd *u, const State &change) {
    Vec<Dual, size> state;
    for (int v = 0; v < size; ++v) state[v] = dual(u[v], change[v]);
    return system.point(state);
  }

  template <class T, class Point>
  CRKFR_KERNEL static Vec<T, size> source_at([[maybe_unused]] const System &system, [[maybe_unused]] const Point &a,
                                             [[maybe_unused]] const Point &frozen) {
    if constexpr (System::has_frozen_source)
      return resized<size>(system.frozen_source(a, frozen));
    else if constexpr (System::has_source)
      return resized<size>(system.source(a));
    else
      return Vec<T, size>::zero();
  }

  template <class Function>
  static SystemFunctions::OnNodes on_nodes(const Function &function) {
    return [function](ConstNodes states, Nodes values) { map(states, values, function); };
  }

  template <class Function>
  CRKFR_KERNEL static void map(ConstNodes states, Nodes values, const Function &function) {
    for (int node = 0; node < states.n_nodes(); ++node) store(function(states.vector<size>(node)), values[node]);
  }

  static void store(const Simd &value, Simd *to) { *to = value; }
  template <int n>
  static void store(const Vec<Simd, n> &values, Simd *to) {
    *as_vectors<n>(to) = values;
  }
};

}  // namespace crkfr
