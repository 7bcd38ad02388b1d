// A wall to which the gas sticks. To B, and unless it blows to the inviscid flux, it is a slip wall.
#pragma once

#include "crkfr/boundaries/wall.h"

namespace crkfr {

class NoSlip : public Wall {
 public:
  NoSlip(Keys &keys, const Physics &system)
      : NoSlip(keys, system, keys.error("a 'no slip' wall needs Equations/Viscosity. Without viscosity, use 'wall'.")) {
  }

  /// Takes out the error of a curved wall's normal, and refuses more.
  std::string convert(const BoundaryPatch &patch, double time, Nodes values) override;
  void impose(const BoundaryFlow &flow, Nodes fluxes) override;
  void diffuse(const BoundaryFlow &flow, ConstTrace outside, Nodes half_jumps, Nodes fluxes) override;
  bool conducts() const override { return temperature || heat || blowing; }
  bool is_open() const override { return blowing.has_value(); }

 protected:
  /// The error is about the Type, so it is worded before other keys are read.
  NoSlip(Keys &keys, const Physics &system, const Failure &inviscid);

  /// May replace the stress and, at a given temperature, the flux of energy. `wall` has the formulas' values. The
  /// energy's flux includes the work at the velocity of U.
  virtual void model(const BoundaryFlow & /*flow*/, ConstNodes /*wall*/, ConstNodes /*own*/, Nodes /*fluxes*/) {}

  /// The places of the velocity, and of the energy if there is one.
  int first = 0, n_velocities = 0, energy = 0;
  /// Places among the formulas, which begin with the velocity.
  std::optional<int> temperature, heat, blowing;
  /// The heat flux, if it depends on the wall's temperature.
  std::shared_ptr<PointFunction> heat_law;

 private:
  struct Blowing;

  void read_heat(Keys &keys, std::vector<Key> &wanted);
  void balance_heat(const BoundaryFlow &flow, Nodes wall, ConstNodes own, Nodes half_jumps, Nodes fluxes);
  void read_blowing(Keys &keys, std::vector<Key> &wanted);
  /// Without a temperature of the wall, the gas comes in at that beside it.
  Blowing blowing_at(const Simd *wall, const Simd *own);
  void add_velocity_across(const BoundaryFlow &flow, Nodes wall);
  // Of U. These two share their room.
  ConstNodes primitives_of(const BoundaryFlow &flow);
  /// w, laid out as the primitive variables.
  Nodes variables_of(const BoundaryFlow &flow);

  bool has_composition = false;
  SimdArray blown_gas = SimdArray(physics.variables.size());
  SimdArray variables = SimdArray(physics.variables.size() * power(max_degree + 1, 2));
};

}  // namespace crkfr
