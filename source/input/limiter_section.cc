#include "crkfr/input/limiter_section.h"

#include "crkfr/input/point_formulas.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

constexpr const char *section_name = "Limiter", *scheme_key = "Shock capturing", *cap_key = "Maximum blending";

void read_cap(Section &section, const Parameters &parameters, Problem &problem) {
  const Key key = {cap_key, "0.5",
                   "The largest share of the subcell scheme at a shock: a number, or a formula in x, y and z that each "
                   "cell takes at its centre.",
                   Range::between(0, 1)};
  const Formula given = section.formula(key);
  const auto formula =
      given.text.empty() ? nullptr : point_formulas(parameters.definitions, {given}, problem.physics->dim);
  if (formula && formula->uses_time) throw section.error("it may depend on x, y and z, but not on t.");
  if (!formula || !formula->uses_place) {
    problem.scheme.max_blending = section.number(key);
    return;
  }
  problem.scheme.max_blending = 1;
  problem.blending_cap = {formula, given.where};
}

}  // namespace

void read_limiter(Parameters &parameters, Problem &problem) {
  Section section(parameters, section_name);
  problem.scheme.is_sharp =
      section.choice(
          {scheme_key, "sharp", "The scheme on the subcells of a cell with a shock: second order, or first."},
          {"sharp", "first order"}) == 0;
  read_cap(section, parameters, problem);
  problem.scheme.positivity = section.flag({"Positivity", "true", "Whether to keep densities and pressures positive."});
}

std::string describe_limiter(const Parameters &parameters, const Problem &problem) {
  const SchemeSettings &scheme = problem.scheme;
  const char *positivity = scheme.positivity ? "on" : "off";
  if (scheme.max_blending == 0) return fmt::format("no shock capturing, positivity {}", positivity);
  const std::string cap = problem.blending_cap.formula ? "a formula" : fmt::format("{:g}", scheme.max_blending);
  return fmt::format("{} shock capturing, blending up to {}, positivity {}",
                     parameters.at(section_name, scheme_key).value, cap, positivity);
}

}  // namespace crkfr
