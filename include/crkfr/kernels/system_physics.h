// Puts a system behind the interface that the rest of the program uses.
#pragma once

#include "crkfr/kernels/physics.h"
#include "crkfr/kernels/system_kernels.h"
#include "crkfr/numerics/dual.h"

namespace crkfr {

template <class System, class = void>
inline constexpr bool has_ideal_gas = false;
template <class System>
inline constexpr bool has_ideal_gas<System, std::void_t<decltype(std::declval<const System>().ideal_gas().gamma)>> =
    true;

template <class System>
class SystemPhysics final : public Physics {
  static constexpr int size = System::n_variables;
  using State = Vec<Simd, size>;
  using Direction = Normal<Simd, System::dim>;

 public:
  static Variables system_variables() { return Variables::of<System>(); }

  /// `named` may give the system's variables other names.
  explicit SystemPhysics(Constants &constants, Variables named = system_variables())
      : Physics(System::dim, std::move(named)), system(constants), laws(constants.laws) {
    if (variables.size() != size) throw std::logic_error("The fields of a system must add up to its n_variables.");
    if (variables.n_given() != System::n_given ||
        (System::n_given > 0 && variables.first_of(Field::given)->first != n_evolved<System>))
      throw std::logic_error("A system's last n_given fields, and no others, must be given ones.");
    if constexpr (has_ideal_gas<System>) heat_ratio = system.ideal_gas().gamma;
    if constexpr (System::n_diffused > 0) diffusion = system.diffusion();
    diffusion.takes_eddy_viscosity = has_eddy_viscosity<System>;
    first_diffused = System::first_diffused;
    n_diffusible = System::n_diffused;
    if (diffusion.is_active) start_diffusion();
    n_stocks = System::n_stocks;
    has_interfaces = System::has_interfaces;
    is_revolved = System::is_revolved;
  }

  std::vector<std::string> flux_names() const override { return names_of<typename System::Fluxes>(); }
  std::vector<std::string> face_flux_names() const override { return names_of<typename System::FaceFluxes>(); }

  std::unique_ptr<Kernels> kernels(const Element &element, const std::string &name, bool curved) const override {
    std::unique_ptr<Kernels> result;
    const auto make_if_named = [&](auto flux) {
      if (name != flux.name) return;
      if (curved || System::is_revolved)
        result = std::make_unique<SystemKernels<System, CurvedMetric<System::dim>>>(
            system, element, flux, face_flux_index, is_sharp, diffusion.is_active);
      else if constexpr (!System::is_revolved)
        result = std::make_unique<SystemKernels<System, CartesianMetric<System::dim>>>(
            system, element, flux, face_flux_index, is_sharp, diffusion.is_active);
    };
    if constexpr (only_flux<System> >= 0)
      make_if_named(std::tuple_element_t<only_flux<System>, typename System::Fluxes>());
    else
      std::apply([&](auto... flux) { (make_if_named(flux), ...); }, typename System::Fluxes());
    return result;
  }

  void to_primitive(ConstNodes u, Nodes primitives) const override {
    map(u, primitives, [&](const State &state) { return system.primitive(system.point(state)); });
  }

  void to_conserved(ConstNodes primitives, Nodes u) const override {
    map(primitives, u, [&](const State &state) { return system.conserved(state); });
  }

  std::optional<Conversions> conversions() const override {
    if constexpr (System::describes_conversions)
      return ConversionsOf<System>::record(system);
    else
      return std::nullopt;
  }
  void complete([[maybe_unused]] Nodes u) const override {
    if constexpr (System::n_working > 0) map(u, u, [&](const State &state) { return system.completed(state); });
  }
  void settle([[maybe_unused]] Nodes u) const override {
    if constexpr (System::n_working > 0) map(u, u, [&](const State &state) { return system.settled(state); });
    // By the same instructions as after reading a checkpoint, so that a resumed run is the unbroken one to the bit.
    complete(u);
  }
  void complete_source([[maybe_unused]] ConstNodes u, [[maybe_unused]] Nodes source) const override {
    if constexpr (System::n_working > 0)
      for (int node = 0; node < u.n_nodes(); ++node)
        source.vector<size>(node) = system.completed_source(u.vector<size>(node), source.vector<size>(node));
  }
  void positives(ConstNodes u, Nodes values) const override {
    map(u, values, [&](const State &state) { return system.positives(system.point(state)); });
  }
  void reported(ConstNodes u, Nodes values) const override {
    if constexpr (has_reported<System>)
      map(u, values, [&](const State &state) { return system.reported(system.point(state)); });
    else
      positives(u, values);
  }

  CRKFR_KERNEL void mean_stocks([[maybe_unused]] ConstNodes u, [[maybe_unused]] const SimdArray &weights,
                                [[maybe_unused]] Simd *values) const override {
    if constexpr (System::n_stocks > 0) store(system.stocks(mean_state<size>(u, weights)), values);
  }
  CRKFR_KERNEL void confine([[maybe_unused]] Nodes u, [[maybe_unused]] const SimdArray &weights) const override {
    if constexpr (System::n_stocks > 0)
      if (const System local = system; any(may_lack_stock(local, u))) local.confine(u, weights);
  }

  CRKFR_KERNEL Mask admissible(ConstNodes u) const override {
    Mask result = all_lanes();
    for (int node = 0; node < u.n_nodes(); ++node) result = result & is_admissible(system, point(u[node]));
    return result;
  }
  void entropy(ConstNodes u, Nodes values) const override {
    map(u, values, [&](const State &state) { return system.entropy(system.point(state)); });
  }

  void kinetic_energy(ConstNodes u, Nodes values) const override {
    map(u, values, [&](const State &state) { return system.kinetic_energy(system.point(state)); });
  }

  Simd entropy_change(const Simd *u, const Simd *change) const override {
    return Dual(system.entropy(dual_point(u, *as_vectors<size>(change)))).dx(0);
  }

  Simd entropy_flux(const Simd *u, const Simd *normal) const override {
    return system.entropy_flux(point(u), direction(normal));
  }

  CRKFR_KERNEL void flux(ConstNodes u, ConstNodes normals, Nodes values) const override {
    for (int k = 0; k < u.n_nodes(); ++k)
      values.vector<size>(k) = resized<size>(system.flux(point(u[k]), direction(normals[k])));
  }
  CRKFR_KERNEL void speed(ConstNodes u, ConstNodes normals, Nodes values) const override {
    for (int k = 0; k < u.n_nodes(); ++k) *values[k] = signal_speed(system, point(u[k]), direction(normals[k]));
  }
  CRKFR_KERNEL Simd wave_speed(const Simd *u, const Simd *normal) const override {
    return fastest_wave(system, point(u), direction(normal));
  }

  std::pair<Simd, Simd> physical_speeds(const Simd *u, const Simd *normal) const override {
    return {system.flow_speed(point(u), direction(normal)), system.wave_speed(point(u), direction(normal))};
  }
  void damped_jump(ConstNodes a, ConstNodes b, Nodes jump) const override {
    for (int k = 0; k < a.n_nodes(); ++k)
      jump.vector<size>(k) = resized<size>(crkfr::damped_jump(system, a.vector<size>(k), b.vector<size>(k)));
  }

  CRKFR_KERNEL void face_flux(ConstTrace own, ConstTrace other, ConstNodes normals, double sign, const Simd &blending,
                              Nodes result) const override {
    const bool any_blending = any(blending > Simd(0.));
    with_face_flux<System>(face_flux_index, [&](auto tag) {
      for (int k = 0; k < own.n_nodes(); ++k)
        result.vector<size>(k) = resized<size>(
            blended_flux<decltype(tag)>(system, FaceSide<size>(own), FaceSide<size>(other), k, direction(normals[k]),
                                        Simd(sign), blending, any_blending, is_sharp));
    });
    if constexpr (System::has_interfaces)
      for (int k = 0; k < own.n_nodes(); ++k)
        result.vector<size>(k) += sign * carried_flux(system, FaceSide<size>(own), k, direction(normals[k]), blending);
  }
  bool has_product() const override { return System::has_product; }

  bool has_source() const override { return System::has_source && system.source_is_active(); }
  bool has_frozen_source() const override { return System::has_frozen_source; }

  CRKFR_KERNEL void source(const Simd *u, const Simd *frozen, Simd *values) const override {
    const auto a = point(u);
    *as_vectors<size>(values) = source_at<Simd>(a, frozen ? point(frozen) : a);
  }

  void source_derivative(const Simd *u, const Simd *frozen, int variable, Simd *values) const override {
    State change = State::zero();
    change[variable] = Simd(1.);
    const auto a = dual_point(u, change);
    const Vec<Dual, size> source = source_at<Dual>(a, frozen ? dual_point(frozen, State::zero()) : a);
    for (int v = 0; v < size; ++v) values[v] = source[v].dx(0);
  }

  void set_cleaning_speed([[maybe_unused]] double available) override {
    if constexpr (System::has_cleaning) system.cleaning_speed = system.cleaning_factor * available;
  }
  bool needs_sizes() const override { return System::needs_sizes; }
  void set_sizes([[maybe_unused]] const std::vector<double> &sizes) override {
    if constexpr (System::needs_sizes) system.set_sizes(sizes);
  }

 private:
  static Direction direction(const Simd *normal) { return {*as_vectors<System::dim>(normal)}; }
  auto point(const Simd *u) const { return system.point(*as_vectors<size>(u)); }

  CRKFR_KERNEL auto dual_point(const Simd *u, const State &change) const {
    Vec<Dual, size> state;
    for (int v = 0; v < size; ++v) state[v] = dual(u[v], change[v]);
    return system.point(state);
  }

  template <class T, class Point>
  CRKFR_KERNEL Vec<T, size> source_at([[maybe_unused]] const Point &a, [[maybe_unused]] const Point &frozen) const {
    if constexpr (System::has_frozen_source)
      return resized<size>(system.frozen_source(a, frozen));
    else if constexpr (System::has_source)
      return resized<size>(system.source(a));
    else
      return Vec<T, size>::zero();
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

  System system;
  std::vector<std::shared_ptr<Law>> laws;
};

}  // namespace crkfr
