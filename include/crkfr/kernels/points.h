// Turns several states into points.
#pragma once

#include "crkfr/equations/system.h"

namespace crkfr {

/// Calls `action(node, point)` for the states `state(node)`. `earlier` is null, or has points that were near them.
template <class System, class States, class Action>
void for_each_point(const System &system, int count, const States &state, const Action &action,
                    [[maybe_unused]] const typename System::template Point<Simd> *earlier = nullptr) {
  if constexpr (System::searches_in_groups) {
    constexpr int group = 4;
    using Group = Vec<Simd, group>;
    for (int first = 0; first < count; first += group) {
      const auto node = [&](int i) { return std::min(first + i, count - 1); };
      const auto states = Vec<Vec<Simd, System::n_variables>, group>::from([&](int i) { return state(node(i)); });
      const auto found = system.template points<group, Simd>(
          [&](int i) -> const auto & { return states[i]; },
          earlier ? std::optional(Group::from([&](int i) { return earlier[node(i)].degrees; })) : std::nullopt);
      for_each_index<group>([&](int i) {
        if (first + i < count) action(first + i, found[i]);
      });
    }
  } else {
    for (int node = 0; node < count; ++node) action(node, system.point(state(node)));
  }
}

template <class System, class State>
auto pair_of_points(const System &system, const State &a, const State &b) {
  if constexpr (System::searches_in_groups)
    return system.template points<2, Simd>([&](int i) -> const State & { return i == 0 ? a : b; }).entries;
  else
    return std::array{system.point(a), system.point(b)};
}

}  // namespace crkfr
