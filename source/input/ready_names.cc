#include "crkfr/input/ready_names.h"

#include "crkfr/input/gas_law.h"

#include <fmt/format.h>
#include <algorithm>

namespace crkfr {
namespace {

struct Vector {
  std::string component(int i) const {
    return i < field.n_components ? physics.variables.primitive_names[field.first + i] : "0";
  }
  /// Of component i along direction d.
  std::string slope(int i, int d) const {
    // The vector turns with the azimuth. On the axis, the ratio to the radius is the slope.
    if (physics.is_revolved() && d == 2 && i > 0)
      return fmt::format("({0}(y <= {2} ? dy_{1} : {1}/y))", i == 1 ? "-" : "", component(3 - i), least_radius);
    return i < field.n_components && d < physics.dim ? fmt::format("d{}_{}", "xyz"[d], component(i)) : "0";
  }
  std::string divergence() const { return fmt::format("{} + {} + {}", slope(0, 0), slope(1, 1), slope(2, 2)); }

  /// −½ ∇v : ∇vᵀ, which is ½ (|rotation|² − |strain|²).
  std::string q_criterion() const {
    std::string sum = "0";
    for (int i = 0; i < 3; ++i)
      for (int d = i; d < 3; ++d) sum += fmt::format(" - {}{}*{}", i == d ? "0.5*" : "", slope(i, d), slope(d, i));
    return sum;
  }

  /// Returns the square of the curl.
  std::string add_curl(const std::string &name, ReadyNames &ready) const {
    std::array<std::string, 3> parts;
    for (int i = 0; i < 3; ++i) {
      parts[i] = fmt::format("{}_{}{}", name, "xyz"[i], field.suffix);
      ready.formulas[parts[i]] = slope((i + 2) % 3, (i + 1) % 3) + " - " + slope((i + 1) % 3, (i + 2) % 3);
    }
    std::string square = fmt::format("{}^2 + {}^2 + {}^2", parts[0], parts[1], parts[2]);
    ready.formulas[name + field.suffix] = physics.dim == 2 ? parts[2] : "sqrt(" + square + ")";
    if (physics.dim == 3) ready.vectors[name + field.suffix] = parts;
    return square;
  }

  const Physics &physics;
  const Variables::Placed &field;
  double least_radius;
};

void add_flow(const Vector &v, ReadyNames &ready) {
  const std::string &suffix = v.field.suffix;
  ready.formulas["enstrophy" + suffix] = "(" + v.add_curl("vorticity", ready) + ")/2";
  ready.formulas["div_v" + suffix] = v.divergence();
  ready.formulas["q_criterion" + suffix] = v.q_criterion();
  std::vector<std::string> positives;
  for (const Variables::Placed &other : v.physics.variables.fields)
    if (other.kind == Field::positive && other.suffix == suffix) positives.push_back(other.name());
  if (!positives.empty())
    ready.formulas["schlieren" + suffix] = fmt::format("sqrt(dx_{0}^2 + dy_{0}^2 + dz_{0}^2)", positives[0]);
  // Several species have no one speed of sound, and their own gas constants.
  if (!suffix.empty()) return;
  ready.formulas["mach"] =
      fmt::format("sqrt({}^2 + {}^2 + {}^2)/sound_speed", v.component(0), v.component(1), v.component(2));
  if (const auto law = GasLaw::of(v.physics)) ready.formulas[GasLaw::temperature_name] = law->temperature();
}

}  // namespace

ReadyNames::ReadyNames(const Physics &physics, double least_radius) {
  for (const Variables::Placed &field : physics.variables.fields) {
    const Vector vector = {physics, field, least_radius};
    if (field.kind == Field::velocity) add_flow(vector, *this);
    if (field.kind != Field::magnetic) continue;
    vector.add_curl("current", *this);
    formulas["div_B" + field.suffix] = vector.divergence();
  }
  for (const auto &[name, formula] : physics.variables.derived) formulas[name] = formula;
  for (const std::string &name : physics.variables.primitive_names) formulas.erase(name);
}

std::vector<std::string> input_names(const Variables &variables) {
  std::vector<std::string> names;
  for (const char *prefix : {"", "dx_", "dy_", "dz_"}) {
    for (const std::string &name : variables.primitive_names) names.push_back(prefix + name);
    names.resize(names.size() + variables.n_working());
  }
  names.emplace_back("sound_speed");
  names.insert(names.end(), variables.measured.begin(), variables.measured.end());
  return names;
}

}  // namespace crkfr
