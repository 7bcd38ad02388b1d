#include "crkfr/input/limiter_section.h"

#include "crkfr/input/point_formulas.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

constexpr const char *section_name = "Limiter", *scheme_key = "Shock capturing", *cap_key = "Maximum blending";

void read_cap(Section &section, const Parameters &parameters, Problem &problem) {
  const Key key = {cap_key, "0.5",
                   "The largest share of the subcell scheme at a shock: a number, or a formula in x, y and z that each "
                   "cell takes at its centre. With 'subgrid', no cell is captured for its roughness where this is 0, "
                   "and other values are all alike.",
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

/// Why a run cannot have the subgrid, if it cannot.
const char *obstacle_to_subgrid(const Problem &problem) {
  if (problem.scheme.method == Method::steady) return "the steady solver needs rates that are smooth in the state.";
  if (problem.scheme.method == Method::rkfr)
    return "its finite volumes take a whole step at once, and RKFR has stages.";
  if (problem.scheme.entropy_guard) return "the entropy guard needs to blend.";
  return nullptr;
}

}  // namespace

void read_limiter(Parameters &parameters, Problem &problem) {
  Section section(parameters, section_name);
  const char *obstacle = obstacle_to_subgrid(problem);
  problem.scheme.capturing = static_cast<ShockCapturing>(section.choice(
      {scheme_key, obstacle ? "sharp" : "subgrid",
       "What a cell with a shock does. With 'subgrid' it holds finite volumes in place of its polynomial. With 'sharp' "
       "and 'first order' it blends some in, between its nodes. The default is 'subgrid', but "
       "'sharp' for the steady solver, RKFR and the entropy guard."},
      {"subgrid", "sharp", "first order", "none"}));
  if (obstacle && problem.scheme.capturing == ShockCapturing::subgrid)
    throw section.error(std::string("this run cannot have 'subgrid', since ") + obstacle + " Use 'sharp'.");
  read_cap(section, parameters, problem);
  if (problem.scheme.capturing == ShockCapturing::none) {
    section.has_no_effect("without shock capturing");
    problem.scheme.max_blending = 0;
    problem.blending_cap = {};
  }
  problem.scheme.positivity = section.flag({"Positivity", "true", "Whether to keep densities and pressures positive."});
}

std::string describe_limiter(const Parameters &parameters, const Problem &problem) {
  const SchemeSettings &scheme = problem.scheme;
  const char *positivity = scheme.positivity ? "on" : "off";
  if (scheme.max_blending == 0) return fmt::format("no shock capturing, positivity {}", positivity);
  if (scheme.has_subgrid()) return fmt::format("subgrid shock capturing, positivity {}", positivity);
  const std::string cap = problem.blending_cap.formula ? "a formula" : fmt::format("{:g}", scheme.max_blending);
  return fmt::format("{} shock capturing, blending up to {}, positivity {}",
                     parameters.at(section_name, scheme_key).value, cap, positivity);
}

}  // namespace crkfr
