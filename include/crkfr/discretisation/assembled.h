// A function whose values are worked out from those of others.
#pragma once

#include "crkfr/discretisation/point_function.h"

#include <functional>
#include <memory>

namespace crkfr {

struct Assembly {
  /// Gets the values of all parts in a row, and the primitive variables. Returns the lanes that have no valid values.
  std::function<Mask(const Simd *parts, const Simd *primitives, Simd *values)> rule;
  int n_values;
  /// What is wrong then, to which the place is added.
  std::string fault = {};
  /// How many primitive variables it needs.
  int n_primitives = 0;
};

std::shared_ptr<PointFunction> assembled(std::vector<std::shared_ptr<PointFunction>> parts, Assembly assembly, int dim);

/// The values of one function, followed by those of another, which may be null.
std::shared_ptr<PointFunction> followed_by(std::shared_ptr<PointFunction> first, std::shared_ptr<PointFunction> second);

}  // namespace crkfr
