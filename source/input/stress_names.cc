#include "crkfr/input/stress_names.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

/// Returns the name of the average of a product.
std::string average_of(const std::string &product, Stresses &stresses) {
  return stresses.averages.emplace_back("mean_" + replaced(product, "*", "_"), product).first;
}

/// Both kinds are speeds squared, and the same at a uniform density.
std::string covariance(const std::string &a, const std::string &b, bool by_mass, Stresses &stresses) {
  const std::string weight = by_mass ? "rho*" : "", per_mass = by_mass ? "/" + average_of("rho", stresses) : "";
  const std::string of_a = average_of(weight + a, stresses), of_b = average_of(weight + b, stresses);
  return fmt::format("({0} - {1}*({2}{3})){3}", average_of(weight + a + "*" + b, stresses), of_a, of_b, per_mass);
}

}  // namespace

std::optional<Stresses> stresses_named(const std::string &name, const Physics &physics) {
  const Variables::Placed *velocity = physics.variables.first_of(Field::velocity);
  if (!velocity || !velocity->suffix.empty()) return std::nullopt;
  const std::string *components = &physics.variables.primitive_names[velocity->first];
  const bool by_mass = starts_with(name, "favre_");
  const std::string kind = by_mass ? "favre_" : "reynolds_";
  Stresses stresses;
  for (const auto &[i, j] : {std::pair(0, 0), {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}) {
    const std::string component = kind + "xyz"[i] + "xyz"[j];
    if (j < velocity->n_components && (name == component || name == kind + "stress"))
      stresses.fields.emplace_back(component, covariance(components[i], components[j], by_mass, stresses));
  }
  return stresses.fields.empty() ? std::nullopt : std::optional(stresses);
}

}  // namespace crkfr
