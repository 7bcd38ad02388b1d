// The formulas between a system's conserved and primitive variables, as its own functions work them out.
#pragma once

#include "crkfr/numerics/traced.h"
#include "crkfr/numerics/vec.h"

#include <optional>

namespace crkfr {

/// Each is between whole states, the working variables included.
struct Conversions {
  Recipe to_primitive, to_conserved;
  /// Sets the working variables.
  Recipe complete;
};

template <class System, class State = Vec<Traced, System::n_variables>>
using TracedRoundTrip = decltype(std::declval<const System>().conserved(
    std::declval<const System>().primitive(std::declval<const System>().point(std::declval<State>()))));

/// None if the system's conversions are no templates over the number type.
template <class System, class = void>
struct ConversionsOf {
  static std::optional<Conversions> record(const System &) { return std::nullopt; }
};

template <class System>
struct ConversionsOf<System, std::void_t<TracedRoundTrip<System>>> {
  static Conversions record(const System &system) {
    using State = Vec<Traced, System::n_variables>;
    const auto recipe_of = [](const auto &function) {
      return Traced::record(System::n_variables,
                            [&](const auto &input) { return function(State::from(input)).entries; });
    };
    return {recipe_of([&](const State &u) { return system.primitive(system.point(u)); }),
            recipe_of([&](const State &w) { return system.conserved(w); }), recipe_of([&](const State &u) {
              if constexpr (System::n_working > 0)
                return system.completed(u);
              else
                return u;
            })};
  }
};

}  // namespace crkfr
