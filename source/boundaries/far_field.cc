#include "crkfr/boundaries/far_field.h"
#include "crkfr/gases/thermodynamics.h"

namespace crkfr {
namespace {

/// Linear theory fails near Mach 1.
constexpr double least_beta_squared = 0.05;

Keys &for_far_field(Keys &keys) {
  keys.turn_on("far field");
  return keys;
}

const BoundaryRegistration<FarField> registration("far field");

}  // namespace

FarField::FarField(Keys &keys, const Physics &system) : GivenState(for_far_field(keys), system) {
  if (eddies) throw keys.error("a 'far field' brings no eddies. Use a 'state'.");
}

void FarField::show(const BoundaryFlow &flow, Trace outside) {
  if (vortex.circulation == 0) return GivenState::show(flow, outside);
  const auto g = [&](double time, Nodes primitives) {
    physics.to_primitive(flow.patch.given(time), primitives);
    for (int k = 0; k < flow.patch.n_nodes; ++k) add_vortex(flow.patch.points[k], primitives[k]);
  };
  show_mapped(flow, g, outside);
}

/// At the stream's entropy and total enthalpy.
void FarField::add_vortex(const Simd *point, Simd *gas) const {
  const int velocity = physics.variables.first_of(Field::velocity)->first;
  Simd &u = gas[velocity], &v = gas[velocity + 1];
  const Simd x = point[0] - vortex.x, y = point[1] - vortex.y, sound_squared = physics.gas->thermal(gas).sound_squared,
             speed_squared = u * u + v * v;
  const Simd beta_squared = max(1. - speed_squared / sound_squared, Simd(least_beta_squared)), across = u * y - v * x;
  const Simd sine_squared = across * across / max(speed_squared, Simd(std::numeric_limits<Real>::min()));
  const Simd turning =
      (vortex.circulation / (2 * M_PI)) * sqrt(beta_squared) / (x * x + y * y - (1. - beta_squared) * sine_squared);
  u += turning * y;
  v -= turning * x;
  physics.gas->accelerate(gas, 0.5 * (u * u + v * v - speed_squared));
}

}  // namespace crkfr
