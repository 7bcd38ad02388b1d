// A wall to which the gas sticks. To the inviscid flux and to B it is a slip wall.
#include "crkfr/boundaries/wall.h"

#include "crkfr/kernels/diffusion_kernels.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

class NoSlip : public Wall {
 public:
  NoSlip(Keys &keys, const Physics &system)
      : NoSlip(keys, system, keys.error("a 'no slip' wall needs Equations/Viscosity. Without viscosity, use 'wall'.")) {
  }

  /// The error is about the Type, so it is worded before other keys are read.
  NoSlip(Keys &keys, const Physics &system, const Failure &inviscid) : Wall(keys, system) {
    if (const Variables::Placed *velocity = physics.variables.first_of(Field::velocity)) {
      first = velocity->first;
      n_velocities = velocity->n_components;
    }
    std::vector<Key> wanted;
    const bool has_temperature = physics.diffusion.gas_constant > 0;
    for (int c = 0; c < n_velocities && (physics.diffusion.is_viscous || has_temperature); ++c)
      wanted.push_back(
          {std::string("v_") + "xyz"[c], "0",
           std::string("The wall's velocity along ") + "xyz"[c] + ", in x, y, z, t. It must slide along itself."});
    const Key temperature = {"Temperature", "adiabatic", "The wall's temperature, in x, y, z, t, or 'adiabatic'.",
                             Range::above(0)};
    is_isothermal = has_temperature && !keys.has_default(temperature);
    if (is_isothermal) wanted.push_back(temperature);
    formulas = keys.formulas(wanted);
    if (!physics.diffusion.is_viscous || !formulas) throw Failure(inviscid);
  }

  /// Takes out the error of a curved wall's normal, and refuses more.
  std::string convert(const BoundaryPatch &patch, double time, Nodes values) override {
    for (int k = 0; k < patch.n_nodes; ++k) {
      Simd across(0.), squared(0.);
      for (int d = 0; d < physics.dim; ++d) {
        across += values[k][d] * patch.unit_normals[k][d];
        squared += values[k][d] * values[k][d];
      }
      for (int l = 0; l < lanes; ++l) {
        const double speed = std::sqrt(lane(squared, l)),
                     excess = std::abs(lane(across, l)) - by_precision(1e-6, 1e-5) * speed - by_precision(1e-12, 1e-6);
        if (excess > 0 && excess > speed * patch.normal_error(l))
          return fmt::format(
              "The velocity of {} is not along the wall at t = {:.6g}: {:.3g} of it points outwards. A wall can only "
              "slide; for blowing or suction, use 'state'.",
              patch.describe(l), time, lane(across, l));
      }
      for (int d = 0; d < physics.dim; ++d) values[k][d] -= across * patch.unit_normals[k][d];
    }
    return {};
  }

  void diffuse(const BoundaryFlow &flow, ConstTrace outside, Nodes half_jumps, Nodes fluxes) override {
    const Nodes wall = average_of_given(flow), own = variables_of(flow);
    set_jumps(flow, outside, half_jumps);
    multiply(half_jumps, Simd(0.5));
    for_each_entry(wall, [&](int k, int c) {
      half_jumps[k][first + c] =
          (c == n_velocities ? physics.diffusion.gas_constant : 1.) * wall[k][c] - own[k][first + c];
    });
    set_penalised_fluxes(flow, half_jumps, fluxes);

    // Only the wall's own motion does work. `own` takes the stress and the flux of energy.
    const int n_held = n_velocities + (physics.diffusion.gas_constant > 0 ? 1 : 0), energy = first + n_velocities;
    for (int k = 0; k < own.n_nodes(); ++k) {
      Simd work = is_isothermal ? fluxes[k][energy] : Simd(0.);
      for (int c = 0; c < n_velocities; ++c) {
        work += (is_isothermal ? wall[k][c] - own[k][first + c] : wall[k][c]) * fluxes[k][first + c];
        own[k][first + c] = fluxes[k][first + c];
      }
      if (n_held > n_velocities) own[k][energy] = work;
    }
    average_with_image(flow.patch, fluxes);
    copy(own.columns(first, n_held), fluxes.columns(first, n_held));
  }

  bool conducts() const override { return is_isothermal; }

 private:
  /// The time average of the wall's velocity and, if it has one, its temperature.
  Nodes average_of_given(const BoundaryFlow &flow) {
    const Tableau &tableau = formulas->uses_time ? *flow.stages.tableau : forward_euler();
    const Nodes average(given.data(), flow.patch.n_nodes, formulas->n_values);
    fill(average, Simd(0.));
    for (int j = 0; j < tableau.n_stages(); ++j)
      accumulate(average, Simd(tableau.b()[j]), flow.patch.given(flow.stages.time_of(j)));
    return average;
  }

  /// w(U), laid out as the primitive variables.
  Nodes variables_of(const BoundaryFlow &flow) {
    const Discretisation &space = flow.patch.space;
    const Nodes w(variables.data(), flow.patch.n_nodes, space.n_variables);
    space.kernels->diffusion()->variables(flow.inside.averages(), space.diffused_part(w));
    return w;
  }

  int first = 0, n_velocities = 0;
  bool is_isothermal = false;
  SimdArray given = SimdArray(4 * power(max_degree + 1, 2)),
            variables = SimdArray(physics.variables.size() * power(max_degree + 1, 2));
};

const BoundaryRegistration<NoSlip> registration("no slip");

}  // namespace
}  // namespace crkfr
