// The gases of a system, and the gravity that acts on them.
#pragma once

#include "crkfr/kernels/physics.h"

namespace crkfr {

/// Where a gas's variables lie: its densities from the `first` to the `velocity`, and its energy after that.
struct GasPlaces {
  int first, velocity, energy;
};

inline std::vector<GasPlaces> gases_of(const Variables &variables) {
  std::vector<GasPlaces> gases;
  const auto &fields = variables.fields;
  for (std::size_t i = 1; i + 1 < fields.size(); ++i)
    if (fields[i].kind == Field::velocity && fields[i + 1].kind == Field::positive)
      gases.push_back(
          {fields[i - 1].kind == Field::partial ? 0 : fields[i - 1].first, fields[i].first, fields[i + 1].first});
  return gases;
}

/// What the system's source makes of gases at rest, unless that is nothing.
inline std::optional<Vec<Simd, 3>> gravity_of(const Physics &physics) {
  const std::vector<GasPlaces> gases = gases_of(physics.variables);
  if (!physics.has_source || gases.empty()) return std::nullopt;
  const GasPlaces &gas = gases.front();
  NodeArray state(1, physics.variables.size()), source = state;
  for (int v = 0; v < physics.variables.size(); ++v) state[0][v] = Simd(physics.variables.required[v] ? 1. : 0.);
  std::fill(state[0] + gas.first, state[0] + gas.velocity, Simd(1. / (gas.velocity - gas.first)));
  physics.to_conserved(state, state);
  physics.source(state[0], nullptr, source[0]);
  const auto g = Vec<Simd, 3>::from([&](int d) { return d < physics.dim ? source[0][gas.velocity + d] : Simd(0.); });
  return any(dot(g, g) > Simd(0.)) ? std::optional(g) : std::nullopt;
}

}  // namespace crkfr
