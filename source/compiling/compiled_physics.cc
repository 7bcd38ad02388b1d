#include "crkfr/compiling/compiled_physics.h"

#include "crkfr/compiling/loading.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

using Create = Physics *(*)(Constants &, const Variables &);

constexpr const char *entry = R"(
template <>
inline constexpr int crkfr::tuned_degree<crkfr::CompiledSystem> = {};

#include "crkfr/equations/revolved.h"
#include "crkfr/kernels/system_physics.h"

static_assert(crkfr::lanes == {}, "this compiler builds for another processor than the program's");

extern "C" crkfr::Physics *crkfr_create(crkfr::Constants &constants, const crkfr::Variables &variables) {{
  return new crkfr::SystemPhysics<{}>(constants, variables);
}}
)";

class CompiledPhysics final : public Physics {
 public:
  CompiledPhysics(int dimension, const Variables &system_variables, SystemToCompile given)
      : Physics(dimension, system_variables), system(std::move(given)) {
    is_revolved = system.is_revolved;
    diffusion = system.diffusion;
    heat_ratio = system.heat_ratio;
  }

  void prepare(const std::string &flux, int degree, const Notices &notices) override {
    const int expected_seconds = 5 * (2 + variables.size() * dim / 12);
    SystemSource source = system.source(flux);
    const auto create = reinterpret_cast<Create>(load_function(source.text + fmt::format(entry, degree, lanes, type()),
                                                               "crkfr_create", expected_seconds, notices));
    compiled.reset(create(source.constants, variables));
    if (diffusion.takes_eddy_viscosity && diffusion.is_active) compiled->start_diffusion();
    first_diffused = compiled->first_diffused;
    n_diffused = compiled->n_diffused;
    n_stocks = compiled->n_stocks;
    has_interfaces = compiled->has_interfaces;
    compiled->face_flux_index = face_flux_index;
    compiled->is_sharp = is_sharp;
  }

  std::vector<std::string> flux_names() const override { return system.flux_names; }
  std::vector<std::string> face_flux_names() const override { return system.face_flux_names; }
  bool has_product() const override { return system.has_product; }
  bool has_source() const override { return system.has_source; }

  // The rest is the compiled system's.
  bool has_frozen_source() const override { return compiled->has_frozen_source(); }
  std::unique_ptr<Kernels> kernels(const Element &element, const std::string &flux, bool curved) const override {
    return compiled->kernels(element, flux, curved);
  }
  void to_primitive(ConstNodes u, Nodes primitives) const override { compiled->to_primitive(u, primitives); }
  void to_conserved(ConstNodes primitives, Nodes u) const override { compiled->to_conserved(primitives, u); }
  std::optional<Conversions> conversions() const override { return compiled->conversions(); }
  void complete(Nodes u) const override { compiled->complete(u); }
  void settle(Nodes u) const override { compiled->settle(u); }
  void complete_source(ConstNodes u, Nodes source) const override { compiled->complete_source(u, source); }
  void positives(ConstNodes u, Nodes values) const override { compiled->positives(u, values); }
  void reported(ConstNodes u, Nodes values) const override { compiled->reported(u, values); }
  void mean_stocks(ConstNodes u, const SimdArray &weights, Simd *values) const override {
    compiled->mean_stocks(u, weights, values);
  }
  void confine(Nodes u, const SimdArray &weights) const override { compiled->confine(u, weights); }
  Mask admissible(ConstNodes u) const override { return compiled->admissible(u); }
  void entropy(ConstNodes u, Nodes values) const override { compiled->entropy(u, values); }
  void kinetic_energy(ConstNodes u, Nodes values) const override { compiled->kinetic_energy(u, values); }
  Simd entropy_change(const Simd *u, const Simd *change) const override { return compiled->entropy_change(u, change); }
  Simd entropy_flux(const Simd *u, const Simd *normal) const override { return compiled->entropy_flux(u, normal); }
  void flux(ConstNodes u, ConstNodes normals, Nodes values) const override { compiled->flux(u, normals, values); }
  void speed(ConstNodes u, ConstNodes normals, Nodes values) const override { compiled->speed(u, normals, values); }
  Simd wave_speed(const Simd *u, const Simd *normal) const override { return compiled->wave_speed(u, normal); }
  std::pair<Simd, Simd> physical_speeds(const Simd *u, const Simd *normal) const override {
    return compiled->physical_speeds(u, normal);
  }
  void damped_jump(ConstNodes a, ConstNodes b, Nodes jump) const override { compiled->damped_jump(a, b, jump); }
  void face_flux(ConstTrace own, ConstTrace other, ConstNodes normals, double sign, const Simd &blending,
                 Nodes result) const override {
    compiled->face_flux(own, other, normals, sign, blending, result);
  }
  void source(const Simd *u, const Simd *frozen, Simd *values) const override { compiled->source(u, frozen, values); }
  void source_derivative(const Simd *u, const Simd *frozen, int variable, Simd *values) const override {
    compiled->source_derivative(u, frozen, variable, values);
  }
  void set_cleaning_speed(double available) override { compiled->set_cleaning_speed(available); }
  bool needs_sizes() const override { return compiled->needs_sizes(); }
  void set_sizes(const std::vector<double> &sizes) override { compiled->set_sizes(sizes); }

 private:
  std::string type() const {
    std::string name = "crkfr::CompiledSystem";
    if (!is_revolved) return name;
    for (const Variables::Placed &field : variables.fields)
      if (field.is_vector()) name += fmt::format(", {}", field.first + 1);
    return "crkfr::Revolved<" + name + ">";
  }

  SystemToCompile system;
  std::unique_ptr<Physics> compiled;
};

}  // namespace

std::shared_ptr<Physics> compiled_on_demand(int dim, const Variables &variables, SystemToCompile system) {
  const int of_mesh = system.is_revolved ? 2 : dim;
  return std::make_shared<CompiledPhysics>(of_mesh, variables, std::move(system));
}

}  // namespace crkfr
